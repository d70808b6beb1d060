//! Memory stays flat, and running out of it is a BASIC error.

use std::fs;
use std::io::{BufRead, BufReader, Write};

use super::{Running, add_program, built, shell};
use crate::support::{Disk, Run};

/// The program asks for a count, does that many turns of its work, and asks again.
#[track_caller]
fn assert_flat(disk: &Disk, command: &str, turns: u32) {
    let mut running = Running::start(disk.command(command));
    let mut prompts = BufReader::new(running.0.stdout.take().unwrap()).split(b'?');
    prompts.next();
    let mut usage_after = |turns: u32| {
        writeln!(running.0.stdin.as_ref().unwrap(), "{turns}").unwrap();
        prompts.next().unwrap().unwrap();
        let descriptors = fs::read_dir(format!("/proc/{}/fd", running.0.id())).unwrap().count();
        (running.statistic("VmSize"), descriptors)
    };
    assert_eq!(usage_after(10), usage_after(turns));
}

#[test]
fn strings_and_files_come_and_go() {
    let disk = built(
        "10 DIM A$(99),G$(9):X=VARPTR(G$(0))\n20 INPUT N:FOR I=1 TO N:OPEN \"R\",1,\"T\":FIELD 1,9 AS G$(0):CLOSE\n\
         30 FOR J=0 TO 99:A$(J)=STR$(I)+SPACE$(J):G$(J MOD 10)=A$(J):NEXT J,I:GOTO 20\n",
    );
    assert_flat(&disk, "./MAIN.COM", 5000);
}

#[test]
fn programs_chain_to_each_other() {
    let disk = Disk::new();
    let common = "10 DIM A$(20):COMMON N,A$()\n";
    add_program(
        &disk,
        "MAIN",
        "",
        &format!("{common}20 IF N=0 THEN INPUT N\n30 A$(N MOD 20)=STR$(N):CHAIN \"OTHER\"\n"),
    );
    add_program(&disk, "OTHER", "", &format!("{common}20 DIM B(9000):B(N)=1:N=N-1:CHAIN \"MAIN\"\n"));
    assert_flat(&disk, "./MAIN.COM", 2000);
}

#[test]
fn an_interpreted_program_erases_merges_and_jumps_out_of_loops() {
    let main = "10 IF N=0 THEN INPUT N\n20 DIM A(N):ERASE A:FOR I=1 TO 2:WHILE 1:GOTO 40\n30 WEND:NEXT\n\
        40 N=N-1:S$=STR$(N):CHAIN MERGE \"PART\",100,ALL\n";
    let disk = Disk::with(&[("MAIN.BAS", main), ("PART.BAS", "100 GOTO 10\n")]);
    assert_flat(&disk, "bascom run --quiet --dialect mbasic MAIN.BAS", 1000);
}

#[test]
fn an_array_that_does_not_fit_is_an_error_that_can_be_trapped() {
    let text = "10 ON ERROR GOTO 40:N=9000\n20 DIM A(N,N,N)\n30 DIM B(N,N)\n\
        35 IF ERL<30 THEN INPUT B(N,N):PRINT B(1,1)\n38 END\n40 PRINT ERR;ERL;:RESUME NEXT\n";
    let disk = Disk::with(&[("MAIN.BAS", text)]);
    disk.run("bascom build --quiet --dialect mbasic MAIN.BAS -o MAIN.COM").succeeds();
    assert_eq!(Run::of(shell(&disk, "ulimit -v 100000; ./MAIN.COM"), b"").unwrap().succeeds(), " 7  20  7  30 \n");
}

#[test]
fn variables_that_do_not_fit_are_refused_at_the_start() {
    let disk = built("10 DIM A$(30000):INPUT N:A$(N)=\"x\":PRINT A$(1)\n");
    assert_eq!(Run::of(shell(&disk, "ulimit -v 4000; exec ./MAIN.COM"), b"").unwrap().fails_with(1), "Out of Memory\n");
}

#[test]
fn guest_memory_holds_only_so_many_strings() {
    let disk = built("10 DIM A$(999):X=VARPTR(A$(0))\n20 FOR I=0 TO 999:A$(I)=SPACE$(255):NEXT\n");
    assert_eq!(disk.run("./MAIN.COM").fails_with(1), "Out of String Space at line 20\n");
}

#[test]
fn clear_zeroes_a_large_array_to_its_ends() {
    let disk = built(
        "10 DIM A$(3000):INPUT N:FOR I=0 TO N:A$(I)=\"x\":NEXT:B$=A$(N):CLEAR\n\
         20 INPUT N:FOR I=0 TO N:K=K+LEN(A$(I)):NEXT:PRINT K+LEN(B$)\n",
    );
    assert_eq!(disk.run_with_keys("./MAIN.COM", "3000\n3000\n").succeeds(), "? 3000\n? 3000\n 0 \n");
}

#[test]
fn arguments_are_in_the_command_tail() {
    let disk = built("10 FOR I=1 TO PEEK(128):PRINT CHR$(PEEK(128+I));:NEXT:PRINT \"|\";PEEK(92);CHR$(PEEK(93))\n");
    assert_eq!(disk.run("./MAIN.COM b:one two").succeeds(), " B:ONE TWO| 2 O\n");
}
