//! 8080 routines that do what a native program cannot follow, and what a program pays for the Z80 core.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::support::{Disk, Running};

fn with_routine(body: &str) -> Disk {
    let program = "10 OPEN \"O\",1,\"LOG\":PRINT#1,\"kept\"\n20 CALL TRY\n";
    let disk = Disk::with(&[("MAIN.BAS", program), ("TRY.MAC", &format!("TRY::\n{body}\n END"))]);
    disk.run("bascom build MAIN.BAS TRY.MAC -o main").succeeds();
    disk
}

#[test]
fn what_cannot_be_done_is_named() {
    for (body, message) in [
        (" MVI C,15\n JMP 5", "Unsupported BDOS call 15 (open file)"),
        (" MVI C,40\n JMP 5", "Unsupported BDOS call 40 (write zero-filled)"),
        (" MVI C,104\n JMP 5", "Unsupported BDOS call 104"),
        (" LHLD 1\n MVI L,3*13\n PCHL", "Unsupported BIOS call 13 (READ)"),
        (" LXI H,9000H\n MVI M,76H\n PCHL", "HALT at 9000H"),
        (" RST 7", "No machine code at the restart address 0038H"),
        (" CALL 0F003H", "Machine code ran into empty memory"),
    ] {
        let disk = with_routine(body);
        assert_eq!(disk.run("./main").fails_with(1), format!("{message} at line 20\n"));
        assert_eq!(disk.read("LOG").unwrap(), b"kept\r\n");
    }
}

#[test]
fn a_line_from_the_bdos_ends_in_a_line_feed_alone() {
    let disk = with_routine(" LXI D,TEXT\n MVI C,9\n JMP 5\nTEXT: DB 'a',13,10,'b',13,'c',13,'$'");
    assert_eq!(disk.run("./main").succeeds(), "a\nb\rc\r");
}

#[test]
fn control_c_stops_a_routine_that_never_returns() {
    // Asking for the keyboard's state flushes the star.
    let disk = with_routine(" MVI E,'*'\n MVI C,2\n CALL 5\n MVI C,11\n CALL 5\n JMP $");
    let mut program = Running::start(disk.command("./main"));
    program.0.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    program.signal(Signal::INT);
    assert_eq!((program.status().code(), &*program.errors()), (Some(0), "Break at line 20\n"));
    assert_eq!(disk.read("LOG").unwrap(), b"kept\r\n");
}

#[test]
fn only_a_program_that_can_reach_machine_code_carries_the_core() {
    for (program, has_core) in [("10 POKE 9,PEEK(8)", false), ("10 CALL ABSENT", false), ("10 PRINT USR(0)", true)] {
        let disk = Disk::with(&[("A.BAS", program)]);
        disk.run("bascom =A/O").succeeds();
        disk.run("l80 A,A/N/E").succeeds();
        let file = disk.read("A.COM").unwrap();
        assert_eq!(file.windows(12).any(|bytes| bytes == b"empty memory"), has_core, "{program}");
    }
}

#[test]
fn a_call_of_an_undefined_external_names_it() {
    let routine = "TRY::\n MOV A,M\n ORA A\n RZ\n CM FIRST##\n CALL SECOND##\n CALL SECOND\n END";
    let disk = Disk::with(&[("MAIN.BAS", "10 CALL TRY(N%)\n20 N%=1:CALL TRY(N%)\n"), ("TRY.MAC", routine)]);
    for step in ["bascom =MAIN", "m80 =TRY", "l80 MAIN,TRY,MAIN/N/E"] {
        disk.run(step).succeeds();
    }
    assert_eq!(disk.run("./MAIN.COM").fails_with(1), "Undefined Global SECOND at line 20\n");
}

#[test]
fn the_bdos_ends_a_line_when_its_buffer_is_full() {
    // Reads two lines into a buffer for two keys, and shows the length and the first key of each.
    let disk = with_routine(
        " CALL LINE\nLINE: LXI D,ROOM\n MVI C,10\n CALL 5\n LDA ROOM+1\n ADI '0'\n CALL SHOW\n LDA ROOM+2\n\
         SHOW: MOV E,A\n MVI C,2\n JMP 5\nROOM: DB 2,0,0,0",
    );
    assert_eq!(disk.run_with_keys("./main", "abc\n").succeeds(), "ab\r2ac\r1c");
}

#[test]
fn the_bdos_echoes_few_control_keys() {
    let disk = with_routine("AGAIN: MVI C,1\n CALL 5\n CPI '.'\n JNZ AGAIN\n RET");
    assert_eq!(disk.run_with_keys("./main", "a\x0C\x01\x1Bb\t\x08.").succeeds(), "ab\t\x08.");
}

#[test]
fn files_are_saved_when_a_native_routine_overflows_the_stack() {
    let disk = Disk::with(&[
        ("MAIN.BAS", "10 OPEN \"O\",1,\"LOG\":PRINT#1,\"kept\"\n20 CALL DIVE\n"),
        ("dive.c", "int dive(void) { return dive() + 1; }"),
    ]);
    disk.run("gcc -c dive.c").succeeds();
    disk.run("bascom build MAIN.BAS dive.o -o main").succeeds();
    assert_eq!(disk.run("./main").status.signal(), Some(Signal::SEGV.as_raw()));
    assert_eq!(disk.read("LOG").unwrap(), b"kept\r\n");
}

#[test]
fn the_first_use_of_a_port_is_warned_of() {
    for first in ["OUT 1,2", "WAIT 1,2", "PRINT INP(1)"] {
        let disk = Disk::with(&[("P.BAS", format!("10 {first}\n20 OUT 3,4\n"))]);
        for (dialect, count) in [("bascom", 1), ("mbasic", 1), ("gw", 0)] {
            let errors = disk.run(&format!("bascom build --dialect {dialect} P.BAS -o p")).errors();
            assert_eq!(errors.matches("no device at any port").count(), count, "{first} in {dialect}");
        }
    }
}
