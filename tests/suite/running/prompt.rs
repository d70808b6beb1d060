//! The `Ok` prompt on a pseudo-terminal.

use std::fs;

use rustix::process::{Pid, Signal, kill_process};

use super::terminal::Terminal;
use crate::support::Disk;

const UP: &str = "\x1B[A";
const LEFT: &str = "\x1B[D";
const HOME: &str = "\x1B[H";

fn start(disk: &Disk, command: &str) -> Terminal {
    let mut terminal = Terminal::start(disk.command(command));
    terminal.until("Ok\r\n");
    terminal
}

/// The last line that is shown before the next `Ok`.
#[track_caller]
fn answer(terminal: &mut Terminal, keys: &str) -> String {
    terminal.press(keys);
    terminal.until("Ok\r\n").lines().last().unwrap_or_default().trim().to_owned()
}

#[track_caller]
fn leaves(terminal: &mut Terminal, keys: &str) {
    terminal.press(keys);
    assert_eq!((terminal.program.status().code(), terminal.has_usual_mode()), (Some(0), true));
}

#[test]
fn lines_can_be_edited_and_recalled() {
    let disk = Disk::new();
    let mut terminal = start(&disk, "mbasic");
    assert_eq!(answer(&mut terminal, &format!("rint 13x\x7F{LEFT}2{HOME}p\r")), "123");
    assert_eq!(answer(&mut terminal, "junk\x15print 5 + 6\x177\r"), "12");
    assert_eq!(answer(&mut terminal, &format!("{UP}{UP}4\r")), "1234");
    assert_eq!(answer(&mut terminal, &format!("print 9{UP}\x1B[B\r")), "9");
    terminal.press("print 1");
    terminal.until("print 1");
    terminal.press("\x03");
    terminal.until("^C\r\n");
    assert_eq!(answer(&mut terminal, "print 2\r"), "2");
    leaves(&mut terminal, "\x04");
}

#[test]
fn what_is_pasted_reaches_prompt_and_program_in_order() {
    let disk = Disk::new();
    let mut terminal = start(&disk, "mbasic");
    assert_eq!(answer(&mut terminal, "10 print \"n\":input n\r20 print n*2\rrun\r21\rprint n\r"), "42");
    assert_eq!(answer(&mut terminal, ""), "21");
}

#[test]
fn edit_takes_subcommands_and_arrows() {
    let disk = Disk::new();
    let mut terminal = start(&disk, "mbasic");
    assert_eq!(answer(&mut terminal, "10 print 15\redit 10\rs5c7\rrun\r"), "17");
    assert_eq!(answer(&mut terminal, &format!("edit 10\r{UP}{LEFT}0\rrun\r")), "107");
}

#[test]
fn control_c_breaks_every_kind_of_loop_and_cont_goes_on() {
    let loops = [
        "20 IF DONE=0 THEN 20",
        "20 WHILE DONE=0:WEND",
        "20 FOR I=0 TO 1 STEP 0:I=DONE:NEXT",
        "20 FOR I%=0 TO 1 STEP DONE:IF DONE=0 THEN NEXT",
        "20 FOR I=1 TO 1E+30:IF DONE=0 THEN NEXT",
        "20 WHILE DONE=0:A$=INKEY$:WEND",
        "20 ON ERROR GOTO 40:A=1/DONE",
    ];
    for line in loops {
        let text = format!("10 PRINT \"going\"\n{line}\n30 PRINT \"done\":END\n40 RESUME\n");
        let disk = Disk::with(&[("P.BAS", text)]);
        let mut terminal = Terminal::start(disk.command("mbasic P"));
        terminal.until("going\r\n");
        assert!(answer(&mut terminal, "\x03").starts_with("Break in "), "{line}");
        assert_eq!(answer(&mut terminal, "done=1:cont\r"), "done", "{line}");
    }
}

#[test]
fn a_break_loses_no_step_of_a_fast_loop() {
    let disk =
        Disk::with(&[("P.BAS", "10 PRINT \"going\":FOR I%=1 TO 9:FOR J%=1 TO 9:A#=A#+1:B#=B#+2:NEXT:I%=I%*E:NEXT\n")]);
    let mut terminal = Terminal::start(disk.command("mbasic P"));
    terminal.until("going\r\n");
    assert_eq!(answer(&mut terminal, "\x03"), "Break in 10");
    assert_eq!(answer(&mut terminal, "print a#>0;b#-2*a#\r"), "-1  0");
    answer(&mut terminal, "e=1:cont\r");
    assert_eq!(answer(&mut terminal, "print i%;a#/9-int(a#/9)\r"), "10  0");
}

#[test]
fn control_c_breaks_a_wait_for_input() {
    let disk = Disk::with(&[("P.BAS", "10 INPUT \"n\";N:PRINT N+1\n")]);
    for command in ["mbasic P", "mbasic --dialect gw P"] {
        let mut terminal = Terminal::start(disk.command(command));
        terminal.until("n? ");
        assert_eq!(answer(&mut terminal, "\x03"), "Break in 10");
        assert_eq!(answer(&mut terminal, "cont\r4\r"), "5");
        assert_eq!(answer(&mut terminal, "print n\r"), "4");
        assert_eq!(answer(&mut terminal, &format!("{UP}*3\r")), "12");
    }
}

#[test]
fn leaving_warns_once_of_unsaved_changes() {
    let disk = Disk::new();
    let mut terminal = start(&disk, "mbasic");
    assert!(answer(&mut terminal, "10 rem\rsystem\r").contains("not been saved"));
    assert!(answer(&mut terminal, "20 rem\r\x04").contains("not been saved"));
    leaves(&mut terminal, "system\r");

    let mut terminal = start(&disk, "mbasic");
    answer(&mut terminal, "10 rem\rsave \"P\"\r");
    leaves(&mut terminal, "system\r");
}

#[test]
fn the_text_outlives_a_run_that_is_killed() {
    let disk = Disk::new();
    let mut terminal = start(&disk, "mbasic");
    terminal.press("10 print \"go\";\"ing\"\r20 goto 20\rrun\r");
    terminal.until("going\r\n");
    let threads = fs::read_dir(format!("/proc/{}/task", terminal.program.0.id())).unwrap();
    let children = threads.filter_map(|thread| fs::read_to_string(thread.unwrap().path().join("children")).ok());
    let child = String::from_iter(children).trim().parse().unwrap();
    kill_process(Pid::from_raw(child).unwrap(), Signal::KILL).unwrap();
    assert!(answer(&mut terminal, "").contains("The program is still here"));
    assert_eq!(answer(&mut terminal, "list\r"), "20 GOTO 20");
    answer(&mut terminal, "new\r");
    leaves(&mut terminal, "system\r");
}
