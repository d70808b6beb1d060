//! The tools never destroy a user's file, and their messages never pass its name's escape codes on.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Disk, Run, Running};

const SOURCE: &str = "5 PRINT 1\r\n";

fn type_in(disk: &Disk, command: &str, keys: &str) -> String {
    let run = disk.run_with_keys(command, keys);
    run.succeeds() + &run.errors()
}

fn mode(disk: &Disk, name: &str) -> u32 {
    disk.path(name).metadata().unwrap().permissions().mode() & 0o777
}

#[test]
fn save_and_renum_keep_the_mode_and_the_other_names() {
    let disk = Disk::with(&[("A.BAS", SOURCE), ("B.BAS", SOURCE)]);
    fs::set_permissions(disk.path("A.BAS"), Permissions::from_mode(0o600)).unwrap();
    fs::hard_link(disk.path("B.BAS"), disk.path("ALSO.BAS")).unwrap();
    symlink("NEW.BAS", disk.path("LINK.BAS")).unwrap();
    type_in(&disk, "mbasic", "7 END\nSAVE \"A\",A\nSAVE \"B\",A\nSAVE \"LINK\",A\n");
    disk.run("bascom renum A.BAS").succeeds();
    assert_eq!((mode(&disk, "A.BAS"), disk.text("A.BAS")), (0o600, "10 END\r\n\x1A".into()));
    assert_eq!([disk.text("ALSO.BAS"), disk.text("NEW.BAS")], ["7 END\r\n\x1A"; 2]);
}

#[test]
fn a_read_only_source_stays_as_it_is() {
    let disk = Disk::with(&[("A.BAS", SOURCE)]);
    fs::set_permissions(disk.path("A.BAS"), Permissions::from_mode(0o400)).unwrap();
    assert!(type_in(&disk, "mbasic --dialect gw", "7 END\nSAVE \"A\"\n").contains("Permission Denied"));
    assert!(disk.run("bascom renum A.BAS").fails_with(1).contains("it is read-only"));
    assert_eq!((mode(&disk, "A.BAS"), disk.text("A.BAS")), (0o400, SOURCE.into()));
}

#[test]
fn no_output_replaces_a_source() {
    for name in ["ONE.BAS", "one.bas", "MENU.OVL"] {
        let disk =
            Disk::with(&[("ONE.BAS", "PRINT 1\n"), ("MENU.OVL", SOURCE), ("TWO.BAS", SOURCE), ("X.MAC", " END\n")]);
        disk.run("bascom =TWO").succeeds();
        let before = disk.names();
        for command in
            ["bascom build TWO -o @", "bascom TWO,@=TWO", "bascom @=TWO", "l80 TWO,@/N/E", "m80 @=X", "lib80 @=TWO/E"]
        {
            let run = disk.run(&command.replace('@', name));
            assert!(!run.status.success(), "{command} {name}");
        }
        assert_eq!([disk.text("ONE.BAS"), disk.text("MENU.OVL")], ["PRINT 1\n", SOURCE]);
        assert_eq!(Vec::from_iter(disk.names().into_iter().filter(|name| name != "BRUN.COM")), before);
    }
}

#[test]
fn a_source_is_known_behind_a_link_and_under_any_extension() {
    let disk = Disk::with(&[("P.BAS", SOURCE), ("Q.BAS", SOURCE), ("S.LST", SOURCE), ("GAME", "REM no numbers\n")]);
    symlink("Q.BAS", disk.path("P.REL")).unwrap();
    fs::hard_link(disk.path("Q.BAS"), disk.path("P.PRN")).unwrap();
    for command in ["bascom =P", "bascom ,P=P", "bascom ,S.LST=P", "bascom build P -o GAME"] {
        assert!(disk.run(command).fails_with(2).contains("is a source"), "{command}");
    }
    assert_eq!(["Q.BAS", "S.LST", "GAME"].map(|name| disk.text(name)), [SOURCE, SOURCE, "REM no numbers\n"]);
}

#[test]
fn save_keeps_the_tokens_that_the_file_had() {
    let other = |dialect| if dialect == "gw" { "mbasic" } else { "gw" };
    for (dialect, line) in [("gw", "10 CLS:COLOR 7\n"), ("mbasic", "10 FIELD 1,2 AS A$:NULL 1\n")] {
        let disk = Disk::new();
        type_in(
            &disk,
            &format!("mbasic --dialect {dialect}"),
            &format!("{line}SAVE \"A\"\nSAVE \"B\"\n5 REM\nSAVE \"WANTED\"\n"),
        );
        type_in(&disk, "mbasic", "LOAD \"A\"\n5 REM\nSAVE \"A\"\n");
        type_in(&disk, &format!("mbasic --dialect {}", other(dialect)), "LOAD \"B\"\n5 REM\nSAVE \"B\"\n");
        assert_eq!([disk.read("A.BAS"), disk.read("B.BAS")], [disk.read("WANTED.BAS"), disk.read("WANTED.BAS")]);
    }
}

