//! How a program finds BRUN, and what happens when the two do not match.

use std::fs;
use std::mem::offset_of;

use abi::image::Header;
use object::{Object, ObjectSection, ObjectSymbol};

use super::{HELLO, assert_has, compiled, linked};
use crate::support::{Disk, Run};

/// Makes a linked file look like the work of a version with another ABI, and returns its bytes.
fn change_abi(disk: &Disk, file: &str, change: u8) -> Vec<u8> {
    let mut bytes = disk.read(file).unwrap();
    bytes[Header::OFFSET + offset_of!(Header, abi_hash)] ^= change;
    disk.write(file, &bytes);
    bytes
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
    for damaged in
        [Vec::new(), l80::brun(abi::Target::default())[..5000].to_vec(), disk.read("ALONE.COM").unwrap(), cp_m.clone()]
    {
        disk.write("BRUN.COM", damaged);
        assert_has(&disk.run("./SHARED.COM").fails_with(1), "BRUN.COM is damaged");
        disk.run("l80 SHARED,SHARED/N/E").succeeds();
        assert_eq!(disk.run("./SHARED.COM").succeeds(), "Hello, world\n");
    }
    assert_eq!(disk.read("BRUN.COM.8080"), Some(cp_m));
}

#[test]
fn a_program_of_another_version_is_refused_at_the_start_and_at_a_chain() {
    let disk = linked(HELLO);
    disk.write("FIRST.BAS", "10 CHAIN \"SHARED\"\n");
    disk.run("bascom =FIRST").succeeds();
    disk.run("l80 FIRST,FIRST/N/E").succeeds();
    change_abi(&disk, "SHARED.COM", 1);
    assert_has(
        &disk.run("./FIRST.COM").fails_with(1),
        "The next program is from another version of bascom: rebuild it",
    );
    change_abi(&disk, "BRUN.COM", 1);
    let message = "BRUN.COM is from another version of bascom than this program: rebuild the program\n";
    assert_eq!(disk.run("./FIRST.COM").fails_with(1), message);
}

#[test]
fn a_basic_object_of_another_version_is_to_be_rebuilt() {
    let disk = Disk::with(&[("A.BAS", "10 END\n")]);
    disk.run("bascom =A").succeeds();
    let mut bytes = disk.read("A.REL").unwrap();
    let object = object::File::parse(&*bytes).unwrap();
    let main = object.symbol_by_name(abi::image::MAIN_SYMBOL).unwrap();
    let (section, _) = object.section_by_index(main.section_index().unwrap()).unwrap().file_range().unwrap();
    let program = (section + main.address()) as usize;
    bytes[program + offset_of!(abi::Program, abi_hash)] ^= 1;
    disk.write("A.REL", bytes);
    assert!(disk.run("l80 A,A/N/E").fails_with(1).contains("A.REL is from another version of bascom: rebuild it"));
}

#[test]
fn the_brun_of_another_version_is_replaced_and_every_backup_stays() {
    let disk = linked(HELLO);
    disk.write("MENU.BAS", "10 CHAIN \"MAIN\"\n");
    let mut kept = Vec::new();
    for (change, command, backup) in
        [(1, "l80 SHARED,SHARED/N/E", "BRUN.COM.old"), (2, "bascom build MENU.BAS", "BRUN.COM.old-2")]
    {
        kept.push((backup, change_abi(&disk, "BRUN.COM", change)));
        let run = disk.run(command);
        run.succeeds();
        let note =
            format!("from another version of bascom, and is kept as {backup}: rebuild the programs that were built");
        assert_has(&run.errors().replace("./", ""), &note);
        assert_eq!(disk.run("./SHARED.COM").succeeds(), "Hello, world\n");
    }
    assert_eq!(disk.run("l80 SHARED,SHARED/N/E").errors(), "");
    assert!(kept.into_iter().all(|(backup, bytes)| disk.read(backup) == Some(bytes)));
    assert_eq!(disk.read("BRUN.COM.old-3"), None);
}

#[test]
fn another_build_with_the_same_abi_serves_and_needs_no_rebuilding() {
    let disk = linked(HELLO);
    let mut other = disk.read("BRUN.COM").unwrap();
    let message = other.windows(15).position(|window| window == b"Bad load format").unwrap();
    other[message] = b'b';
    disk.write("BRUN.COM", &other);
    assert_eq!(disk.run("./SHARED.COM").succeeds(), "Hello, world\n");
    assert_has(&disk.run("l80 SHARED,SHARED/N/E").errors(), "programs that were built before run on the new one");
    assert!(disk.read("BRUN.COM.old") == Some(other));
}

#[test]
fn a_stripped_brun_is_kept() {
    let disk = linked(HELLO);
    disk.run("strip BRUN.COM").succeeds();
    disk.run("l80 SHARED,SHARED/N/E").succeeds();
    assert!(disk.read("BRUN.COM").unwrap().len() < l80::brun(abi::Target::default()).len());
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
    assert!(disk.read("BRUN.COM").unwrap() == l80::brun(abi::Target::default()));
}
