//! How a program finds BRUN, and what happens when the two do not match.

use std::fs;
use std::mem::offset_of;

use abi::image::Header;

use super::{HELLO, assert_has, compiled, linked};
use crate::support::{Disk, Run};

const SLOTS: usize = Header::OFFSET + offset_of!(Header, slots);
const VERSION: usize = Header::OFFSET + offset_of!(Header, version);
const FINGERPRINT: usize = Header::OFFSET + offset_of!(Header, fingerprint);

fn field(disk: &Disk, file: &str, offset: usize) -> u32 {
    u32::from_le_bytes(*disk.read(file).unwrap()[offset..].first_chunk().unwrap())
}

fn set_field(disk: &Disk, file: &str, offset: usize, value: u32) {
    let mut bytes = disk.read(file).unwrap();
    bytes[offset..][..4].copy_from_slice(&value.to_le_bytes());
    disk.write(file, bytes);
}

fn move_file(disk: &Disk, from: &str, to: &str) {
    fs::create_dir_all(disk.path(to).parent().unwrap()).unwrap();
    fs::rename(disk.path(from), disk.path(to)).unwrap();
}

#[test]
fn a_missing_brun_is_named_with_the_remedy() {
    let disk = linked(HELLO);
    fs::remove_file(disk.path("BRUN.COM")).unwrap();
    let message = disk.run("./SHARED.COM").fails_with(1);
    assert!(message.starts_with("BRUN.COM not found") && message.contains("link the program again"), "{message}");
}

#[test]
fn a_damaged_brun_is_refused_and_the_next_link_replaces_it() {
    let disk = linked(HELLO);
    let cp_m = b"\xC3\x00\x40 an 8080 program".to_vec();
    for damaged in [Vec::new(), l80::BRUN[..5000].to_vec(), disk.read("ALONE.COM").unwrap(), cp_m.clone()] {
        disk.write("BRUN.COM", damaged);
        assert_has(&disk.run("./SHARED.COM").fails_with(1), "BRUN.COM is damaged");
        disk.run("l80 SHARED,SHARED/N/E").succeeds();
        assert_eq!(disk.run("./SHARED.COM").succeeds(), "Hello, world\n");
    }
    assert_eq!(disk.read("BRUN.COM.8080"), Some(cp_m));
}

#[test]
fn a_program_runs_on_any_table_that_is_long_enough() {
    let disk = linked(HELLO);
    let needed = field(&disk, "SHARED.COM", SLOTS);
    assert!(needed < field(&disk, "BRUN.COM", SLOTS));
    assert_eq!(disk.run("./SHARED.COM").succeeds(), "Hello, world\n");
    set_field(&disk, "BRUN.COM", SLOTS, needed);
    assert_eq!(disk.run("./SHARED.COM").succeeds(), "Hello, world\n");
    set_field(&disk, "BRUN.COM", SLOTS, needed - 1);
    assert_has(&disk.run("./SHARED.COM").fails_with(1), "BRUN.COM is too old");
}

#[test]
fn a_table_with_other_routines_is_refused_at_the_start_and_at_a_chain() {
    let disk = linked(HELLO);
    set_field(&disk, "SHARED.COM", FINGERPRINT, !field(&disk, "SHARED.COM", FINGERPRINT));
    assert_has(&disk.run("./SHARED.COM").fails_with(1), "BRUN.COM is too old");
    disk.write("FIRST.BAS", "10 CHAIN \"SHARED\"\n");
    disk.run("bascom =FIRST").succeeds();
    disk.run("l80 FIRST,FIRST/N/E").succeeds();
    assert_has(&disk.run("./FIRST.COM").fails_with(1), "BRUN");
}

#[test]
fn a_newer_brun_is_kept_and_an_older_one_replaced() {
    let disk = linked(HELLO);
    let ours = field(&disk, "BRUN.COM", VERSION);
    for (found, left) in [(ours + 1, ours + 1), (ours - 1, ours)] {
        set_field(&disk, "BRUN.COM", VERSION, found);
        assert_eq!(disk.run("./SHARED.COM").succeeds(), "Hello, world\n");
        disk.run("l80 SHARED,SHARED/N/E").succeeds();
        assert_eq!(field(&disk, "BRUN.COM", VERSION), left);
    }
}

#[test]
fn a_stripped_brun_is_kept() {
    let disk = linked(HELLO);
    disk.run("strip BRUN.COM").succeeds();
    disk.run("l80 SHARED,SHARED/N/E").succeeds();
    assert!(disk.read("BRUN.COM").unwrap().len() < l80::BRUN.len());
}

#[test]
fn files_in_the_former_layout_are_to_be_linked_again() {
    let disk = linked("10 CHAIN \"OLD\"\n");
    let outdate = |from: &str, to| {
        let mut bytes = disk.read(from).unwrap();
        bytes.drain(Header::OUTDATED_OFFSET..Header::OFFSET);
        disk.write(to, bytes);
    };
    outdate("SHARED.COM", "OLD.COM");
    assert_has(&disk.run("./SHARED.COM").fails_with(1), "from an older l80: link it again");
    outdate("BRUN.COM", "BRUN.COM");
    assert_has(&disk.run("./SHARED.COM").fails_with(1), "BRUN.COM is too old");
    assert_has(&disk.run("l80 SHARED,SHARED/N/E").errors(), "link its other programs again");
    assert!(disk.read("BRUN.COM").unwrap() == l80::BRUN);
}

#[test]
fn brun_is_found_beside_the_program_and_in_the_current_folder() {
    let disk = compiled(HELLO);
    fs::create_dir(disk.path("bin")).unwrap();
    disk.run("l80 SHARED,bin/HELLO/N/E").succeeds();
    assert_eq!(disk.read("BRUN.COM"), None);
    assert_eq!(disk.run("./bin/HELLO.COM").succeeds(), "Hello, world\n");
    move_file(&disk, "bin/BRUN.COM", "BRUN.COM");
    disk.write("bin/BRUN.COM", "no runtime, so the search goes on");
    assert_eq!(disk.run("./bin/HELLO.COM").succeeds(), "Hello, world\n");
}

#[test]
fn bcload_can_name_a_folder() {
    let disk = linked(HELLO);
    move_file(&disk, "BRUN.COM", "lib/BRUN.COM");
    disk.write("BCLOAD", format!("+4000\r\n{}\r\n\x1A", disk.path("lib").display()));
    disk.run("l80 SHARED,SHARED/N/E").succeeds();
    assert_eq!(disk.read("BRUN.COM"), None);
    assert_eq!(disk.run("./SHARED.COM").succeeds(), "Hello, world\n");
}

#[test]
fn bcload_can_name_a_drive_that_is_mapped_at_run_time() {
    let disk = compiled(HELLO);
    disk.write("BCLOAD", "+4000\nb:\n");
    disk.run("l80 SHARED,SHARED/N/E").succeeds();
    move_file(&disk, "BRUN.COM", "floppy/BRUN.COM");
    disk.run("./SHARED.COM").fails_with(1);
    let mut command = disk.command("./SHARED.COM");
    command.env("BASCOM_DRIVE_B", "floppy");
    assert_eq!(Run::of(command, b"").unwrap().succeeds(), "Hello, world\n");
}

#[test]
fn a_program_cannot_take_the_name_of_its_runtime() {
    let disk = linked(HELLO);
    assert_has(&disk.run("l80 SHARED,BRUN/N/E").fails_with(2), "cannot be named BRUN.COM");
    assert!(disk.read("BRUN.COM").unwrap() == l80::BRUN);
}
