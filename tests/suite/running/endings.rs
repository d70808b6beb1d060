//! Signals, closed pipes and untrapped errors.

use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use super::{Running, built, shell, wait_until};
use crate::support::{Disk, Run};

/// Leaves a line in the buffer of `LOG`, shows by a file that it has got there, and then does line 40.
fn logging_then(line_40: &str) -> Disk {
    built(&format!(
        "10 OPEN \"O\",1,\"LOG\":OPEN \"R\",2,\"READY\"\n20 PRINT#1,\"kept\":LPRINT \"open line\";\n30 PUT 2\n40 {line_40}\n"
    ))
}

fn start_until_ready(disk: &Disk) -> Running {
    let running = Running::start(disk.command("./MAIN.COM"));
    wait_until("the program is ready", || disk.read("READY").is_some_and(|bytes| !bytes.is_empty()));
    running
}

#[track_caller]
fn assert_nothing_is_lost(disk: &Disk) {
    assert_eq!(disk.read("LOG").unwrap(), b"kept\r\n");
    assert_eq!(disk.printed(), b"open line\n");
}

#[test]
fn a_signal_loses_nothing_wherever_it_finds_the_program() {
    let places = ["GOTO 40", "X=SIN(RND):A$=STR$(X):GOTO 40", "INPUT A", "PRINT \"nobody reads this\":GOTO 40"];
    for (place, signal) in places.into_iter().zip([Signal::TERM, Signal::HUP, Signal::HUP, Signal::TERM]) {
        let disk = logging_then(place);
        let mut running = start_until_ready(&disk);
        running.signal(signal);
        // Whatever the program has yet to print now has nowhere to go.
        running.0.stdout.take();
        assert_eq!(running.status().signal(), Some(signal.as_raw()), "{place}");
        assert_nothing_is_lost(&disk);
    }
}

#[test]
fn an_interrupt_is_a_break_that_no_handler_traps() {
    let disk = logging_then("ON ERROR GOTO 50:PUT 2:WHILE 1:WEND\n50 RESUME NEXT");
    let mut running = start_until_ready(&disk);
    wait_until("it has reached line 40", || disk.read("READY").unwrap().len() == 256);
    running.signal(Signal::INT);
    assert_eq!((running.status().code(), running.errors().as_str()), (Some(0), "Break at line 40\n"));
    assert_nothing_is_lost(&disk);
}

#[test]
fn a_file_that_a_signal_cuts_short_has_every_byte_once() {
    let disk = built("10 OPEN \"O\",1,\"LOG\"\n20 I=I+1:PRINT#1,USING \"######\";I:IF I<999999 THEN 20\n30 GOTO 30\n");
    let mut running = Running::start(disk.command("./MAIN.COM"));
    wait_until("some is written", || disk.read("LOG").is_some_and(|bytes| !bytes.is_empty()));
    running.signal(Signal::TERM);
    running.status();
    let written = disk.read("LOG").unwrap();
    let expected: Vec<u8> = (1..).flat_map(|n| format!("{n:6}\r\n").into_bytes()).take(written.len()).collect();
    assert!(written == expected);
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    let disk = built("10 OPEN \"O\",1,\"READY\":INPUT A\n");
    let mut running = Running::start(shell(&disk, "trap '' HUP; exec ./MAIN.COM"));
    wait_until("the program is ready", || disk.read("READY").is_some());
    running.signal(Signal::HUP);
    running.0.stdin.take();
    assert_eq!((running.status().code(), running.errors().as_str()), (Some(1), "End of input at line 10\n"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let disk = logging_then("PRINT \"more\":GOTO 40");
    let mut running = start_until_ready(&disk);
    running.0.stdout.take();
    assert_eq!((running.status().signal(), running.errors().as_str()), (Some(Signal::PIPE.as_raw()), ""));
    assert_nothing_is_lost(&disk);
}

#[test]
fn output_that_cannot_be_written_is_a_failure() {
    let disk = built("10 PRINT \"lost\"\n");
    let run = Run::of(shell(&disk, "./MAIN.COM >/dev/full"), b"").unwrap();
    assert_eq!(run.fails_with(1), "Disk full on standard output at line 10\n");
}

#[test]
fn waiting_for_a_key_after_the_end_of_the_input_ends() {
    let disk = built("10 FOR I=1 TO 1000:K$=INKEY$:NEXT:PRINT \"polled\"\n20 IF INKEY$=\"\" THEN 20\n");
    let run = disk.run("./MAIN.COM");
    assert_eq!((run.output().as_str(), run.fails_with(1).as_str()), ("polled\n", "End of input at line 20\n"));
}

#[test]
fn the_next_reader_of_a_file_gets_the_lines_that_were_not_asked_for() {
    let disk = built("10 INPUT A$\n");
    disk.write("KEYS", "one\r\ntwo\n");
    assert_eq!(Run::of(shell(&disk, "(./MAIN.COM; cat) <KEYS"), b"").unwrap().succeeds(), "? one\ntwo\n");
}

fn explanation(text: &str) -> String {
    Disk::with(&[("MAIN.BAS", text)]).run("bascom run --quiet --dialect bascom MAIN.BAS").fails_with(1)
}

#[test]
fn bascom_run_explains_a_subscript_and_the_way_to_it() {
    let text = "10 DIM A(5):GOSUB 100\n20 END\n100 GOSUB 200:RETURN\n200 N=6:A(N)=1:RETURN\n";
    let expected = "MAIN.BAS:\n  200 N=6:A(N)=1:RETURN\n          ^\n  the subscript is 6, outside 0 to 5\n  \
        called by the GOSUB at line 100\n  called by the GOSUB at line 10\nSubscript Out of Range at line 200\n";
    assert_eq!(explanation(text), expected);
}

#[test]
fn bascom_run_explains_a_file_even_when_a_handler_gives_up() {
    let errors = explanation("10 ON ERROR GOTO 20:OPEN \"I\",1,\"NONE.DAT\"\n20 ON ERROR GOTO 0\n");
    assert!(errors.ends_with("  NONE.DAT: No such file or directory\nFile Not Found at line 10\n"), "{errors}");
}

#[test]
fn endless_recursion_is_out_of_memory() {
    let errors = explanation("10 GOSUB 10:RETURN\n");
    assert!(errors.ends_with(" more\nOut of Memory at line 10\n") && errors.lines().count() < 20, "{errors}");
}
