//! What a process inherits from its parent: the time zone, ignored signals and the mode of its streams.

use std::io::{self, Read, Write};
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use rustix::fs::{OFlags, fcntl_setfl};

use crate::support::{Disk, Run};

fn with_clock() -> Disk {
    let disk = Disk::with(&[("CLOCK.BAS", "10 PRINT TIME$\n")]);
    disk.run("bascom build --dialect gw CLOCK.BAS -o clock").succeeds();
    disk
}

fn in_zone(disk: &Disk, command: &str, zone: &str) -> Run {
    let mut command = disk.command(command);
    command.env("TZ", zone).env("TZDIR", disk.path("zones"));
    Run::of(command, b"").unwrap()
}

/// A zone file with no rule at its end: 5 3/4 hours ahead since 1970, with one leap second.
fn zone_file() -> Vec<u8> {
    let words = |words: &[i32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    let (counts, change, leap) = (words(&[0, 0, 1, 1, 1, 4]), words(&[0]), words(&[78_796_800, 1]));
    [&b"TZif"[..], &[0; 16], &counts, &change, &[0], &words(&[20_700]), b"\0\0NPT\0", &leap].concat()
}

#[test]
fn the_clock_agrees_with_the_c_library() {
    let disk = with_clock();
    disk.write("zones/Far/Away", zone_file());
    let path = disk.path("zones/Far/Away");
    let rules = ["CET-1CEST", ":EST5", "<+0330>-3:30", "IST-2IDT,M3.4.4/26,M10.5.0", "AAA3BBB,M10.1.0/-1,M3.3.0"];
    for zone in rules.into_iter().chain(["", "UTC", "Far/Away", ":Far/Away", path.to_str().unwrap()]) {
        // A second may begin between the two readings, but not every time.
        let agrees = (0..10).any(|_| {
            let (ours, theirs) = (in_zone(&disk, "./clock", zone), in_zone(&disk, "date +%T", zone));
            assert_eq!(ours.errors(), "", "TZ={zone}");
            ours.succeeds() == theirs.succeeds()
        });
        assert!(agrees, "TZ={zone}");
    }
}

#[test]
fn a_zone_that_cannot_be_understood_is_reported() {
    let disk = with_clock();
    disk.write("zones/Damaged", &zone_file()[..50]);
    for zone in ["Nowhere/Land", "Damaged", "CET-1CEST,M99"] {
        let run = in_zone(&disk, "./clock", zone);
        assert_eq!(run.succeeds().len(), "00:00:00\n".len());
        assert_eq!(run.errors(), "warning: TZ gives no time zone that can be read, so the clock shows UTC\n");
    }
}

#[test]
fn children_can_be_waited_for_though_their_signal_was_ignored() {
    let disk = Disk::with(&[("A.BAS", "10 INPUT F$:CHAIN F$\n"), ("B.BAS", "10 PRINT 6*7\n")]);
    for (command, keys) in [("bascom run --dialect mbasic A.BAS", "B\n"), ("mbasic", "PRINT 6*7\nSYSTEM\n")] {
        let output = disk.run_with_keys(&format!("env --ignore-signal=CHLD {command}"), keys).succeeds();
        assert!(output.contains(" 42 \n"), "{output}");
    }
}

/// Long enough for a tool to find its stream not ready.
const DELAY: Duration = Duration::from_millis(300);

#[test]
fn a_tool_waits_for_a_slow_reader_of_a_non_blocking_pipe() {
    let text: String = (1..9000).map(|line| format!("{line} V{line}=V{}\n", line - 1)).collect();
    let disk = Disk::with(&[("P.BAS", text)]);
    let expected = disk.run("bascom xref P.BAS").succeeds();
    assert!(expected.len() > 1 << 16);

    let (mut reader, writer) = io::pipe().unwrap();
    fcntl_setfl(&writer, OFlags::NONBLOCK).unwrap();
    let mut child = disk.command("bascom xref P.BAS").stdout(writer).spawn().unwrap();
    let mut output = vec![0];
    reader.read_exact(&mut output).unwrap();
    sleep(DELAY);
    reader.read_to_end(&mut output).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(output == expected.as_bytes());
}

#[test]
fn a_tool_waits_for_a_slow_writer_of_a_non_blocking_pipe() {
    let disk = Disk::with(&[("T.MAC", " END\n")]);
    let (reader, mut writer) = io::pipe().unwrap();
    fcntl_setfl(&reader, OFlags::NONBLOCK).unwrap();
    let mut child = disk.command("m80").stdin(reader).stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    sleep(DELAY);
    writer.write_all(b"=T\n").unwrap();
    drop(writer);
    assert!(child.wait_with_output().unwrap().status.success());
    assert!(disk.read("T.REL").is_some());
}
