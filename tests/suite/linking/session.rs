//! The linker's reports, and its failures.

use rel::{Address, Item, Name, Segment, Writer};

use super::{HELLO, assemble, assert_has, compiled, linked};
use crate::support::{Disk, assert_snapshot};

#[test]
fn a_session_reports_after_each_line() {
    let disk = Disk::new();
    let main = "\t.REQUEST SUBS\nSTART::\tCALL HELP##\n\tCALL PLOT##\n\tDSEG\nCOUNT::\tDW 0\n\tCOMMON /POOL/\n\tDS 5";
    assemble(&disk, "MAIN", main);
    assemble(&disk, "SUBS", "HELP::\tRET");
    let session = disk.run_with_keys("l80", "MAIN\n/O/M\n/H/R\n/P:200/D:8000,MAIN,MAIN/N/E:START\n").succeeds();
    assert_snapshot("l80-session.txt", session.split_once('\n').unwrap().1);
}

#[test]
fn the_map_shows_the_parts_of_the_runtime() {
    let disk = compiled("10 INPUT X:PRINT ATN(X)\n");
    let map = disk.run("l80 SHARED/M").succeeds();
    let (in_brun, from_baslib) = map.split_once("In BRUN:").unwrap().1.split_once("From BASLIB:").unwrap();
    assert!(in_brun.contains("brun_input\t2000") && !in_brun.contains("atn"), "{map}");
    assert!(from_baslib.contains("atn") && !from_baslib.contains("brun_input") && !map.contains("_cos_"), "{map}");
    let map = disk.run("l80 ALONE/M").succeeds();
    let (_, from_obslib) = map.split_once("From OBSLIB:").unwrap();
    assert!(
        from_obslib.contains("brun_input\t1000") && from_obslib.contains("atn") && !map.contains("In BRUN"),
        "{map}"
    );
}

#[test]
fn a_failed_link_leaves_the_earlier_file() {
    let disk = linked(HELLO);
    assemble(&disk, "VAST", "\tDS 0F000H");
    disk.write("SHORT.REL", &disk.read("SHARED.REL").unwrap()[..200]);
    let (names, earlier) = (disk.names(), disk.read("SHARED.COM"));
    for (objects, message) in [
        ("SHARED,ABSENT", "?ABSENT  Not Found"),
        ("SHARED,VAST", "?Out of memory"),
        ("VAST,SHARED", "?Out of memory"),
        ("SHORT", "?Loading Error: SHORT.REL"),
        ("ALONE.COM", "already linked"),
    ] {
        assert_has(&disk.run(&format!("l80 SHARED/N,{objects}/E")).fails_with(1), message);
    }
    assert_has(&disk.run("l80 SHARED,SHARED/N").fails_with(1), "nothing is saved");
    assert_has(&disk.run("l80 SHARED,SHARED.REL/N/E").fails_with(2), "both an input and an output");
    assert!(disk.names() == names && disk.read("SHARED.COM") == earlier);
}

#[test]
fn an_output_replaces_only_what_a_link_made() {
    let disk = compiled(HELLO);
    assemble(&disk, "MAIN", "\t.REQUEST SUBS\n\tCALL HELP##");
    assemble(&disk, "SUBS", "HELP::\tRET");
    disk.write("MAIN.SYM", disk.read("SUBS.REL").unwrap());
    let contents = || Vec::from_iter(disk.names().into_iter().map(|name| (disk.read(&name), name)));
    let earlier = contents();
    for (command, message) in [
        ("MAIN,SUBS.REL/N", "SUBS.REL is both an input and an output"),
        ("MAIN.SYM,MAIN/N/Y", "MAIN.SYM is both an input and an output"),
        ("MAIN,NEW.SYM/N/Y", "NEW.SYM cannot hold both"),
        ("MAIN,MAIN.MAC/N", "MAIN.MAC is no linked program"),
        ("MAIN,MAIN.MAC/N/X", "MAIN.MAC is no linked program"),
        ("SHARED,MAIN.BAS/N", "MAIN.BAS is no linked program"),
        ("SHARED,ALONE.REL/N", "ALONE.REL is no linked program"),
    ] {
        assert_has(&disk.run(&format!("l80 {command}/E")).fails_with(2), message);
        assert!(contents() == earlier, "{command}");
    }
    for command in ["SHARED,hello./N", "MAIN,MAIN.BIN/N", "MAIN,MAIN.IHX/N/X"].repeat(2) {
        disk.run(&format!("l80 {command}/E")).succeeds();
    }
}

