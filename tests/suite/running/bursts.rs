//! Output and records that come too fast for a call of the system each, and must be seen all the same.

use std::io::{BufRead, BufReader, Write};

use rustix::process::Signal;

use super::terminal::Terminal;
use super::{DIALECTS, Running, built, in_shell, run_text, wait_until};
use crate::support::Disk;

const STARS: &str = "10 FOR I=1 TO 20000:PRINT \"*\";:NEXT:PRINT:PRINT \"done\";\n";

fn built_in(dialect: &str, text: &str) -> Disk {
    let disk = Disk::with(&[("MAIN.BAS", text)]);
    disk.run(&format!("bascom build -q {dialect} MAIN.BAS")).succeeds();
    disk
}

fn writes_of(program: &Running) -> u64 {
    program.proc_file("io").lines().find_map(|line| line.strip_prefix("syscw: ")?.parse().ok()).unwrap()
}

#[test]
fn a_terminal_gets_all_of_a_burst_in_few_writes_while_the_program_computes() {
    for dialect in DIALECTS {
        let disk = built_in(dialect, &format!("{STARS}20 GOTO 20\n"));
        let mut terminal = Terminal::start(disk.command("./MAIN.COM"));
        assert_eq!(terminal.until("done").matches('*').count(), 20_000);
        assert!(writes_of(&terminal.program) < 5000, "{dialect}");
    }
}

#[test]
fn a_terminal_gets_the_end_of_a_burst_while_the_runtime_is_blocked() {
    let disk = built(&format!("1 OPEN \"I\",1,\"PIPE\"\n{STARS}20 INPUT#1,A\n"));
    in_shell(&disk, "mkfifo PIPE").succeeds();
    let _writer = std::fs::File::options().read(true).write(true).open(disk.path("PIPE")).unwrap();
    Terminal::start(disk.command("./MAIN.COM")).until("done");
}

#[test]
fn a_burst_comes_before_the_message_of_an_error() {
    let disk = built(&format!("{STARS}20 ERROR 5\n"));
    assert!(Terminal::start(disk.command("./MAIN.COM")).until("Illegal Function Call").ends_with("*\r\ndone\r\n"));
}

#[test]
fn a_signal_in_a_burst_neither_loses_nor_repeats_a_line() {
    let disk = built("10 I#=I#+1:PRINT I#:GOTO 10\n");
    let mut terminal = Terminal::start(disk.command("./MAIN.COM"));
    let shown = terminal.until(" 5000 \r\n");
    assert_eq!(shown.lines().count(), 4999);
    terminal.program.signal(Signal::INT);
    let rest = terminal.until("Break");
    assert!(rest.split_whitespace().zip(5001..).all(|(shown, number)| shown.parse() == Ok(number)), "{rest}");
}

#[test]
fn the_printer_gets_all_of_a_burst_in_few_writes_while_the_program_computes() {
    let disk = built("10 FOR I=1 TO 20000:LPRINT \"LINE\":NEXT\n20 GOTO 20\n");
    let mut command = disk.command("./MAIN.COM");
    command.env("BASCOM_PRINTER", "PAPER");
    let program = Running::start(command);
    wait_until("all is printed", || disk.read("PAPER").is_some_and(|paper| paper == b"LINE\n".repeat(20_000)));
    assert!(writes_of(&program) < 5000);
}

#[test]
fn the_program_and_its_shell_find_all_that_it_has_printed_on_paper() {
    let print = "FOR I=1 TO 100:LPRINT \"LINE\":NEXT";
    let text = format!("10 {print}:OPEN \"I\",1,\"PAPER\":PRINT LOF(1)\n20 {print}:SHELL \"wc -l PAPER\"\n");
    let disk = built_in("--dialect gw", &text);
    assert_eq!(in_shell(&disk, "BASCOM_PRINTER=PAPER ./MAIN.COM").succeeds(), " 500 \n200 PAPER\n");
}

/// Fills 3000 records of 4 bytes with `old.`, and reads them until they come from memory.
const STOCK: &str = "10 OPEN \"R\",1,\"STOCK\",4:FIELD 1,4 AS A$:LSET A$=\"old.\"\n\
                     20 FOR I=1 TO 3000:PUT 1,I:NEXT:FOR I=1 TO 3000:GET 1,I:NEXT\n";

