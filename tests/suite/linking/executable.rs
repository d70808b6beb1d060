//! The files that the linker writes, as independent tools see them.

use std::fs;

use super::{HELLO, assemble, assert_has, compile_c, compiled, linked};
use crate::support::{Disk, Run};

#[test]
fn hello_world_is_small() {
    let disk = linked(HELLO);
    let size = |name| disk.read(name).unwrap().len();
    assert!(size("SHARED.COM") <= 4 << 10, "{}", size("SHARED.COM"));
    assert!(size("ALONE.COM") <= 64 << 10, "{}", size("ALONE.COM"));
}

#[test]
fn a_stand_alone_program_needs_no_file_and_no_environment() {
    let disk = compiled(HELLO);
    fs::create_dir(disk.path("empty")).unwrap();
    disk.run("l80 ALONE,empty/HELLO/N/E").succeeds();
    assert_eq!(fs::read_dir(disk.path("empty")).unwrap().count(), 1);
    let mut command = disk.command("./empty/HELLO.COM");
    command.env_clear().current_dir(disk.path("empty"));
    assert_eq!(Run::of(command, b"").unwrap().succeeds(), "Hello, world\n");
}

#[test]
fn the_same_source_gives_the_same_bytes_in_any_folder() {
    let source = "10 COMMON /A/ X:COMMON /B/ Y$\n20 PRINT SIN(X);Y$;VARPTR(Z)\n";
    let (first, second) = (linked(source), linked(source));
    for name in ["SHARED.COM", "ALONE.COM"] {
        assert!(first.read(name) == second.read(name), "{name} differs");
    }
    let builders_folder = env!("CARGO_MANIFEST_DIR").as_bytes();
    assert!(!l80::brun(abi::Target::default()).windows(builders_folder.len()).any(|window| window == builders_folder));
}

#[test]
#[ignore = "needs gdb"]
fn binutils_and_gdb_accept_every_kind_and_nothing_writable_is_executable() {
    let disk = linked("10 CALL COUNT(N%):PRINT N%\n");
    compile_c(
        &disk,
        "count",
        "",
        "int step = 2; static int total; void count(basic_integer *n) { *n = total += step; }",
    );
    disk.run("l80 SHARED,count,MIXED/N/E").succeeds();
    for name in ["SHARED.COM", "ALONE.COM", "MIXED.COM", "BRUN.COM"] {
        for tool in ["readelf --all --wide --enable-checks", "objdump -xd", "gdb -nx -batch"] {
            let run = disk.run(&format!("{tool} {name}"));
            run.succeeds();
            assert_eq!(run.errors(), "", "{tool} {name}");
        }
        let segments = disk.run(&format!("readelf --segments --wide {name}")).succeeds();
        assert!(
            segments.contains(" R E ") && segments.contains("GNU_STACK") && !segments.contains("RWE"),
            "{segments}"
        );
    }
}

#[test]
fn every_kind_of_program_runs_after_binutils_has_copied_it() {
    let disk = Disk::with(&[
        ("FIRST.BAS", "10 COMMON N%\n20 CALL COUNT(N%):CALL TWICE(N%):PRINT N%;:RUN \"LAST\"\n"),
        ("LAST.BAS", "10 CALL FRESH(N%):PRINT N%;:CHAIN \"HELLO\"\n"),
        ("HELLO.BAS", HELLO),
    ]);
    // One program has data, one has only zeros, and one has neither.
    compile_c(&disk, "count", "-g -fPIC", "int step = 20; void count(basic_integer *n) { *n = ++step; }");
    compile_c(&disk, "fresh", "-g", "static int total; void fresh(basic_integer *n) { *n = ++total; }");
    assemble(&disk, "TWICE", "TWICE::\tMOV A,M\n\tADD A\n\tMOV M,A\n\tRET");
    for (option, switch) in [("", ""), ("-g", ""), ("", "/O"), ("-g", "/O")] {
        for (name, routines) in [("FIRST", "count,TWICE,"), ("LAST", "fresh,"), ("HELLO", "")] {
            disk.run(&format!("bascom {option} ={name}{switch}")).succeeds();
            disk.run(&format!("l80 {name},{routines}{name}/N/E")).succeeds();
        }
        for copier in ["strip NAME -o", "install -s NAME", "objcopy --strip-debug NAME", "objcopy NAME"] {
            fs::create_dir(disk.path("bin")).unwrap();
            for name in ["FIRST.COM", "LAST.COM", "HELLO.COM", "BRUN.COM"] {
                let run = disk.run(&format!("{} bin/{name}", copier.replace("NAME", name)));
                assert!(run.status.success() && run.errors().is_empty(), "{copier}: {}", run.errors());
            }
            let mut command = disk.command("./bin/FIRST.COM");
            command.current_dir(disk.path("bin"));
            let output = Run::of(command, b"").unwrap().succeeds();
            assert_eq!(Vec::from_iter(output.split_whitespace()), ["42", "1", "Hello,", "world"], "{copier}");
            fs::remove_dir_all(disk.path("bin")).unwrap();
        }
    }
}

