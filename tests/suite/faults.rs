//! Whatever goes wrong, an object, a library or an executable is whole or as it was, and nothing else is left.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use rustix::process::{Signal, geteuid};

use crate::support::{Disk, Run, tools_folder};

/// Each command, and what it writes. Later ones read what earlier ones wrote.
const STEPS: [(&str, &str); 7] = [
    ("bascom =MAIN", "MAIN.REL"),
    ("m80 =SUB", "SUB.REL"),
    ("lib80 OLD=SUB/E", "OLD.REL"),
    ("lib80 NATIVE=MAIN/E", "NATIVE.REL"),
    ("l80 SUB,CPM/N/E", "CPM.COM"),
    ("l80 MAIN,OLD/S,MAIN/N/E", "MAIN.COM"),
    ("bascom build MAIN.BAS SUB.MAC -o alone", "alone"),
];

fn sources() -> Disk {
    let main = "10 COMMON /A/ X:COMMON /B/ Y$:DIM Z(9)\n20 FOR I=0 TO 9:GOSUB 40:NEXT\n\
        30 CALL SEVEN(N%):PRINT N%;Y$:END\n40 Z(I)=SIN(I)+X:RETURN\n";
    Disk::with(&[("MAIN.BAS", main), ("SUB.MAC", "SEVEN::\tMVI M,7\n\tRET\n\tDS 200,1\n\tEND SEVEN\n")])
}

fn built() -> Disk {
    let disk = sources();
    for (command, _) in STEPS {
        disk.run(command).succeeds();
    }
    disk
}

fn contents(disk: &Disk) -> BTreeMap<String, Option<Vec<u8>>> {
    disk.names().into_iter().map(|name| (name.clone(), disk.read(&name))).collect()
}

/// Lets `fail` spoil each step, first with its output in place and then without.
fn assert_nothing_changes(fail: impl Fn(&Disk, &str, &str)) {
    let disk = built();
    for (command, output) in STEPS.into_iter().rev() {
        for is_there in [true, false] {
            if !is_there {
                fs::remove_file(disk.path(output)).unwrap();
            }
            let before = contents(&disk);
            fail(&disk, command, output);
            assert!(contents(&disk) == before, "`{command}` left {:?}", disk.names());
        }
    }
}

/// Past 100 bytes, the kernel kills the writer in the midst of its file; or fails the write, as a full disk does.
const SMALL_DISK: &str = "prlimit --core=0 --fsize=100";

#[test]
fn a_kill_in_mid_write_changes_nothing() {
    assert_nothing_changes(|disk, command, _| {
        assert_eq!(disk.run(&format!("{SMALL_DISK} {command}")).status.signal(), Some(Signal::XFSZ.as_raw()));
    });
}

#[test]
fn a_disk_that_fills_changes_nothing() {
    assert_nothing_changes(|disk, command, output| {
        let errors = disk.run(&format!("env --ignore-signal=XFSZ {SMALL_DISK} {command}")).fails_with(1);
        assert!(errors.contains(&format!("cannot write {output}: File too large")), "{errors}");
    });
}

#[test]
fn a_full_device_is_named() {
    let disk = built();
    for (command, output) in STEPS.into_iter().rev() {
        fs::remove_file(disk.path(output)).unwrap();
        symlink("/dev/full", disk.path(output)).unwrap();
        let errors = disk.run(command).fails_with(1);
        assert!(errors.contains(&format!("cannot write {output}: No space left on device")), "{errors}");
    }
}

#[test]
fn a_read_only_folder_changes_nothing() {
    // Root may write anywhere, until it gives up the capability.
    let as_anybody = if geteuid().is_root() { "setpriv --bounding-set=-dac_override --inh-caps=-all" } else { "" };
    assert_nothing_changes(|disk, command, output| {
        let set_mode = |mode| fs::set_permissions(disk.path(""), Permissions::from_mode(mode)).unwrap();
        set_mode(0o555);
        let run = disk.run(&format!("{as_anybody} {command}"));
        set_mode(0o755);
        assert!(run.fails_with(1).contains(&format!("cannot write {output}: Permission denied")), "{}", run.errors());
    });
}

#[test]
fn a_closed_pipe_stops_no_tool() {
    let disk = sources();
    for (command, _) in STEPS {
        let (_, closed) = io::pipe().unwrap();
        let status =
            disk.command(command).stdin(Stdio::null()).stdout(closed.try_clone().unwrap()).stderr(closed).status();
        assert!(status.unwrap().success(), "{command}");
    }
    assert!(contents(&disk) == contents(&built()));
}

#[test]
fn output_that_is_lost_is_a_failure() {
    let disk = built();
    for line in ["bascom list MAIN", "bascom ,TTY:=MAIN", "m80 ,TTY:=SUB", "lib80 OLD/L"] {
        let mut command = disk.command(line);
        let output = command.stdin(Stdio::null()).stdout(fs::File::create("/dev/full").unwrap()).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && errors.contains("No space left on device"), "{line}: {errors}");
    }
}

#[test]
fn builds_at_the_same_time_give_what_one_gives() {
    let disk = sources();
    for (command, _) in STEPS {
        std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(|| disk.run(command).succeeds())));
    }
    assert!(contents(&disk) == contents(&built()));
    assert_eq!(disk.run("./MAIN.COM").succeeds(), " 7 \n");
}

#[test]
fn the_bytes_depend_on_neither_folder_nor_cores_nor_environment() {
    let (usual, other) = (sources(), sources());
    // Long enough to be cut into many regions.
    let long: String =
        (1..400).map(|line| format!("{line} A{}=A{}+{line}:IF A1>9 THEN PRINT A2\n", line % 9, line % 7)).collect();
    usual.write("LONG.BAS", &long);
    other.write("LONG.BAS", &long);
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let one_core = status.split_once("Cpus_allowed_list:\t").unwrap().1.split(['-', ',', '\n']).next().unwrap();
    for line in STEPS.map(|(command, _)| command).into_iter().chain(["bascom build LONG.BAS"]) {
        usual.run(line).succeeds();
        let mut command = Command::new("/usr/bin/taskset");
        command.args(["--cpu-list", one_core]).args(line.split(' ')).current_dir(other.path(""));
        command.env_clear().env("PATH", tools_folder()).env("TZ", "Pacific/Apia");
        Run::of(command, b"").unwrap().succeeds();
    }
    assert!(contents(&usual) == contents(&other));
}

#[test]
fn a_running_program_has_no_memory_that_is_both_writable_and_executable() {
    let program = "10 OPEN \"I\",1,\"/proc/self/maps\":WHILE NOT EOF(1):LINE INPUT #1,A$:PRINT A$:WEND\n";
    let disk = Disk::with(&[("MAPS.BAS", program), ("FIRST.BAS", "10 CHAIN \"MAPS\"\n")]);
    disk.run("bascom build MAPS.BAS -o alone").succeeds();
    for command in ["./alone", "bascom run FIRST.BAS"] {
        let maps = disk.run(command).succeeds();
        assert!(maps.contains(" r-xp ") && !maps.contains("wx"), "{maps}");
    }
}
