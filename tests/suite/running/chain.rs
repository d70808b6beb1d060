//! CHAIN and RUN start the program that was named, from its present text and with this run's options.

use std::io::Write;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;

use super::{DIALECTS, add_program, in_shell, run_text};
use crate::support::Disk;

#[test]
fn programs_of_one_name_are_told_apart_by_folder_and_drive() {
    for dialect in DIALECTS {
        let disk = Disk::with(&[
            ("games/MAIN.BAS", "10 PRINT \"games\":RUN \"B:MAIN\"\n"),
            ("B/MAIN.BAS", "10 PRINT \"on B\"\n"),
        ]);
        let expected = "main\ngames\non B\n";
        assert_eq!(run_text(&disk, dialect, "10 PRINT \"main\":RUN \"GAMES/MAIN\"\n").succeeds(), expected);
        disk.run(&format!("bascom build {dialect} MAIN.BAS -o out/")).succeeds();
        assert_eq!(in_shell(&disk, "cd out; PATH= ./MAIN.COM").succeeds(), expected);
    }
}

#[test]
fn under_cpm_the_programs_in_a_folder_belong_together_but_those_on_a_drive_do_not() {
    let (menu, here) = ("10 CHAIN \"REPORT\"\n", "10 PRINT \"here\"\n");
    let disk =
        Disk::with(&[("sub/MENU.BAS", menu), ("B/MENU.BAS", menu), ("sub/REPORT.BAS", here), ("B/REPORT.BAS", here)]);
    disk.write("REPORT.BAS", "10 PRINT \"top\"\n");
    for (dialect, target, expected) in
        [("mbasic", "sub/MENU", "here\n"), ("mbasic", "B:MENU", "top\n"), ("gw", "sub/MENU", "top\n")]
    {
        assert_eq!(
            run_text(&disk, &format!("--dialect {dialect}"), &format!("10 CHAIN \"{target}\"\n")).succeeds(),
            expected
        );
    }
}

#[test]
fn a_built_target_does_not_stand_in_for_a_source_that_includes_files() {
    let disk = Disk::with(&[
        ("MAIN.BAS", "10 CHAIN \"PART\"\n"),
        ("PART.BAS", "10 '$INCLUDE:'I'\n"),
        ("I.BAS", "20 PRINT 1\n"),
    ]);
    assert_eq!(in_shell(&disk, "bascom build MAIN; echo 20 PRINT 2 >I.BAS; ./MAIN.COM").succeeds(), " 2 \n");
}

#[test]
fn a_target_is_sought_where_chdir_has_led() {
    let disk = Disk::with(&[("RATES.BAS", "10 PRINT \"now\"\n"), ("Y1987/RATES.BAS", "10 PRINT 1987\n")]);
    assert_eq!(run_text(&disk, "", "10 CHDIR \"Y1987\":RUN \"RATES\"\n").succeeds(), " 1987 \n");
}

#[test]
fn a_target_beside_the_program_comes_first_whether_or_not_it_is_computed() {
    for name in ["\"PART\"", "\"PA\"+\"RT\""] {
        let main = format!("10 CHAIN {name}\n");
        let disk =
            Disk::with(&[("PART.BAS", "10 PRINT 1\n"), ("books/PART.BAS", "10 PRINT 2\n"), ("books/MAIN.BAS", &main)]);
        for dialect in DIALECTS {
            assert_eq!(disk.run(&format!("bascom run {dialect} books/MAIN")).succeeds(), " 2 \n");
        }
    }
}

#[test]
fn a_target_that_the_program_rewrites_is_compiled_again() {
    for dialect in DIALECTS {
        let disk = Disk::with(&[("CALC.BAS", "10 PRINT \"old\"\n")]);
        let program = "10 F$=\"CALC\"+\".BAS\":OPEN \"O\",1,F$:PRINT#1,\"10 PRINT 42\":CLOSE:CHAIN \"CALC\"\n";
        assert_eq!(run_text(&disk, dialect, program).succeeds(), " 42 \n");
    }
}

