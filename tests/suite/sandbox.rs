//! `bascom run --sandbox`. The program lies in `box/`, and the rest of the scratch folder is the world outside.
//!
//! A refusal by the kernel would say "Permission denied", so these messages show that the runtime needs no Landlock.

use std::fs;
use std::os::unix::fs::symlink;

use rustix::fs::{CWD, FileType, Mode, mknodat};

use crate::support::{Disk, Run};

const REFUSED: &str = "Refused by the sandbox";
const OUTSIDE: &str = "10 PRINT \"outside\"\r\n";

fn world() -> Disk {
    let disk = Disk::with(&[("OUT.BAS", OUTSIDE), ("box2/OUT.BAS", OUTSIDE), ("box/IN.DAT", "inside\r\n")]);
    fs::create_dir(disk.path("empty")).unwrap();
    for (target, link) in [("../OUT.BAS", "box/LINK.BAS"), ("..", "box/up"), ("../NEW", "box/DANGLING")] {
        symlink(target, disk.path(link)).unwrap();
    }
    disk
}

fn run(disk: &Disk, dialect: &str, statement: &str) -> Run {
    disk.write("box/MAIN.BAS", format!("10 {statement}\n"));
    let mut command = disk.command(&format!("bascom run --sandbox -q --dialect {dialect} box/MAIN.BAS"));
    command.env("BASCOM_DRIVE_B", disk.path("")).env("BASCOM_COM1", disk.path("OUT.BAS"));
    Run::of(command, b"").unwrap()
}

#[track_caller]
fn assert_refused(disk: &Disk, dialect: &str, statement: &str, message: &str) {
    let names = disk.names();
    let run = run(disk, dialect, statement);
    assert!(run.status.code() == Some(1) && run.errors().contains(message), "{dialect} {statement}\n{}", run.errors());
    assert!(!(run.output() + &run.errors()).contains("outside"), "{dialect} {statement}");
    assert_eq!((disk.names(), disk.read("OUT.BAS")), (names, Some(OUTSIDE.into())), "{dialect} {statement}");
}

#[test]
fn no_file_statement_reaches_outside() {
    let disk = world();
    let absolute = disk.path("OUT.BAS").display().to_string();
    let statements = [
        "OPEN \"I\",1,N$",
        "OPEN \"O\",1,N$",
        "OPEN \"R\",1,N$",
        "KILL N$",
        "NAME N$ AS LEFT$(N$,LEN(N$)-1)",
        "CHAIN N$",
        "CHAIN MERGE N$",
        "RUN N$",
    ];
    let names = ["../OUT.BAS", "../box2/OUT.BAS", &absolute, "B:OUT.BAS", "LINK.BAS", "link.bas", "up/OUT.BAS"];
    // One program tries a statement with each name, and prints the numbers of the errors.
    for (dialect, statement) in ["mbasic", "gw"].into_iter().flat_map(|dialect| statements.map(|it| (dialect, it))) {
        let program = format!(
            "ON ERROR GOTO 30:FOR I=1 TO 7:READ N$\n15 {statement}\n20 NEXT:END\n30 PRINT ERR;:RESUME 20\n40 DATA \"{}\"",
            names.join("\",\"")
        );
        assert_eq!(run(&disk, dialect, &program).succeeds().trim(), ["57"; 7].join("  "), "{dialect} {statement}");
        assert_refused(&disk, dialect, &format!("N$=\"LINK.BAS\":{statement}"), REFUSED);
    }
}

#[test]
fn nothing_is_made_listed_or_removed_outside() {
    let disk = world();
    mknodat(CWD, disk.path("box/PIPE"), FileType::Fifo, Mode::RWXU, 0).unwrap();
    for statement in ["OPEN \"O\",1,\"../NEW\"", "OPEN \"R\",1,\"DANGLING\"", "OPEN \"I\",1,\"PIPE\"", "LPRINT 1"] {
        assert_refused(&disk, "bascom", statement, REFUSED);
    }
    for statement in ["NAME \"IN.DAT\" AS \"../NEW\"", "FILES \"../*.*\"", "KILL \"B:???.BAS\""] {
        assert_refused(&disk, "mbasic", statement, REFUSED);
    }
    let statements = [
        "CHDIR \"..\"",
        "CHDIR \"up\"",
        "CHDIR \"B:\\\"",
        "MKDIR \"..\\NEW\"",
        "RMDIR \"..\\empty\"",
        "FILES \"B:\"",
        "KILL \"..\\*.BAS\"",
        "OPEN \"DANGLING\" FOR APPEND AS 1",
        "BSAVE \"DANGLING.\",0,1",
        "BLOAD \"LINK.BAS\"",
    ];
    for statement in statements {
        assert_refused(&disk, "gw", statement, REFUSED);
    }
    assert_refused(&disk, "gw", "OPEN \"COM1:\" AS 1:PRINT #1,1", "Device Unavailable");
}

