//! What `docs/limits.md` states: at a limit things work, and beyond it comes a clear refusal or a BASIC error.
//!
//! Every command has little memory, and the time-out of [`Run`].

use std::fs::File;

use crate::support::{Disk, Run};

/// In KB.
const ADDRESS_SPACE: u32 = 500_000;
const DIALECTS: [&str; 3] = ["bascom", "mbasic", "gw"];

fn confined(disk: &Disk, kilobytes: u32, line: &str) -> Run {
    let mut command = disk.command("sh -c");
    command.arg(format!("ulimit -v {kilobytes}; exec {line}")).env_remove("BASCOM_VERIFY");
    Run::of(command, b"").unwrap()
}

fn bascom(verb: &str, dialect: &str, text: &str) -> Run {
    let command = format!("bascom {verb} --quiet --dialect {dialect} A.BAS");
    confined(&Disk::with(&[("A.BAS", text)]), ADDRESS_SPACE, &command)
}

/// Numbers the lines from 1. In them, `~` is a place where the `bascom` dialect goes on in the next physical line.
fn program(dialect: &str, lines: &str) -> String {
    let numbered: String = lines.lines().zip(1..).map(|(line, number)| format!("{number} {line}\n")).collect();
    numbered.replace('~', if dialect == "bascom" { " _\n" } else { " " })
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (1..=count).map(text).collect()
}

#[track_caller]
fn assert_prints(lines: &str, expected: &str) {
    for dialect in DIALECTS {
        assert_eq!(bascom("run", dialect, &program(dialect, lines)).succeeds().trim(), expected, "in {dialect}");
    }
}

#[track_caller]
fn assert_says(run: Run, cause: &str) {
    let errors = run.fails_with(1);
    assert!(errors.contains(cause), "{errors:.2000}");
}

#[track_caller]
fn assert_refused(lines: &str, cause: &str) {
    DIALECTS.iter().for_each(|dialect| assert_says(bascom("check", dialect, &program(dialect, lines)), cause));
}

#[test]
fn files_have_a_largest_size() {
    let disk = Disk::new();
    File::create(disk.path("A.BAS")).unwrap().set_len((16 << 20) + 1).unwrap();
    assert_says(confined(&disk, ADDRESS_SPACE, "bascom check A.BAS"), "A.BAS is larger than 16 MB");
    File::create(disk.path("B.X")).unwrap().set_len((256 << 20) + 1).unwrap();
    for command in ["bascom =B.X", "m80 =B.X", "cref80 =B.X", "l80 B.X/E", "lib80 B.X/L"] {
        assert_says(confined(&disk, ADDRESS_SPACE, command), "larger than 256 MB");
    }
}

#[test]
fn a_tool_that_runs_out_of_memory_says_so_and_writes_nothing() {
    let disk = Disk::with(&[("A.BAS", format!("1 {}\n", "A=1:".repeat(1_000_000)))]);
    File::create(disk.path("B.X")).unwrap().set_len(200 << 20).unwrap();
    for command in ["bascom build --dialect gw A.BAS", "m80 =B.X", "cref80 =B.X", "l80 B.X,B/N/E", "lib80 B=B.X/E"] {
        assert_says(confined(&disk, 150_000, command), "error: out of memory\n");
    }
    assert_eq!(disk.names(), ["A.BAS", "B.X"]);
}

#[test]
fn only_the_compiler_s_dialect_has_a_longest_line() {
    let line = |length: usize| format!("{:.<length$}\n", "1 PRINT 7:REM ");
    assert_eq!(bascom("run", "bascom", &line(252)).succeeds(), " 7 \n");
    assert_says(bascom("check", "bascom", &line(253)), "252 is the most");
    assert_eq!(bascom("run", "mbasic", &line(60_000)).succeeds(), " 7 \n");
}

#[test]
fn expressions_nest_1000_deep() {
    let nested =
        |open: &str, close: &str, depth| format!("B=1:A(1)=1:PRINT {}B{}", open.repeat(depth), close.repeat(depth));
    for (open, close, value) in [("", "+B~", "1000"), ("(~", ")~", "1"), ("A(~", ")~", "1"), ("ABS(~", ")~", "1")] {
        assert_prints(&nested(open, close, 999), value);
        assert_refused(&nested(open, close, 1001), "more than 1000 operations");
    }
    for open in ["(~", "-~", "NOT ~", "B^-~", "FNA(~", "VARPTR(A(~", "LEN(STR$(~"] {
        assert_refused(&nested(open, "", 5000), "more than 1000 operations");
    }
}

#[test]
fn functions_expand_only_so_far() {
    let chain = |count: usize, body: &str| {
        let definition = |n: usize| format!("DEF FNA{n}={}\n", body.replace('@', &format!("FNA{}", n - 1)));
        format!("B=1:DEF FNA0=B\n{}PRINT FNA{count}\n", each(count, definition))
    };
    let ten_deep = format!("@{}", "+B".repeat(10));
    assert_prints(&chain(120, &ten_deep), "1201");
    assert_refused(&chain(150, &ten_deep), "error[TC]");
    assert_refused(&chain(60, "@+@"), "error[TC]");
    assert_says(bascom("check", "bascom", &program("bascom", &(chain(11, "@+@") + &"B=FNA11\n".repeat(200)))), "[OM]");
    assert_says(bascom("run", "mbasic", "1 DEF FNA(X)=FNA(X)+1:PRINT FNA(1)\n"), "Out of memory in 1\n");
}