#[test]
fn records_are_seen_both_ways_and_outlast_a_kill() {
    let text = "30 LSET A$=\"new.\":FOR I=1 TO 3000:PUT 1,I:NEXT:PRINT \"ready\":LINE INPUT B$\n\
                40 GET 1,2:PUT 1,3:PRINT \"again\":LINE INPUT B$\n";
    let disk = built(&[STOCK, text].concat());
    let mut program = Running::start(disk.command("./MAIN.COM"));
    let mut lines = BufReader::new(program.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!((lines.next().unwrap(), disk.text("STOCK")), ("ready".into(), "new.".repeat(3000)));
    assert!(writes_of(&program) < 3100);
    std::fs::File::options().write(true).open(disk.path("STOCK")).unwrap().write_all(b"new.mine").unwrap();
    program.0.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
    assert!(lines.any(|line| line == "again"));
    program.signal(Signal::KILL);
    program.status();
    assert!(disk.text("STOCK").starts_with("new.mineminenew."));
}

#[test]
fn a_random_file_may_be_cut_short_under_the_program() {
    let text = "30 SHELL \"truncate -s 6 STOCK\":GET 1,2000:PRINT ASC(A$);EOF(1);:GET 1,2:PRINT ASC(MID$(A$,3));EOF(1)\n\
                40 LSET A$=\"new.\":PUT 1,3\n";
    let disk = Disk::new();
    assert_eq!(run_text(&disk, "--dialect gw", &[STOCK, text].concat()).succeeds(), " 0 -1  0 -1 \n");
    assert_eq!(disk.text("STOCK"), "old.ol\0\0new.");
}

#[test]
fn a_name_is_found_in_any_case_among_many_new_files() {
    let text = "10 FOR I=1 TO 400:OPEN \"O\",1,\"F\"+MID$(STR$(I),2):PRINT#1,I:CLOSE:NEXT\n\
                20 SHELL \"mv F7 seven; mkdir sub; cp F8 sub/eight\":N$=\"SEVEN\":GOSUB 50:N$=\"f400\":GOSUB 50\n\
                30 N$=\"SUB\\EIGHT\":GOSUB 50:SHELL \"rm -r sub; mkdir sub; cp F9 sub/Eight\":GOSUB 50:END\n\
                50 OPEN \"I\",1,N$:INPUT#1,A:PRINT A;:CLOSE:RETURN\n";
    assert_eq!(run_text(&Disk::new(), "--dialect gw", text).succeeds(), " 7  400  8  9 \n");
}

#[test]
fn replies_in_a_file_are_taken_as_if_they_were_typed() {
    let long = "word ".repeat(30) + "end";
    let typed = format!("first\nplain, \"line\"\r\nrub\x7F\x7Fan\n\n{long}\n\u{e9}\nlast");
    let text = "10 OPEN \"O\",1,\"GOT\":FOR I=1 TO 7:LINE INPUT \">\";A$:PRINT#1,A$:NEXT\n";
    for dialect in DIALECTS {
        let disk = built_in(dialect, text);
        disk.write("KEYS", &typed);
        let shown = in_shell(&disk, "./MAIN.COM <KEYS").succeeds();
        assert!(shown.starts_with(">first\n>plain, \"line\"\n") && shown.ends_with("end\n>\u{e9}\n>last\n"), "{shown}");
        let edited = if dialect.ends_with("gw") { "rub\x7F\x7Fan" } else { "ran" };
        assert_eq!(
            disk.text("GOT"),
            format!("first\r\nplain, \"line\"\r\n{edited}\r\n\r\n{long}\r\n\u{e9}\r\nlast\r\n")
        );
    }
}

#[test]
fn commands_that_follow_much_data_reach_the_prompt() {
    let script = format!("10 FOR I=1 TO 900:INPUT A:S=S+A:NEXT\nRUN\n{}PRINT -S\nSYSTEM\nleft\n", "1000\n".repeat(900));
    let disk = Disk::with(&[("SCRIPT", script)]);
    for line in ["(mbasic; cat) <SCRIPT", "cat SCRIPT | (mbasic; cat)"] {
        let shown = in_shell(&disk, line).succeeds();
        assert!(shown.ends_with("PRINT -S\n-900000 \nOk\nSYSTEM\nleft\n"), "{shown}");
    }
}
