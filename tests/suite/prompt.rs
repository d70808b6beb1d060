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

/// RUN has a module of its own, which hands over when the run pauses. GOTO takes the one that needs no handover, so the
/// two must answer alike. The lines of the program and of the keys have `|` between them.
#[track_caller]
fn assert_answers_after_run(program: &str, keys: &str, expected: &str) {
    let text = String::from_iter(program.split('|').zip(1..).map(|(line, number)| format!("{number} {line}\n")));
    for start in ["RUN", "GOTO 1"] {
        let keys = format!("{text}{start}\n{}\n", keys.replace('|', "\n"));
        let answers = answers(&Disk::new(), "mbasic", &keys).join("|");
        assert_eq!(Vec::from_iter(answers.split_whitespace()).join(" "), expected, "after {start}");
    }
}

#[test]
fn a_run_leaves_its_variables_and_declarations() {
    assert_answers_after_run(
        "OPTION BASE 1:DEFINT I-K:DEF FNT(X)=X*3|DIM A(2,3),S$(2):A(2,1)=5:A(1,3)=6:S$(2)=\"s\":B(4)=1:D#=2.5:J=7|END|DIM Z(1):Y(1)=1",
        "?A(2,1);A(1,3);S$(2);B(4);D#;J%;FNT(2)|K=1.6:?K|A(1,1)=.5:?A(1,1)|?A(0,1)|DIM B(5)|DIM Y(20),Z(20)|OPTION BASE 0",
        "5 6 s 1 2.5 7 6|2|.5|Subscript out of range|Duplicate Definition|Duplicate Definition",
    );
    assert_answers_after_run(
        "OPEN \"R\",1,\"F\",4:FIELD 1,4 AS A$:LSET A$=\"ab\":PUT 1,1:LSET A$=\"cd\":STOP",
        "GET 1,1:?A$",
        "Break in 1|ab",
    );
    assert_answers_after_run("A%=1:P=VARPTR(A%):STOP:POKE P,9:?A%", "CONT", "Break in 1|9");
}

#[test]
fn a_run_goes_on_inside_its_loops_and_subroutines() {
    let program = "N=2:FOR I=1 TO N:WHILE W<I:W=W+1:GOSUB 3:WEND:NEXT|?\"done\";T:END|\
                   FOR J%=5 TO N STEP -3:ON 1 GOSUB 4:NEXT:RETURN|T=T+J%:IF T=5 THEN STOP|RETURN";
    assert_answers_after_run(program, "T=.5|CONT", "Break in 4|done 9.5");
    assert_answers_after_run(program, "RETURN|RUN|GOTO 5", "Break in 4|done 14|Break in 4|done 14");
    assert_answers_after_run(program, "GOSUB 3:?T|CONT", "Break in 4|12|done 19");
    assert_answers_after_run("FOR I=1 TO 3:T=T+SQR(X-I):NEXT:?T", "X=5:CONT", "Illegal function call in 1|5.14627");
}

#[test]
fn a_loop_that_a_run_has_left_open_can_be_taken_up() {
    let program = "FOR I=1 TO 3:IF I=2 THEN 3|NEXT|?I";
    assert_answers_after_run(program, "GOTO 2|GOTO 2", "2|4|NEXT without FOR in 2");
    assert_answers_after_run("FOR I=1 TO 3:IF I=2 THEN END|NEXT:?I", "GOTO 2", "4");
}

#[test]
fn a_handler_that_has_stopped_can_resume() {
    for last in ["RESUME NEXT", "RESUME 2"] {
        let program = format!("ON ERROR GOTO 3:FOR I=1 TO 2:IF I=1 THEN ERROR 7|?I:NEXT:END|STOP|{last}");
        assert_answers_after_run(&program, "?ERR;ERL|CONT", "Break in 3|7 1|1|2");
        assert_answers_after_run(&program, "RESUME NEXT", "Break in 3|1|2");
    }
}
