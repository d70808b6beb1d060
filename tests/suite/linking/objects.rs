//! The less usual things in native objects and archives: each either works, or is refused with its cause.

use super::{assemble, assert_has, compile_c, compiled, link_and_run};
use crate::support::Disk;

const SHOW: &str = "10 CALL WORK(N%):PRINT N%\n";
const ANSWER: &str = "void work(basic_integer *n) { *n = 42; }";

#[track_caller]
fn refusal(disk: &Disk, objects: &str) -> String {
    let message = disk.run(&format!("l80 SHARED,{objects},REFUSED/N/E")).fails_with(1);
    assert_eq!(disk.read("REFUSED.COM"), None);
    message
}

#[test]
fn a_common_symbol_gets_the_largest_size_and_alignment() {
    let disk = compiled(SHOW);
    let small = "char before[3], buffer[2], other[2]; int fill(void);
        void work(basic_integer *n) { other[1] = before[1] = 21; *n = fill(); *n += before[1] + other[1]; }";
    let large = "char buffer[64];
        int fill(void) { for (int i = 0; i < 64; i++) buffer[i] = 0; volatile long at = (long)buffer; return at % 256; }";
    for options in ["-fcommon", "-fcommon -mcmodel=medium -mlarge-data-threshold=1"] {
        compile_c(&disk, "small", options, small);
        compile_c(&disk, "large", options, large);
        compile_c(&disk, "strict", options, "char buffer[1] __attribute__((aligned(256)));");
        for objects in ["small,large,strict", "large,strict,small", "strict,small,large"] {
            assert_eq!(link_and_run(&disk, &format!("SHARED,{objects}")), " 42 \n", "{options} {objects}");
        }
    }
}

#[test]
fn a_real_definition_beats_a_common_symbol_and_that_a_weak_one() {
    let disk = compiled(SHOW);
    compile_c(&disk, "work", "-fcommon", "short value; void work(basic_integer *n) { *n = value; }");
    compile_c(&disk, "real", "", "short value = 42;");
    compile_c(&disk, "weak", "", "__attribute__((weak)) short value = 7;");
    compile_c(&disk, "tiny", "", "char value = 1;");
    disk.run("ar rcs all.a weak.o real.o").succeeds();
    for (objects, value) in [("work,real", 42), ("real,work", 42), ("weak,work", 0), ("work,all", 42)] {
        assert_eq!(disk.run(&format!("l80 SHARED,{objects},PROG/N/E")).errors(), "");
        assert_eq!(disk.run("./PROG.COM").succeeds(), format!(" {value} \n"), "{objects}");
    }
    assert_eq!(
        disk.run("l80 SHARED,work,tiny,PROG/N/E").errors(),
        "%tiny.o defines value with 1 bytes, but another object declares 2\n"
    );
}

#[test]
fn code_that_nothing_would_run_is_refused() {
    let disk = compiled(SHOW);
    let constructors = [".ctors", ".ctors.00101", ".init_array", ".init_array.5", ".preinit_array", ".init"];
    let destructors = [".dtors", ".dtors.00101", ".fini_array", ".fini"];
    for (kind, sections) in [("constructors", &constructors[..]), ("destructors", &destructors)] {
        for section in sections {
            compile_c(&disk, "work", "", &format!("{ANSWER} __attribute__((section(\"{section}\"))) void *p = work;"));
            assert_has(&refusal(&disk, "work"), &format!("work.o needs {kind} to be run ({section})"));
        }
    }
}

