//! Programs on machines that differ from ours: an old processor, a `noexec` mount, a kernel that runs nothing from memory.

use super::{HELLO, assert_has, linked};
use crate::support::{Disk, Run, tools_folder};

const ROUNDS: &str = "10 PRINT INT(RND(1)*0+7.5)\n";
const TOO_OLD: &str = "This processor is too old: BASIC programs need x86-64-v2 (SSE4.2 and POPCNT)\n";

/// Runs a script in namespaces of its own, so that its mounts and settings touch nothing else.
fn apart(disk: &Disk, script: &str) -> Run {
    disk.write("script", script);
    disk.run("unshare --pid --fork --mount-proc sh -e script")
}

#[test]
#[ignore = "needs qemu"]
fn an_old_processor_is_named() {
    let disk = linked(ROUNDS);
    for program in ["SHARED.COM", "ALONE.COM"] {
        for processor in ["qemu64", "kvm64", "core2duo", "phenom", "Penryn", "Nehalem,-popcnt"] {
            let message = disk.run(&format!("qemu-x86_64 -cpu {processor} {program}")).fails_with(1);
            assert!(message.ends_with(TOO_OLD), "{processor}: {message}");
        }
        assert_eq!(disk.run(&format!("qemu-x86_64 -cpu Nehalem {program}")).succeeds(), " 7 \n");
    }
}

#[test]
#[ignore = "needs qemu"]
fn the_tools_work_on_an_old_processor_and_say_why_programs_do_not() {
    // qemu leaves a new program to the real processor, so this library hands it back to qemu.
    let emulate = r#"#include <stdlib.h>
        #include <unistd.h>
        int execvp(const char *path, char *const arguments[]) {
            unsetenv("LD_PRELOAD");
            return execl("/usr/bin/env", "env", "qemu-x86_64", "-cpu", "qemu64", path, NULL);
        }
        int posix_spawnp(pid_t *child, const char *path) {
            if (!(*child = fork())) _exit(execvp(path, environ));
            return 0;
        }"#;
    let disk = Disk::with(&[("MAIN.BAS", ROUNDS), ("SUB.MAC", "SUB::\tRET\n\tEND\n"), ("emulate.c", emulate)]);
    disk.run("gcc -D_GNU_SOURCE -shared -fPIC emulate.c -o emulate.so").succeeds();
    let tools = tools_folder().display();
    let run = |command| disk.run(&format!("qemu-x86_64 -cpu qemu64 -E LD_PRELOAD=./emulate.so {tools}/{command}"));
    for command in ["bascom =MAIN", "m80 =SUB/C", "cref80 =SUB", "lib80 ALL=SUB/E", "l80 MAIN,ALL,MAIN/N/E"] {
        run(command).succeeds();
    }
    assert_eq!(disk.run("./MAIN.COM").succeeds(), " 7 \n");
    for command in ["bascom run MAIN.BAS", "l80 MAIN/G", "mbasic"] {
        assert_has(&run(command).fails_with(1), TOO_OLD);
    }
}

#[test]
#[ignore = "needs root"]
fn as_root_a_noexec_mount_is_named() {
    let disk = linked(HELLO);
    let mount = "mkdir -p barred; mount -t tmpfs -o noexec none barred; cp *.COM MAIN.BAS barred; cd barred\n";
    for (source, switches) in [("CHAIN \"SHARED\"", ""), ("RUN \"ALONE\"", ""), ("RUN \"ALONE\"", "/O")] {
        disk.write("bin/FIRST.BAS", format!("10 {source}\n"));
        disk.run(&format!("bascom FIRST=./bin/FIRST.BAS{switches}")).succeeds();
        disk.run("l80 FIRST,bin/FIRST/N/E").succeeds();
        let message = apart(&disk, &format!("{mount} ../bin/FIRST.COM")).fails_with(1);
        assert_has(&message, "The next program lies where no code may run (a noexec mount)");
    }
    let script = format!("{mount} cp SHARED.COM MAIN.COM; echo '10 CHAIN \"MAIN\"' >GO.BAS; mbasic GO.BAS");
    assert_has(&apart(&disk, &script).succeeds(), "Hello, world\n");
    let message = apart(&disk, &format!("{mount} rm ../BRUN.COM; ../SHARED.COM")).fails_with(1);
    assert_has(&message, "BRUN.COM lies where no code may run (a noexec mount)");
}

#[test]
fn a_lack_of_memory_is_not_blamed_on_brun() {
    let disk = linked(HELLO);
    let limit = l80::brun(abi::Target::default()).len() / 2;
    assert_eq!(
        disk.run(&format!("prlimit --as={limit} ./SHARED.COM")).fails_with(1),
        "BRUN.COM cannot be loaded: out of memory\n"
    );
}

#[test]
#[ignore = "needs root and Linux 6.3"]
fn as_root_programs_run_whatever_the_kernel_lets_files_in_memory_do() {
    let disk = linked(HELLO);
    disk.write("FIRST.BAS", "10 A$=\"MA\":CHAIN A$+\"IN\"\n");
    disk.write("keys", "PRINT 6*7\nRUN \"FIRST\"\n");
    // The setting belongs to the namespace of processes.
    let with_setting = |level, script| {
        apart(&disk, &format!("echo {level} >/proc/sys/vm/memfd_noexec; mkdir -p temp; export TMPDIR=temp\n{script}"))
    };
    let barred = "mount -t tmpfs -o noexec none temp; bascom run MAIN.BAS";
    assert_eq!(with_setting(1, barred).succeeds(), "Hello, world\n");
    assert_has(&with_setting(2, barred).fails_with(1), "vm.memfd_noexec lets no program run from memory");
    for level in [1, 2] {
        let output = with_setting(level, "bascom run FIRST.BAS; l80 SHARED/G; mbasic <keys; rmdir temp").succeeds();
        assert!(output.matches("Hello, world").count() == 3 && output.contains(" 42 "), "{output}");
    }
}