#[test]
fn the_prompt_means_by_a_name_what_the_program_does() {
    let disk = Disk::with(&[("RATES.BAS", SOURCE), ("old/RATES.BAS", "10 REM old\n")]);
    let keys = "LOAD \"OLD\\RATES\"\nCHDIR \"OLD\"\n20 END\nSAVE \"RATES\",A\nSAVE \"LPT1:\",A\nSAVE \"NUL\"\n\
                CHDIR \"\\\"\nLOAD \"RATES\"\n6 END\nSAVE \"B:RATES\",A\n";
    assert!(type_in(&disk, "mbasic --dialect gw", keys).contains("Make a folder named B"));
    assert_eq!([disk.text("RATES.BAS"), disk.text("old/RATES.BAS")], [SOURCE, "10 REM old\r\n20 END\r\n\x1A"]);
    assert_eq!((disk.printed(), disk.names().len()), (b"10 REM old\n20 END\n".into(), 2));
}

#[test]
fn a_script_is_still_one_after_it_has_been_saved() {
    let first_line = "#!/usr/bin/env -S bascom run\n";
    let disk = Disk::with(&[("A.BAS", format!("{first_line}{SOURCE}"))]);
    type_in(&disk, "mbasic", "LOAD \"A\"\nSAVE \"A\",A\n");
    assert_eq!(disk.text("A.BAS"), format!("{first_line}{SOURCE}\x1A"));
}

#[test]
fn half_a_program_is_not_saved_over_the_whole() {
    let text = "10 REM\nPRINT\n20 END\n";
    let disk = Disk::with(&[("A.BAS", text)]);
    assert!(type_in(&disk, "mbasic", "LOAD \"A\"\nSAVE \"A\",A\n").contains("only a part of A.BAS was loaded"));
    assert_eq!(disk.text("A.BAS"), text);
}

#[test]
fn an_unsaved_program_outlives_a_hangup() {
    let disk = Disk::new();
    for (signal, last_line, name) in [(Signal::HUP, "PRINT 6*7", "RESCUED.BAS"), (Signal::TERM, "RUN", "RESCUED2.BAS")]
    {
        let mut prompt =
            disk.command("mbasic").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (mut keys, mut screen) = (prompt.stdin.take().unwrap(), BufReader::new(prompt.stdout.take().unwrap()));
        writeln!(keys, "10 PRINT 6*7:A$=INKEY$\n20 GOTO 20\n{last_line}").unwrap();
        assert!(screen.by_ref().lines().any(|line| line.unwrap() == " 42 "));
        kill_process(Pid::from_child(&prompt), signal).unwrap();
        assert!(!prompt.wait().unwrap().success());
        assert_eq!(disk.text(name), "10 PRINT 6*7:A$=INKEY$\r\n20 GOTO 20\r\n");
    }
}

#[test]
fn under_nohup_the_prompt_itself_outlives_a_hangup() {
    let disk = Disk::new();
    let mut prompt = Running::start(disk.command("nohup mbasic"));
    let (mut keys, mut screen) = (prompt.0.stdin.take().unwrap(), BufReader::new(prompt.0.stdout.take().unwrap()));
    let mut shows = |wanted| screen.by_ref().lines().any(|line| line.unwrap() == wanted);
    writeln!(keys, "10 PRINT 7*7\nPRINT 6*7").unwrap();
    assert!(shows(" 42 "));
    prompt.signal(Signal::HUP);
    writeln!(keys, "RUN\nSYSTEM").unwrap();
    assert!(shows(" 49 ") && prompt.status().success());
    assert!(disk.names().is_empty());
}

#[test]
fn no_escape_code_in_a_name_reaches_the_terminal() {
    let name = "A\x1B[2J\u{9B}";
    let disk = Disk::with(&[
        (&format!("{name}.BAS"), "10 FILES:OPEN \"I\",1,CHR$(27)+\"]0;x\"+CHR$(7)+CHR$(194)+CHR$(155)\n20 PRINT (\n"),
        (&format!("{name}.MAC"), " BAD\n"),
        (&format!("{name}/X.BAS"), "10 CALL GONE\n"),
        (&format!("{name}/X.MAC"), " BAD\n"),
        (&format!("{name}/X.REL"), "rubbish"),
        (&format!("{name}.o"), "\x7FELF"),
    ]);
    for command in [
        "bascom run @.BAS",
        "bascom check --message-format short @.BAS",
        "bascom build @.BAS",
        "bascom build @/X.BAS @.o",
        "bascom run @/X.BAS @.MAC",
        "bascom renum @.BAS -o @/GONE/X",
        "bascom list @.GONE",
        "bascom --@",
        "bascom @",
        "bascom ,TTY:=@/X.BAS",
        "mbasic @.GONE",
        "mbasic --@",
        "m80 =@/X.MAC",
        "l80 @/X.REL/E",
        "lib80 @/X.REL/L",
        "cref80 =@/X.CRF",
    ] {
        let command = disk.command(&command.replace('@', name));
        let shown = format!("{command:?}");
        let run = Run::of(command, b"").unwrap();
        let said = run.output() + &run.errors();
        assert!(
            !said.is_empty() && !["\x1B[2J", "\x1B]", "\x07"].iter().any(|code| said.contains(code)),
            "{shown}: {said:?}"
        );
        assert!(!run.errors().contains('\u{9B}'), "{shown}: {said:?}");
    }
}