#[test]
fn every_other_need_is_named() {
    let disk = compiled(SHOW);
    for (source, need) in [
        ("__attribute__((destructor)) void work(void) {}", "destructors"),
        (
            "void work(int *n) { void inner(void) { ++*n; } void (*volatile f)(void) = inner; f(); }",
            "an executable stack",
        ),
        ("static void *pick(void) { return 0; } void work(void) __attribute__((ifunc(\"pick\")));", "a dynamic loader"),
        (
            "extern char __start_mine[] __attribute__((weak)); char *work(void) { return __start_mine; }",
            "the linker to mark",
        ),
        ("char page[1] __attribute__((aligned(8192))); void work(void) {}", "an alignment of 8192"),
        (r#"asm(".section .mine,\"awx\"; ret; .text"); void work(void) {}"#, "code that can be written to (.mine)"),
        (
            r#"asm(".section .mine,\"\"; .globl x; x: .long 1; .text"); extern int x; int work(void) { return x; }"#,
            "the address of x",
        ),
        (r#"void work(void) { asm(".word work"); }"#, "a relocation of type 12 for work"),
    ] {
        compile_c(&disk, "work", "", source);
        assert_has(&refusal(&disk, "work"), &format!("work.o needs {need}"));
    }
}

#[test]
fn every_code_model_works() {
    let disk = compiled(SHOW);
    let work = "static short table[4] = {1, 2, 3, 4}; extern short far; short twice(short); short (*call)(short) = twice;
        void work(basic_integer *n) { *n = call(table[*n + 2]++) + twice(far) + (call == twice) + \"0123\"[*n + 1] - '0'; }";
    for model in ["small", "medium -mlarge-data-threshold=1", "large"] {
        for position in ["-fno-pie", "-fpie", "-fPIC", "-fPIC -fno-plt"] {
            let options = format!("-O2 -mcmodel={model} {position}");
            compile_c(&disk, "work", &options, work);
            compile_c(&disk, "far", &options, "short far = 17; short twice(short n) { return 2 * n; }");
            assert_eq!(link_and_run(&disk, "SHARED,work,far"), " 42 \n", "{options}");
        }
    }
}

#[test]
fn the_advice_on_a_compilers_helpers_works() {
    let disk = compiled(SHOW);
    let helped = "volatile long bits = 0x3FFFFF; volatile __int128 wide = 100; volatile double real = 10;
        void work(basic_integer *n) { *n = __builtin_popcountl(bits) + wide / (wide / 10) + (__int128)real; }";
    compile_c(&disk, "work", "-O2", helped);
    let message = refusal(&disk, "work");
    assert_has(&message, "__popcountdi2 in work.o. The compiler's helpers are in libgcc.a");
    assert!(!message.contains("C library"), "{message}");
    let libgcc = disk.run(message.split('`').nth(1).unwrap()).succeeds();
    assert_eq!(link_and_run(&disk, &format!("SHARED,work,{}", libgcc.trim())), " 42 \n");
    assert_eq!(disk.run(&format!("bascom run MAIN.BAS work.o {libgcc}")).succeeds(), " 42 \n");

    let copies = "#include <string.h>\nvoid work(basic_integer *n) { char b[8]; memset(b, 42, *n + 2); *n = b[*n]; }";
    for (options, advice) in
        [("-fstack-protector-all", "-fno-stack-protector"), ("-O2 -fhosted -D_FORTIFY_SOURCE=2", "-U_FORTIFY_SOURCE")]
    {
        compile_c(&disk, "work", options, copies);
        assert_has(&refusal(&disk, "work"), &format!("Compile with {advice}"));
        compile_c(&disk, "work", &format!("{options} {advice}"), copies);
        assert_eq!(link_and_run(&disk, "SHARED,work"), " 42 \n");
    }
}

#[test]
fn an_object_without_machine_code_is_refused_with_advice_that_works() {
    let disk = compiled(SHOW);
    compile_c(&disk, "work", "-flto", ANSWER);
    disk.write("clang.o", b"BC\xC0\xDE\x35\x14\0\0");
    disk.run("ar rcS lto.a work.o").succeeds();
    for (objects, name) in [("work", "work.o"), ("lto/S", "lto.a(work.o)"), ("clang", "clang.o")] {
        let message = refusal(&disk, objects);
        assert_has(&message, &format!("{name} needs its code to be compiled at link time"));
        assert_has(&message, "compile with -fno-lto");
    }
    for options in ["-flto -fno-lto", "-flto -ffat-lto-objects"] {
        compile_c(&disk, "work", options, ANSWER);
        assert_eq!(link_and_run(&disk, "SHARED,work"), " 42 \n");
    }
}

#[test]
fn a_thin_archive_leads_to_its_members() {
    let disk = compiled(SHOW);
    compile_c(&disk, "work", "", ANSWER);
    std::fs::create_dir(disk.path("lib")).unwrap();
    disk.run("ar rcs --thin lib/thin.a work.o").succeeds();
    disk.run("lib80 WHOLE=./lib/thin.a/E").succeeds();
    assert_eq!(link_and_run(&disk, "SHARED,./lib/thin.a"), " 42 \n");
    std::fs::remove_file(disk.path("work.o")).unwrap();
    assert_eq!(link_and_run(&disk, "SHARED,WHOLE"), " 42 \n");
    assert_has(&refusal(&disk, "./lib/thin.a"), "thin.a(../work.o) is no usable object file: there is no file");
}

#[test]
fn a_member_that_is_no_object_is_not_passed_over() {
    let disk = compiled(SHOW);
    assemble(&disk, "WORK", "WORK::\tRET");
    disk.run("ar rc mixed.a WORK.REL").succeeds();
    assert_has(&refusal(&disk, "mixed"), "mixed.a(WORK.REL) is no usable object file");
    assert_has(&disk.run("lib80 mixed.a=mixed.a,SHARED/E").fails_with(1), "mixed.a(WORK.REL)");
}

#[test]
fn a_call_that_could_mean_two_routines_gets_a_warning() {
    let disk = compiled(SHOW);
    compile_c(&disk, "small", "", ANSWER);
    compile_c(&disk, "capital", "", "void Work(void) {}");
    assemble(&disk, "GUEST", "WORK::\tRET");
    for objects in ["small,capital", "GUEST,small"] {
        assert_eq!(disk.run(&format!("l80 SHARED,{objects},PROG/N/E")).errors(), "%Mult. Def. Global WORK\n");
        assert_eq!(disk.run("./PROG.COM").succeeds(), " 42 \n");
    }
}

#[test]
fn debugging_information_that_is_left_out_gets_a_warning() {
    let disk = compiled(SHOW);
    compile_c(&disk, "work", "-g3 -gz", ANSWER);
    assert_eq!(disk.run("l80 SHARED,work,PROG/N/E").errors(), "");
    assert_has(&disk.run("bascom build -g MAIN.BAS work.o").errors(), "work.o has compressed debugging information");
}
