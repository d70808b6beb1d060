//! The ways to reach NCRGRAF.

use super::{pixels, program};
use crate::support::Disk;

/// Draws from (2, 0) to (2, 3), and then makes a mistake.
const DRAWING: &str = "10 DEFINT A-F,X,Y:CALL GINIT:X=2:CALL GPOINT(X,Y):Y=3:CALL GLINE(X,Y):CALL GCIRCL(A)\n\
                       20 CALL GEXIT:PRINT PEEK(&HB001)\n";

#[track_caller]
fn check(disk: &Disk, command: &str) {
    assert_eq!(disk.run(&format!("env BASCOM_SCREENSHOT=last.png {command}")).succeeds(), " 20 \n");
    let rows = pixels(&disk.read("last.png").unwrap());
    assert_eq!(rows[395..].iter().map(|row| row[2]).collect::<Vec<_>>(), [0, 1, 1, 1, 1]);
}

#[test]
fn it_is_linked_by_name_or_found() {
    let disk = program(DRAWING);
    for switches in ["", "/O"] {
        disk.run(&format!("bascom =MAIN{switches}")).succeeds();
        disk.run("l80 MAIN,NCRGRAF,MAIN/N/E").succeeds();
        check(&disk, "./MAIN.COM");
    }
    check(&disk, "bascom run MAIN.BAS");
}

#[test]
fn an_interpreted_program_calls_its_addresses() {
    let disk = program(&format!("0 GINIT=&HB002:GPOINT=&HB005:GCIRCL=&HB00B:GLINE=&HB00E:GEXIT=&HB020\n{DRAWING}"));
    disk.run("bascom build MAIN.BAS -o main").succeeds();
    check(&disk, "./main");
}

#[test]
fn assembly_code_calls_it_too() {
    let disk = program("10 CALL SKETCH(S%):PRINT S%\n");
    let lines = [
        "SKETCH::PUSH H",
        "CALL GINIT##",
        "LXI H,TWO",
        "LXI D,ZERO",
        "CALL GPOINT##",
        "LXI H,TWO",
        "LXI D,THREE",
        "CALL GLINE##",
        "LXI H,ZERO",
        "CALL GCIRCL##",
        "POP H",
        "LDA GSTAT##",
        "MOV M,A",
        "RET",
        "ZERO: DW 0",
        "TWO: DW 2",
        "THREE: DW 3",
        "END",
    ];
    disk.write("SKETCH.MAC", lines.map(|line| format!("\t{line}\n")).concat());
    disk.run("bascom build MAIN.BAS SKETCH.MAC -o main").succeeds();
    check(&disk, "./main");
}

#[test]
fn each_printed_page_is_a_file() {
    let disk = program("10 CALL GPRINT(P%,L%):A$=\"X\":CALL GTEXT(A$,P%):CALL GPRINT(P%,L%)\n");
    disk.run("bascom run MAIN.BAS").succeeds();
    let is_blank = |name| pixels(&disk.read(name).unwrap()).concat().iter().all(|&pixel| pixel == 0);
    assert_eq!(["GPRINT1.PNG", "GPRINT2.PNG"].map(is_blank), [true, false]);
}
