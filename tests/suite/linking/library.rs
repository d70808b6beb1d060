//! `lib80`.

use super::{HELLO, assemble, assert_has, compile_c, compiled};
use crate::support::{Disk, assert_snapshot};

fn with_modules() -> Disk {
    let disk = Disk::new();
    assemble(&disk, "ONE", "FIRST::\tCALL SECOND##\n\tCALL ABSENT##\n\tDSEG\nCOUNT::\tDW 0\n\tCOMMON /POOL/\n\tDS 5");
    assemble(&disk, "TWO", "\tDS 9\nSECOND::\tJMP FIRST##");
    disk
}

#[test]
fn a_library_is_listed() {
    let disk = with_modules();
    assert_snapshot(
        "lib80-session.txt",
        &disk.run_with_keys("lib80", "BOTH=ONE,TWO/R\nBOTH/L\nBOTH/U\nBOTH<TWO>/O/L\n/E\n").succeeds(),
    );
    assert_eq!(disk.read("FORLIB.REL"), None);
}

#[test]
fn a_library_can_be_its_own_source_and_is_never_lost() {
    let disk = with_modules();
    disk.run("lib80 BOTH=ONE,TWO/E").succeeds();
    disk.run("lib80 GROWN=ONE/E").succeeds();
    disk.run("lib80 grown=grown,two/e").succeeds();
    assert_eq!(disk.read("GROWN.REL"), disk.read("BOTH.REL"));
    let names = disk.names();
    for keys in ["GROWN=\n/E\n", "GROWN=ONE\n/C\n/E\n", "GROWN=ONE\n", "GROWN=ONE,ABSENT\n/E\n", "GROWN=ONE<\n/E\n"] {
        disk.run_with_keys("lib80", keys);
        assert!(disk.read("GROWN.REL") == disk.read("BOTH.REL") && disk.names() == names, "{keys}");
    }
}

#[test]
fn native_objects_make_an_archive() {
    let disk = compiled("10 CALL ANSWER(N%):PRINT N%\n");
    compile_c(&disk, "answer", "", "void answer(basic_integer *n) { *n = 42; }");
    disk.run("lib80 WHOLE=SHARED,answer.o/E").succeeds();
    assert_eq!(disk.run("ar t WHOLE.REL").succeeds(), "SHARED.o\nanswer.o\n");
    disk.run("lib80 PART=WHOLE<ANSWER>/E").succeeds();
    assert_has(&disk.run("lib80 PART/L").succeeds(), "Entry point(s):\n\nanswer");
    for objects in ["WHOLE", "ALONE,PART/S"] {
        disk.run(&format!("l80 {objects},PROG/N/E")).succeeds();
        assert_eq!(disk.run("./PROG.COM").succeeds(), " 42 \n");
    }
}

#[test]
fn gcc_links_with_our_archives() {
    let disk = Disk::with(&[("main.c", "int answer(void); int main(void) { return answer(); }")]);
    compile_c(&disk, "answer", "", "extern int half; int answer(void) { return 2 * half; }");
    compile_c(&disk, "a_name_too_long_for_a_header", "", "int half = 21;");
    disk.run("lib80 libmine.a=a_name_too_long_for_a_header.o,answer.o/E").succeeds();
    assert_eq!(disk.run("ar t libmine.a").succeeds(), "a_name_too_long_for_a_header.o\nanswer.o\n");
    disk.run("gcc main.c -L. -lmine").succeeds();
    disk.run("./a.out").fails_with(42);
}

#[test]
fn a_library_that_would_lose_a_module_is_kept() {
    let disk = with_modules();
    disk.run("lib80 FORLIB=ONE,TWO/E").succeeds();
    let whole = disk.read("FORLIB.REL");
    // By the default name, after a line that failed, and on purpose.
    let sessions = ["ONE/E\n", "FORLIB=FORLIB,TYPO\nONE\n/E\n", "FORLIB=FORLIB<ONE>/E\n"];
    for (keys, copy) in sessions.into_iter().zip(["FORLIB.REL.old", "FORLIB.REL.old-2", "FORLIB.REL.old-3"]) {
        let note = format!("the new FORLIB.REL lacks TWO, so the earlier one is kept as {copy}\n");
        assert_has(&disk.run_with_keys("lib80", keys).errors(), &note);
        assert_eq!(disk.read(copy), whole);
        assert_eq!(disk.run("lib80 FORLIB=ONE,TWO/E").errors(), "");
    }
}

#[test]
fn only_a_library_is_replaced() {
    let disk = compiled(HELLO);
    assemble(&disk, "ONE", "\tRET");
    compile_c(&disk, "work", "", "void work(void) {}");
    for (output, inputs) in [("ONE.MAC", "ONE"), ("MAIN.BAS", "ONE"), ("work.c", "work.o"), ("work.o", "work.o,SHARED")]
    {
        let earlier = disk.read(output);
        assert_has(&disk.run(&format!("lib80 {output}={inputs}/E")).fails_with(1), &format!("{output} is no library"));
        assert_eq!(disk.read(output), earlier);
    }
}

#[test]
fn a_library_that_is_not_saved_is_mentioned() {
    let disk = with_modules();
    assert_has(&disk.run("lib80 BOTH=ONE,TWO").fails_with(1), "there was no /E");
    assert_has(&disk.run("lib80 BOTH=/E").errors(), "nothing is saved");
}

#[test]
fn the_two_kinds_do_not_mix() {
    let disk = compiled(HELLO);
    assemble(&disk, "OLD", "\tRET");
    assert_has(&disk.run("lib80 MIXED=SHARED,OLD/E").fails_with(1), "need a library each");
    assert_eq!(disk.read("MIXED.REL"), None);
}
