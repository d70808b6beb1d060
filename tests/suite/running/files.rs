//! Files on the host: names, drives, old formats and full disks.

use super::{add_program, built, in_shell};
use crate::support::Disk;

const SHOW_ERRORS: &str = "900 END\n910 PRINT ERR;ERL;:RESUME NEXT\n";

#[test]
fn a_name_is_found_in_any_case_and_an_exact_one_first() {
    let disk = built(
        "10 FOR I=1 TO 2:READ F$:OPEN \"I\",1,F$:INPUT#1,A$:CLOSE:PRINT A$:NEXT\n20 DATA A.DAT,b.dat\n30 OPEN \"O\",1,\"A.DAT\"\n",
    );
    for (name, text) in [("a.Dat", "any"), ("B.DAT", "other"), ("b.dat", "exact")] {
        disk.write(name, text);
    }
    assert_eq!(disk.run("./MAIN.COM").succeeds(), "any\nexact\n");
    assert_eq!((disk.read("a.Dat"), disk.read("A.DAT")), (Some(Vec::new()), None));
}

#[test]
fn drives_slashes_and_folders() {
    let disk = built("10 FOR I=1 TO 4:READ F$:OPEN \"O\",I,F$:NEXT\n20 DATA \"b:ONE\",\"C:TWO\",A/R.DAT,data/THREE\n");
    disk.write("data/old", "");
    in_shell(&disk, "BASCOM_DRIVE_B=data ./MAIN.COM").succeeds();
    for name in ["data/ONE", "TWO", "A,R.DAT", "data/THREE"] {
        assert!(disk.path(name).exists(), "{name}");
    }
}

#[test]
fn kill_takes_question_marks_but_no_star() {
    let disk = built(&format!("10 ON ERROR GOTO 910:KILL \"*.DAT\"\n20 KILL \"Q?.DAT\"\n{SHOW_ERRORS}"));
    let names = ["Q.DAT", "q1.dat", "Q22.DAT"];
    names.iter().for_each(|name| disk.write(name, ""));
    assert_eq!(disk.run("./MAIN.COM").succeeds(), " 53  10 \n");
    assert_eq!(names.map(|name| disk.path(name).exists()), [false, false, true]);
}

#[test]
fn text_of_1982_and_of_today_read_alike() {
    let disk = built("10 OPEN \"I\",1,\"T\":WHILE NOT EOF(1):INPUT#1,A$,B:PRINT A$;B:WEND\n");
    for text in [&b"a,1\r\n\"b\",2\r\n\x1A\x1Arubbish"[..], b"a,1\n\"b\",2"] {
        disk.write("T", text);
        assert_eq!(disk.run("./MAIN.COM").succeeds(), "a 1 \nb 2 \n");
    }
}

#[test]
fn a_file_longer_than_the_buffer_comes_back_whole() {
    let disk = built(
        "10 OPEN \"O\",1,\"T\":FOR I=1 TO 9000:WRITE#1,I,STRING$(I MOD 9,65):NEXT\n\
         20 OPEN \"I\",2,\"T\":WHILE NOT EOF(2):INPUT#2,N,A$:K=K-(N=K+1 AND LEN(A$)=N MOD 9):WEND:PRINT K\n",
    );
    assert_eq!(disk.run("./MAIN.COM").succeeds(), " 9000 \n");
}

#[test]
fn a_full_disk_is_an_error_that_can_be_trapped() {
    let disk = built(&format!(
        "10 ON ERROR GOTO 910:OPEN \"O\",1,\"/dev/full\":PRINT#1,\"x\"\n20 CLOSE 1\n\
         30 OPEN \"R\",1,\"BIG\":PUT 1,1\n40 PUT 1,1000\n{SHOW_ERRORS}"
    ));
    assert_eq!(in_shell(&disk, "ulimit -f 8; ./MAIN.COM").succeeds(), " 61  20  61  40 \n");
}

#[test]
fn a_full_disk_at_the_end_is_reported_and_other_files_are_saved() {
    let disk = built("10 OPEN \"O\",1,\"/dev/full\":OPEN \"O\",2,\"LOG\":PRINT#1,\"x\":PRINT#2,\"kept\"\n20 END\n");
    assert_eq!(disk.run("./MAIN.COM").fails_with(1), "Disk Full at line 20\n");
    assert_eq!(disk.read("LOG").unwrap(), b"kept\r\n");
}

#[test]
fn running_out_of_descriptors_is_too_many_files() {
    let disk = built("10 FOR I=1 TO 254:OPEN \"O\",I,\"/dev/null\":NEXT:PRINT \"all\"\n");
    assert_eq!(disk.run("./MAIN.COM").succeeds(), "all\n");
    assert_eq!(in_shell(&disk, "ulimit -n 20; ./MAIN.COM").fails_with(1), "Too Many Files at line 10\n");
}

#[test]
fn the_printer_has_a_default_file_and_says_so() {
    let disk = built("10 LPRINT \"one\":LPRINT \"two\"\n");
    let run = in_shell(&disk, "unset BASCOM_PRINTER; ./MAIN.COM && ./MAIN.COM");
    assert_eq!(run.errors().matches("PRINTER.TXT").count(), 2);
    assert_eq!(disk.read("PRINTER.TXT").unwrap(), b"one\ntwo\none\ntwo\n");
}

#[test]
fn the_interpreters_limits_hold_only_for_a_program_that_could_notice_them() {
    let open = "20 OPEN \"R\",4,\"T\"\n30 OPEN \"R\",1,\"T\",512\n";
    let trapping = format!("10 ON ERROR GOTO 910\n{open}{SHOW_ERRORS}");
    let disk = Disk::with(&[("PLAIN.BAS", open), ("TRAPS.BAS", &trapping)]);
    let run = |words| disk.run(&format!("bascom run --quiet --dialect mbasic {words}")).succeeds();
    assert_eq!([run("PLAIN.BAS"), run("TRAPS.BAS"), run("TRAPS.BAS /F:4/S:512")], ["", " 52  20  5  30 \n", ""]);
}

#[test]
fn run_starts_any_executable_after_saving_everything() {
    let disk = Disk::new();
    add_program(&disk, "MAIN", "", "10 OPEN \"O\",1,\"LOG\":PRINT#1,\"kept\":PRINT \"before\":RUN \"NEXT\"\n");
    disk.write("script", "#!/bin/sh\ncat LOG\n");
    assert_eq!(in_shell(&disk, "install script next && ./MAIN.COM").succeeds(), "before\nkept\r\n");
}

#[test]
fn a_target_that_needs_the_compiler_says_so_when_there_is_none() {
    let disk = Disk::with(&[("MAIN.BAS", "10 F$=\"NE\":CHAIN F$+\"XT\"\n"), ("NEXT.BAS", "10 PRINT \"next\"\n")]);
    disk.run("bascom build --quiet --dialect mbasic MAIN.BAS -o MAIN.COM").succeeds();
    assert_eq!(disk.run("./MAIN.COM").succeeds(), "next\n");
    assert_eq!(in_shell(&disk, "PATH= ./MAIN.COM").fails_with(1), "No bascom on the PATH to compile NEXT.BAS in 10\n");
}