#[test]
fn lists_of_subscripts_parameters_and_replies_have_255_places() {
    let names = |count: usize| each(count - 1, |n| format!("V{n},~")) + "V";
    for statement in ["PRINT A(@)", "DEF FNA(@)=1:PRINT FNA(@)", "INPUT @"] {
        bascom("check", "mbasic", &program("mbasic", &statement.replace('@', &names(255)))).succeeds();
        assert_refused(&statement.replace('@', &names(256)), "at most 255");
    }
}

#[test]
fn statements_nest_and_run_on_without_limit() {
    const COUNT: usize = 1000;
    let shapes = [
        format!("A=1:{}N=N+1", "IF A THEN~".repeat(COUNT)),
        format!("{}N=N+1", "IF A=0 THEN A=2 ELSE~".repeat(COUNT)),
        format!("{}N=N+1{}", each(COUNT, |n| format!("FOR I{n}=1 TO 1\n")), "\nNEXT".repeat(COUNT)),
        format!("{}N=N+1{}", "WHILE N<4\n".repeat(COUNT), "\nWEND".repeat(COUNT)),
        format!("{}N=N+V{COUNT}", each(COUNT, |n| format!("V{n}=A:~"))),
        format!("PRINT {}", "A$;~".repeat(COUNT) + "A$;"),
    ];
    let choice =
        format!("A=255:ON A GOTO {}2\nEND\nN=N+1", each(COUNT, |n| format!("{},~", 2 + usize::from(n == 255))));
    assert_prints(&format!("{choice}\n{}\nPRINT N", shapes.join("\n")), "5");
}

#[test]
fn every_line_can_be_in_error() {
    let lines = "A=)\n".repeat(3000);
    assert_eq!(bascom("check", "bascom", &program("bascom", &lines)).fails_with(1).matches("error[SN]").count(), 3000);
    assert_says(bascom("run", "gw", &program("gw", &lines)), "Syntax error in 1\n");
}

#[test]
fn inclusions_are_counted() {
    let disk = Disk::with(&[("I41.BAS", "REM\n")]);
    let include = |times: usize| {
        (1..=40).for_each(|n| disk.write(&format!("I{n}.BAS"), format!("%INCLUDE I{}\n", n + 1).repeat(times)));
        confined(&disk, ADDRESS_SPACE, "bascom ,=I1/C")
    };
    include(1).succeeds();
    assert_says(include(2), "would include too much");
    disk.write("I41.BAS", "%INCLUDE I1\n");
    assert_says(include(1), "I1.BAS includes itself");
}

#[test]
fn arrays_must_fit() {
    let check = |text| bascom("check", "bascom", text);
    check("1 DIM A#(11000,11000)\n").succeeds();
    assert_says(check("1 DIM A#(12000,12000)\n"), "960 MB");
    assert_says(check("1 DIM A(32767,32767,32767,32767,32767,32767)\n"), "960 MB");
    assert_says(bascom("run", "bascom", "1 DIM A#(11000,11000):INPUT N:A#(N,N)=1:PRINT A#(1,1)\n"), "Out of Memory");
    for bounds in ["N,N", "N,N,N,N,N,N", "N,3000"] {
        let text = format!("1 N=PEEK(0)*0+32767:DIM A#({bounds})\n");
        assert_says(bascom("run", "mbasic", &text), "Out of memory in 1\n");
    }
}

#[test]
fn guest_memory_has_64_kilobytes() {
    let text = |bound| format!("1 N=1:DIM A%({bound}):PRINT SGN(ABS(VARPTR(A%(0))))\n");
    assert_eq!(bascom("run", "bascom", &text("30000")).succeeds(), " 1 \n");
    assert_says(bascom("check", "bascom", &text("31000")), "`VARPTR` and `CALL` can see");
    assert_says(bascom("run", "mbasic", &text("N*32767")), "Out of memory in 1\n");
}

#[test]
fn gosub_has_a_depth() {
    assert_prints("ON ERROR GOTO 3\nN#=N#+1:GOSUB 2\nPRINT ERR;N#-1:END", "7  4194304");
    assert_says(bascom("run", "mbasic", "1 FOR I=1 TO 2:WHILE 1:GOSUB 1:WEND:NEXT\n"), "Out of memory in 1\n");
}

#[test]
fn file_numbers_come_to_an_end() {
    let text = "1 FOR I=1 TO 300:OPEN \"R\",I,\"F\"+MID$(STR$(I),2):PRINT I:NEXT\n";
    for (dialect, last) in DIALECTS.into_iter().zip([254, 254, 255]) {
        let run = bascom("run", dialect, text);
        assert!(run.output().ends_with(&format!(" {last} \n")), "in {dialect}");
        let error = if last < 255 { "bad file number" } else { "illegal function call" };
        assert!(run.fails_with(1).to_lowercase().contains(error), "in {dialect}");
    }
}

#[test]
fn strings_that_draw_each_other_come_to_an_end() {
    let many_times = "FOR I=1 TO 60:B$=B$+\"XA$;\":C$=C$+\"XB$;\":D$=D$+\"XC$;\":NEXT";
    for text in ["A$=\"XA$;\":SCREEN 1:DRAW A$", &format!("A$=\"C\":{many_times}:PLAY D$")] {
        assert_says(bascom("run", "gw", &format!("1 {text}\n")), "Out of memory in 1\n");
    }
}

#[test]
fn repeat_blocks_come_to_an_end() {
    let disk = Disk::with(&[("A.MAC", " REPT 65535\n REPT 65535\n\n ENDM\n ENDM\n END\n")]);
    assert_says(confined(&disk, ADDRESS_SPACE, "m80 =A"), "millions of lines");
}