#[test]
fn the_compiler_reads_nothing_outside() {
    let disk = world();
    for name in ["../OUT", "LINK", "B:OUT"] {
        assert_refused(&disk, "bascom", &format!("%INCLUDE {name}"), "the sandbox has only");
    }
    disk.write("box/SUB.MAC", "\tINCLUDE ../OUT.BAS\n\tEND\n");
    disk.write("box/MAIN.BAS", "10 END\n");
    for command in ["box/LINK.BAS", "box/MAIN.BAS box/SUB.MAC"] {
        let errors = disk.run(&format!("bascom run --sandbox {command}")).fails_with(1);
        assert!(errors.contains("the sandbox has only"), "{errors}");
    }
}

#[test]
fn no_native_code_is_started() {
    let disk = world();
    assert_refused(&disk, "gw", "SHELL \"echo >RAN\"", REFUSED);
    assert!(disk.read("box/RAN").is_none());

    disk.write("NEXT.BAS", OUTSIDE);
    disk.run("bascom =NEXT").succeeds();
    disk.run("l80 NEXT,box/NEXT/N/E").succeeds();
    for statement in ["CHAIN \"NEXT\"", "RUN \"NEXT\"", "RUN \"BASCOM.\""] {
        assert_refused(&disk, "bascom", statement, REFUSED);
    }
    assert_refused(&disk, "mbasic", "CHAIN \"NEXT\"", "File not found");

    disk.write("work.c", "void work(void) {}");
    disk.run("gcc -c work.c -o box/WORK.REL").succeeds();
    disk.write("box/ASK.MAC", "\t.REQUEST WORK\n\tEND\n");
    disk.write("box/MAIN.BAS", "10 CALL WORK\n");
    for routine in ["box/WORK.REL", "box/ASK.MAC"] {
        disk.run(&format!("bascom run box/MAIN.BAS {routine}")).succeeds();
        let errors = disk.run(&format!("bascom run --sandbox box/MAIN.BAS {routine}")).fails_with(1);
        assert!(errors.contains("WORK.REL is native code"), "{errors}");
    }
}

#[test]
fn a_program_has_the_run_of_its_folder() {
    let disk = world();
    symlink("IN.DAT", disk.path("box/ALIAS")).unwrap();
    let program = "MKDIR \"SUB\":CHDIR \"SUB\":OPEN \"O\",1,\"A\":PRINT #1,\"10 PRINT A$:KILL \"+CHR$(34)+\"..\\OUT.BAS\":CLOSE\n\
        20 CHDIR \"..\":NAME \"SUB\\A\" AS \"NEXT.BAS\":RMDIR \"SUB\"\n\
        30 OPEN \"I\",1,\"alias\":INPUT #1,A$:CLOSE:N$=\"NEXT\":CHAIN N$,,ALL";
    let chained = run(&disk, "gw", program);
    assert!(
        chained.output().starts_with("inside\n") && chained.fails_with(1).contains(REFUSED),
        "{}",
        chained.errors()
    );

    disk.write("box/NEXT.BAS", "10 CALL SEVEN(N%):PRINT N%\n");
    disk.write("box/SEVEN.MAC", "SEVEN::\tMVI M,7\n\tRET\n\tEND\n");
    disk.write("box/MAIN.BAS", "10 LPRINT \"paper\":CHAIN \"NEXT\"\n");
    let mut command = disk.command("bascom run --sandbox box/main box/SEVEN.MAC");
    command.env_remove("BASCOM_PRINTER");
    assert_eq!(Run::of(command, b"").unwrap().succeeds(), " 7 \n");
    assert_eq!(disk.read("box/PRINTER.TXT").unwrap(), b"paper\n");
}

#[test]
fn the_option_is_never_taken_for_an_argument() {
    let errors = world().run("bascom run OUT.BAS first --sandbox").fails_with(2);
    assert!(errors.contains("before the program's name"), "{errors}");
}

#[test]
fn no_name_passes_through_a_shell() {
    let name = "$(touch X);`touch X` 'A";
    let disk = Disk::with(&[(&format!("{name}/{name}.BAS"), "10 SHELL \"touch HERE\"\n")]);
    disk.write("MAIN.BAS", format!("10 N$=\"{name}\":CHDIR N$:RUN N$\n"));
    disk.run("bascom run --dialect gw MAIN.BAS").succeeds();
    assert_eq!(disk.names(), [name, "MAIN.BAS"]);
    assert!(disk.read(&format!("{name}/HERE")).is_some() && disk.read(&format!("{name}/X")).is_none());
}