#[test]
fn what_has_no_effect_is_mentioned() {
    let disk = compiled(HELLO);
    assemble(&disk, "SUB", "START::\tRET");
    disk.write("BASLIB.REL", "never read");
    for (command, note) in [
        ("SHARED/E", "there was no NAME/N, so nothing is saved"),
        ("SUB/Y/E", "there was no NAME/N, so nothing is saved"),
        ("/P:4000,SHARED,PROG/N/E", "an origin before a program that needs BRUN has no effect"),
        ("SHARED,SUB,PROG/N/E:START", "a BASIC program starts at its first line, and not at START"),
        ("SHARED,BASLIB/S,PROG/N/E", "BASLIB.REL is not read, as l80 has a library of that name inside it"),
    ] {
        let run = disk.run(&format!("l80 {command}"));
        run.succeeds();
        assert_eq!(run.errors(), format!("note: {note}\n"));
    }
}

#[test]
fn an_undefined_call_is_listed_and_stops_the_program_that_reaches_it() {
    let disk = compiled("10 PRINT \"before\":CALL REDRAWING\n");
    assert_has(&disk.run("l80 SHARED,PROG/N/E").succeeds(), "-REDRAWING\t0000\t\n    1 Undefined Global(s)");
    let run = disk.run("./PROG.COM");
    assert_has(&run.fails_with(1), "REDRAWING");
    assert_eq!(run.output(), "before\n");
    assert_has(&disk.run("bascom build MAIN.BAS").fails_with(1), "REDRAWING");
}

#[test]
fn the_output_keeps_its_case_unless_the_inputs_are_typed_as_in_cp_m() {
    let disk = compiled(HELLO);
    disk.run("bascom small=MAIN").succeeds();
    for (command, output) in [("small,one", "one.com"), ("SHARED,two", "two.com"), ("shared,three", "THREE.COM")] {
        disk.run(&format!("l80 {command}/n/e")).succeeds();
        assert!(disk.path(output).exists(), "{:?}", disk.names());
    }
}

#[test]
fn go_without_a_name_leaves_nothing_behind() {
    let disk = compiled(HELLO);
    let names = disk.names();
    assert!(disk.run("l80 SHARED/G").succeeds().ends_with("[Begin execution]\nHello, world\n"));
    assert_eq!(disk.names(), names);
}

#[test]
fn files_of_1981_are_ignored_or_explained() {
    let disk = compiled(HELLO);
    disk.write("BASLIB.REL", "never read");
    disk.run("l80 SHARED,BASLIB/S,PROG/N/E").succeeds();
    let start = Address { segment: Segment::Code, offset: 0 };
    let mut object = Writer::default();
    object.extend([Item::Define(Name::new("$$MAIN"), start), Item::Byte(0xC9), Item::CodeSize(1), Item::End(start)]);
    disk.write("OLD.REL", object.finish());
    assert_has(&disk.run("l80 OLD,OLD/N/E").fails_with(1), "recompile its source");
}

#[test]
fn a_chain_that_runs_in_a_circle_is_refused() {
    let itself = Address { segment: Segment::Code, offset: 0 };
    let mut object = Writer::default();
    object.extend([
        Item::CodeSize(2),
        Item::Word(itself),
        Item::ChainExternal(Name::new("X"), itself),
        Item::End(Address::NULL),
    ]);
    let disk = Disk::with(&[("LOOP.REL", object.finish())]);
    assert_has(
        &disk.run("l80 LOOP,LOOP/N/E").fails_with(1),
        "?Loading Error: LOOP.REL: a chain of references is broken",
    );
}

#[test]
fn both_tools_answer_the_usual_options() {
    let disk = Disk::new();
    for tool in ["l80", "lib80"] {
        assert_eq!(
            disk.run(&format!("{tool} --version")).succeeds(),
            format!("{tool} {}\n", env!("CARGO_PKG_VERSION"))
        );
        assert_has(&disk.run(&format!("{tool} --help")).succeeds(), &format!("Usage: {tool}"));
        assert_has(&disk.run(&format!("{tool} --link")).fails_with(2), "unexpected argument '--link'");
    }
}
