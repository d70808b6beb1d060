//! The `Ok` prompt from a pipe, and the commands that work on a file as it does on its text.

use std::fs;

use crate::support::{Disk, Run, project_path};

const SAVE_THRICE: &str = "save \"TOKENS\"\nsave \"TEXT\",a\nsave \"SECRET\",p\n";
const SAVED: [&str; 3] = ["TOKENS.BAS", "TEXT.BAS", "SECRET.BAS"];

fn saved(name: &str) -> Vec<u8> {
    fs::read(project_path("tests/dialogues/saved").join(name)).unwrap()
}

/// What the prompt answers, without the echo and without `Ok`.
fn answers(disk: &Disk, command: &str, keys: &str) -> Vec<String> {
    let screen = disk.run_with_keys(command, keys).succeeds();
    let is_answer = |line: &&str| *line != "Ok" && !keys.lines().any(|typed| typed == *line);
    screen.lines().filter(is_answer).map(|line| line.trim().to_owned()).collect()
}

#[test]
fn save_writes_the_bytes_that_the_original_did() {
    let disk = Disk::new();
    disk.run_with_keys("mbasic", [&saved("typed.txt"), SAVE_THRICE.as_bytes()].concat()).succeeds();
    for name in SAVED {
        assert_eq!(disk.read(name).unwrap(), saved(name), "{name}");
    }
}

#[test]
fn a_save_that_fails_keeps_the_earlier_file_and_the_text() {
    let long_program = String::from_iter((1..9000).map(|line| format!("{line} REM {}\n", "x".repeat(240))));
    let disk = Disk::with(&[("OLD.BAS", "10 END\n"), ("LONG.BAS", &long_program)]);
    let mut command = disk.command("sh -c");
    command.arg("ulimit -f 4000; exec mbasic");
    let keys = b"load \"LONG\"\n9000 END\nsave \"OLD\"\nsave \"./NO/SUCH\"\nsave \"A*\"\nlist 9000\n";
    let screen = Run::of(command, keys).unwrap().succeeds();
    for answer in ["\"OLD\"\nDisk full\n", "SUCH\"\nFile not found\n", "Bad file name\n", "list 9000\n9000 END\n"] {
        assert!(screen.contains(answer), "{screen}");
    }
    assert_eq!((disk.read("OLD.BAS").unwrap(), disk.names().len()), (b"10 END\n".to_vec(), 2));
}

#[test]
fn the_command_line_runs_a_program_and_takes_the_old_switches() {
    let disk = Disk::with(&[("HI.BAS", "10 A=6:PRINT \"hi\"\n"), ("BARE.BAS", "10 END\nPRINT\n")]);
    assert_eq!(answers(&disk, "mbasic hi/F:5 /M:&HC000 /s:256", "print a*7\n"), ["hi", "42"]);
    assert!(disk.run("mbasic NONE").fails_with(1).contains("NONE"));
    assert!(disk.run("mbasic BARE").fails_with(1).contains("Direct statement in file"));
    assert!(disk.run("mbasic /F:many").fails_with(2).contains("/F:many is no switch"));
    assert_eq!(answers(&disk, "mbasic", "load \"BARE\"\nlist\n"), ["Direct statement in file", "10 END"]);
}

#[test]
fn the_end_of_input_saves_open_files_and_stops_a_program_that_wants_more() {
    let disk = Disk::new();
    disk.run_with_keys("mbasic", "open \"O\",1,\"F\":print #1,\"kept\"\n10 rem\nopen \"O\",1,\"G\":print #1,1\n")
        .succeeds();
    assert_eq!([disk.read("F").unwrap(), disk.read("G").unwrap()], [&b"kept\r\n"[..], b" 1 \r\n"]);
    assert_eq!(disk.run_with_keys("mbasic", "10 input a\nrun\n").fails_with(1), "End of input at line 10\n");
    assert_eq!(disk.run_with_keys("mbasic", "input a\n").fails_with(1), "End of input\n");
}

