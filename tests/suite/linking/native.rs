//! Routines from gcc and rustc.

use super::{assemble, assert_has, compile_c, compiled, link_and_run};
use crate::support::project_path;

#[test]
fn the_sample_runs_however_it_is_compiled() {
    let read = |name| std::fs::read_to_string(project_path("samples/native").join(name)).unwrap();
    let disk = compiled(&read("CHECKSUM.BAS"));
    let expected = "3421780262 123456789\n3885672898 HELLO, WORLD\n1095738169 THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG\n\
                    C has seen 3 texts of 64 characters in all.\n";
    for options in ["-O0 -fno-pie", "-O2 -fPIC -fno-plt -ffunction-sections -g", "-O3 -fpie"] {
        compile_c(&disk, "crc", &format!("-I. {options}"), &read("crc.c"));
        assert_eq!(link_and_run(&disk, "SHARED,crc"), expected, "{options}");
        assert_eq!(link_and_run(&disk, "crc.o,ALONE"), expected, "{options}");
    }
}

#[test]
fn the_header_converts_numbers_both_ways() {
    let disk = compiled(
        "10 FOR I%=1 TO 6:READ X#:X!=X#:CALL SCALE(X!,X#):PRINT X!;X#:NEXT\n\
         20 DATA 0,1,-2.5,8388607.5,1D38,3D-39\n",
    );
    let scale = "void scale(basic_single *x, basic_double *y) {
        basic_set_single(x, basic_get_double(y) * -4);
        basic_set_double(y, basic_get_single(x) < -1e30 ? 1e-300 : basic_get_single(x) / 8);
    }";
    compile_c(&disk, "scale", "-O2", scale);
    let output = link_and_run(&disk, "SHARED,scale");
    let lines: Vec<_> = output.lines().collect();
    assert_eq!(lines[..5], [" 0  0 ", "-4 -.5 ", " 10  1.25 ", "-3.35544E+07 -4194303.75 ", "-1.70141E+38  0 "]);
    assert!(lines[5].starts_with("-1.2E-38  0"), "{output}");
}

#[test]
fn routines_have_their_own_data_and_the_memory_functions() {
    let disk = compiled("10 FOR I=1 TO 3:CALL NEXTONE(N%):PRINT N%;:NEXT\n");
    let source = "int first = 40, shared; static char big[1 << 20]; volatile unsigned long size = sizeof big;
        void NextOne(basic_integer *n) { *n = first + big[size - 1]; __builtin_memset(big, ++shared, size); }";
    compile_c(&disk, "next", "-O2 -fcommon", source);
    assert_eq!(link_and_run(&disk, "SHARED,next").trim_end(), " 40  41  42");
}

#[test]
fn an_archive_gives_only_what_is_wanted_wherever_it_stands() {
    let disk = compiled("10 CALL OUTER(N%):PRINT N%\n");
    compile_c(&disk, "inner", "", "int inner(void) { return 7; }");
    compile_c(&disk, "spare", "", "void puts(void); __attribute__((constructor)) void spare(void) { puts(); }");
    compile_c(&disk, "outer", "", "int inner(void); void outer(basic_integer *n) { *n = 6 * inner(); }");
    disk.run("ar rc libmine.a inner.o spare.o outer.o").succeeds();
    for objects in ["SHARED,libmine", "libmine.a,SHARED", "SHARED,libmine/S"] {
        assert_eq!(link_and_run(&disk, objects), " 42 \n", "{objects}");
    }
}

#[test]
fn a_rust_library_links() {
    let disk = compiled(
        "10 DIM T%(3):FOR I=0 TO 3:READ T%(I):NEXT:CALL SORT(T%(0))\n20 FOR I=0 TO 3:PRINT T%(I);:NEXT:DATA 5,-1,9,2\n",
    );
    let source = r#"#![no_std]
        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }
        #[unsafe(no_mangle)]
        unsafe extern "C" fn sort(table: *mut [i16; 4]) {
            let mut copy = table.read_unaligned();
            copy.sort_unstable();
            table.write_unaligned(copy);
        }"#;
    disk.write("sort.rs", source);
    disk.run("rustc -O --crate-type staticlib -C panic=abort sort.rs").succeeds();
    assert_eq!(link_and_run(&disk, "SHARED,libsort").trim_end(), "-1  2  5  9");
}

#[test]
fn c_and_8080_routines_share_a_common_block() {
    let disk = compiled("10 COMMON /POOL/ A%,B%\n20 CALL OLD:CALL NEWER:PRINT A%;B%\n");
    assemble(&disk, "OLD", "\tCOMMON /POOL/\nFIRST:\tDS 2\n\tCSEG\nOLD::\tLXI H,21\n\tSHLD FIRST\n\tRET");
    compile_c(&disk, "newer", "", "extern basic_integer Pool[2]; void newer(void) { Pool[1] = 2 * Pool[0]; }");
    for objects in ["SHARED,OLD,newer", "OLD,newer,SHARED", "/P:4000/D:8000,OLD,ALONE,newer"] {
        assert_eq!(link_and_run(&disk, objects), " 21  42 \n", "{objects}");
    }
}

#[test]
fn what_a_routine_cannot_have_is_named() {
    let disk = compiled("10 CALL WORK\n");
    for (source, message) in [
        ("int puts(const char *); void work(void) { puts(\"\"); }", "puts in work.o. There is no C library"),
        ("__thread int counter; void work(void) { counter++; }", "work.o needs thread-local storage for counter"),
        ("__attribute__((constructor)) void work(void) {}", "work.o needs constructors"),
        ("char vast[1 << 30]; void work(void) { vast[0]++; }", "?Out of memory"),
    ] {
        compile_c(&disk, "work", "", source);
        assert_has(&disk.run("l80 SHARED,work,PROG/N/E").fails_with(1), message);
        assert_eq!(disk.read("PROG.COM"), None);
    }
    assert_has(&disk.run("l80 work,PROG/N/E").fails_with(1), "routines need a BASIC program");
}

#[test]
fn of_two_definitions_a_strong_one_and_then_the_first_stays() {
    let disk = compiled("10 CALL WHICH(N%):PRINT N%\n");
    for (name, attribute, value) in [("weak", "__attribute__((weak))", 1), ("two", "", 2), ("three", "", 3)] {
        compile_c(&disk, name, "", &format!("{attribute} void which(basic_integer *n) {{ *n = {value}; }}"));
    }
    assert_eq!(disk.run("l80 SHARED,weak,two,three,PROG/N/E").errors(), "%Mult. Def. Global which\n");
    assert_eq!(disk.run("./PROG.COM").succeeds(), " 2 \n");
}

#[test]
fn a_second_copy_of_a_common_block_is_refused() {
    let disk = compiled("10 COMMON /POOL/ N%\n20 CALL WORK\n");
    for options in ["", "-fcommon"] {
        compile_c(&disk, "work", options, "basic_integer pool; void work(void) { pool = 1; }");
        assert_has(&disk.run("l80 SHARED,work,PROG/N/E").fails_with(1), "work.o defines pool, which is a COMMON block");
    }
}