#[test]
fn debugging_information_is_kept_if_the_program_has_some() {
    let disk = compiled("10 CALL FIRST:CALL SECOND\n");
    compile_c(&disk, "one", "-g -ffunction-sections", "void dropped(void) {}\nvoid first(void) {}");
    compile_c(&disk, "two", "-g", "\n\nvoid second(void) {}");
    disk.run("l80 SHARED,one,two,PLAIN/N/E").succeeds();
    let sections = disk.run("readelf --sections PLAIN.COM").succeeds();
    assert!(!sections.contains(".debug") && !sections.contains(".symtab"), "{sections}");

    disk.write("nothing", [0]);
    disk.run("objcopy --add-section .debug_macinfo=nothing SHARED.REL").succeeds();
    disk.run("l80 SHARED,one,two,DEBUG/N/E").succeeds();
    let symbols = disk.run("nm DEBUG.COM").succeeds();
    for (function, line) in [("first", "one.c:3"), ("second", "two.c:4")] {
        let address = &symbols.lines().find(|entry| entry.ends_with(&format!("T {function}"))).unwrap()[..16];
        assert_has(&disk.run(&format!("addr2line -e DEBUG.COM {address}")).succeeds(), line);
    }
    disk.run("./DEBUG.COM").succeeds();
}

#[test]
fn only_a_program_that_calls_8080_code_carries_the_core() {
    let disk = compiled("10 CALL WORK\n");
    compile_c(&disk, "native", "", "void work(void) {}");
    assemble(&disk, "GUEST", "WORK::\tRET");
    let core = abi::Routine::UseZ80.signature().symbol;
    assert!(!disk.run("l80 ALONE,native/M/E").succeeds().contains(core));
    assert_has(&disk.run("l80 ALONE,GUEST/M/E").succeeds(), core);
}

#[test]
fn no_damaged_object_makes_the_linker_panic() {
    let disk = compiled("10 COMMON /POOL/ N%\n20 CALL WORK(N%)\n");
    compile_c(&disk, "work", "-O2 -fPIC", "extern int pool; int total; void work(void) { total += pool; }");
    assemble(&disk, "MORE", "\tCOMMON /POOL/\nX:\tDW 0\n\tCSEG\nY::\tDW X,Z##+1,Z\n\tDB HIGH Z\nZ2::\tRET");
    assemble(&disk, "LAST", "Z::\tRET");
    let inputs =
        ["SHARED.REL", "work.o", "MORE.REL", "LAST.REL"].map(|name| l80::Input::read(&disk.path(name)).unwrap());
    let link = |inputs| l80::link(abi::Target::default(), inputs, &l80::Surroundings::default());
    link(inputs.clone()).unwrap();
    for victim in 0..inputs.len() {
        let length = inputs[victim].bytes.len();
        let refused = (0..length).step_by(length / 120 + 1).filter(|&offset| {
            let mut damaged = inputs.clone();
            damaged[victim].bytes[offset] ^= 0xC3;
            link(damaged).is_err()
        });
        assert!(refused.count() > 0);
    }
}