#[test]
fn llist_goes_to_the_printer() {
    let disk = Disk::new();
    assert!(answers(&disk, "mbasic", "10 a=1\n20 b=2\nllist 20\nlprint 3\n").is_empty());
    assert_eq!(String::from_utf8(disk.printed()).unwrap().replace('\r', ""), "20 B=2\n 3 \n");
}

#[test]
fn gw_basic_has_its_own_words_numbers_and_files() {
    let disk = Disk::new();
    let keys = "10 x=3.141593:locate 3,5:r=csrlin:stop\n20 print r\nrun\n?1/3\ncont\nsave \"G\",p\nsave \"T\"\nload \"T\"\nlist\n";
    let listed = ["10 X=3.141593:LOCATE 3,5:R=CSRLIN:STOP", "20 PRINT R"];
    let answers = answers(&disk, "mbasic --dialect gw", keys);
    assert_eq!(answers[answers.len() - 5..], ["Break in 10", ".3333334", "3", listed[0], listed[1]]);
    assert!(disk.run("bascom list G").succeeds().ends_with(":LOCATE 3,5:R=CSRLIN:STOP\n20 PRINT R\n"));
}

#[test]
fn renum_changes_only_the_numbers_of_a_text_file() {
    let before = "#!/bin/bascom1\r\n1 on error goto 0:if erl=3 then 7 else goto  3 ' goto 3\r\n3 data 3:?\"1\";3\r\n7 gosub 9\x1A77";
    let after = "#!/bin/bascom1\r\n1 on error goto 0:if erl=100 then 105 else goto  100 ' goto 3\r\n100 data 3:?\"1\";3\r\n105 gosub 9\x1A77";
    let disk = Disk::with(&[("P.BAS", before), ("C.BAS", "1 FORI=1TO2:GOSUB5:NEXT\n5 IFITHEN1\n")]);
    let run = disk.run("bascom renum p --start 100 --from 3 --step 5");
    assert_eq!((run.succeeds(), run.errors()), (String::new(), "Undefined line 9 in 7\n".into()));
    assert_eq!(disk.read("P.BAS").unwrap(), after.as_bytes());

    assert!(disk.run("bascom renum p --start 65520").fails_with(1).contains("line 100 would get a number above 65529"));
    assert!(disk.run("bascom renum p --start 1 --from 105").fails_with(1).contains("out of order"));
    assert_eq!(disk.read("P.BAS").unwrap(), after.as_bytes());

    disk.run("bascom renum C -o D.BAS").succeeds();
    assert_eq!(disk.read("D.BAS").unwrap(), b"10 FORI=1TO2:GOSUB20:NEXT\n20 IFITHEN10\n");
}

#[test]
fn renum_keeps_the_form_of_a_saved_program() {
    for name in SAVED {
        let disk = Disk::with(&[(name, saved(name))]);
        disk.run(&format!("bascom renum {name} --start 1000")).succeeds();
        assert!(
            disk.run(&format!("bascom list {name}")).succeeds().contains("1030 IF X> =1 THEN 1040 ELSE GOTO 1060\n")
        );
        disk.run(&format!("bascom renum {name}")).succeeds();
        assert_eq!(disk.read(name).unwrap(), saved(name));
    }
}

#[test]
fn xref_lists_lines_and_names() {
    let text = "10 DEFINT A-Z:DIM A(5):DEF FNF(X)=X\n20 FIELD 1,2 AS N$:GOSUB 40 'B\n30 A=FNF(A(1)):ON A GOTO 20,40,99\n40 RETURN\n";
    let table = "\
Line            Used in
20              30
40              20 30
99 (undefined)  30

Name  Used in
A     30
A()   10 30
FNF   10 30
N$    20
X     10
";
    assert_eq!(Disk::with(&[("P.BAS", text)]).run("bascom xref P").succeeds(), table);
}

#[test]
fn xref_follows_an_include_and_takes_its_name_for_no_variable() {
    let disk = Disk::with(&[("P.BAS", "10 %INCLUDE DEFS\n30 PRINT N\n"), ("DEFS.BAS", "20 N=1\n")]);
    assert_eq!(disk.run("bascom xref P").succeeds(), "Line  Used in\n\nName  Used in\nN     20 30\n");
}