#[test]
fn a_built_target_stands_in_only_for_its_own_text_and_options() {
    let main = "10 COMMON X:X=1.5:N$=\"PART\":CHAIN N$\n";
    let part = "10 PRINT X;SQR(169)=13\n";
    for (text, options) in [(part, "--dialect bascom"), (part, "--ieee"), ("10 PRINT \"stale\"\n", "")] {
        let disk = Disk::with(&[("MAIN.BAS", main), ("PART.BAS", text), ("FIRST.BAS", "10 CHAIN \"PART\"\n")]);
        in_shell(&disk, &format!("bascom build MAIN && bascom build {options} FIRST")).succeeds();
        disk.write("PART.BAS", part);
        for command in ["touch -d yesterday PART.BAS; ./MAIN.COM", "bascom run MAIN"] {
            assert_eq!(in_shell(&disk, command).succeeds(), " 1.5  0 \n", "{options}");
        }
    }
    let disk = Disk::with(&[("MAIN.BAS", main), ("PART.BAS", part)]);
    assert_eq!(in_shell(&disk, "bascom build MAIN PART; touch PART.BAS; PATH= ./MAIN.COM").succeeds(), " 1.5  0 \n");
    disk.write("FIRST.BAS", "10 CHAIN \"PART\"\n");
    let errors = in_shell(&disk, "bascom build --dialect bascom FIRST; rm PART.BAS; ./MAIN.COM").fails_with(1);
    assert!(errors.contains("PART.COM has no source here, and was not built for this CHAIN"), "{errors}");
}

#[test]
fn a_computed_target_has_the_options_of_the_run() {
    let disk = Disk::with(&[("PART.BAS", "10 PRINT INT(SQR(169))\n"), ("TIGHT.BAS", "10 IFATHENPRINT1ELSEPRINT2\n")]);
    let chain_to = |name: &str| format!("10 N$=\"{name}\":CHAIN N$\n");
    assert_eq!(run_text(&disk, "--ieee", &chain_to("PART")).succeeds(), " 13 \n");
    assert_eq!(run_text(&disk, "--dialect mbasic --crunched", &chain_to("TIGHT")).succeeds(), " 2 \n");
    assert!(run_text(&disk, "--dialect mbasic", &chain_to("TIGHT")).fails_with(1).contains("Syntax error"));
}

#[test]
fn the_dialect_of_a_computed_target_is_worked_out() {
    let disk = Disk::with(&[("STAMP.BAS", "10 PRINT X;LEN(DATE$);INT(10^2)\n")]);
    let program = "10 COMMON X:X=1.5:READ N$:CHAIN N$\n20 DATA STAMP\n";
    assert_eq!(run_text(&disk, "", program).succeeds(), " 1.5  10  100 \n");
    assert_eq!(run_text(&disk, "--dialect mbasic", program).succeeds(), " 1.5  0  99 \n");
}

#[test]
fn an_array_with_too_many_subscripts_to_pass_is_an_error() {
    let disk = Disk::with(&[("PART.BAS", "10 END\n")]);
    let program = |rank| format!("10 DIM A({}):CHAIN \"PART\",,ALL\n", vec!["0"; rank].join(","));
    run_text(&disk, "", &program(32)).succeeds();
    assert!(run_text(&disk, "", &program(33)).fails_with(1).ends_with("Subscript out of range in 10\n"));
}

#[test]
fn input_that_was_read_ahead_reaches_the_next_program() {
    let disk = Disk::with(&[("keys", "one\ntwo\nthree\n")]);
    add_program(&disk, "MAIN", "/O", "10 INPUT A$:RUN \"NEXT\"\n");
    add_program(&disk, "NEXT", "/O", "10 INPUT A$:RUN \"LAST\"\n");
    add_program(&disk, "LAST", "/O", "10 INPUT A$\n");
    let expected = "? one\n? two\n? three\n";
    for script in ["./MAIN.COM <keys", "cat keys | ./MAIN.COM"] {
        assert_eq!(in_shell(&disk, script).succeeds(), expected);
    }
    // Like a terminal, a socket can take nothing back.
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    ours.write_all(&disk.read("keys").unwrap()).unwrap();
    drop(ours);
    assert_eq!(disk.command("./MAIN.COM").stdin(OwnedFd::from(theirs)).output().unwrap().stdout, expected.as_bytes());
}

#[test]
fn a_program_that_was_not_foreseen_can_chain_back_to_any_line() {
    let main = "10 COMMON N:F$=\"OTHER\":CHAIN F$\n20 FOR I=1 TO 2\n30 PRINT N:NEXT\n";
    for (line, expected, status) in [(20, " 7 \n 7 \n", 0), (30, " 7 \n", 1)] {
        let disk = Disk::with(&[("OTHER.BAS", format!("10 COMMON N:N=7:CHAIN \"MAIN\",{line}\n"))]);
        let run = run_text(&disk, "--dialect mbasic", main);
        assert_eq!((run.output().as_str(), run.status.code()), (expected, Some(status)));
        assert_eq!(run.errors().contains("NEXT without FOR in 30"), status == 1);
    }
}
