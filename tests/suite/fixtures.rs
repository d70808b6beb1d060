//! What each released version made can still be linked or read. See `tests/fixtures/README.md`.

use std::fs;
use std::path::Path;

use crate::support::{Disk, project_path};

const REPORT: &str = "\
bolts     14  0.38   33.333333
nuts      28  0.15   66.666667
washers   42 18.75  100.000000
Stock, kept 200  4 
error 5 at 30 
";
const DATA_FILES: [&str; 2] = ["STOCK.DAT", "NOTES.TXT"];
const SOURCES: [&str; 3] = ["KEEP.BAS", "LAST.BAS", "TWICE.MAC"];

fn copy(folder: &Path, names: &[&str], disk: &Disk) {
    for name in names {
        fs::copy(folder.join(name), disk.path(name)).unwrap();
    }
}

/// Gives `check` each version's folder, and an empty disk.
fn for_each_version(check: impl Fn(&Path, &Disk)) {
    let folders = fs::read_dir(project_path("tests/fixtures")).unwrap().map(|entry| entry.unwrap().path());
    let versions: Vec<_> = folders.filter(|folder| folder.is_dir() && !folder.ends_with("source")).collect();
    assert!(versions.iter().any(|folder| folder.ends_with(env!("CARGO_PKG_VERSION"))), "run scripts/make-fixtures");
    versions.iter().for_each(|folder| check(folder, &Disk::new()));
}

#[test]
fn old_8080_libraries_link() {
    for_each_version(|version, disk| {
        copy(version, &["ROUTINES.REL"], disk);
        copy(&project_path("tests/fixtures/source"), &SOURCES, disk);
        for command in ["bascom =KEEP/D", "bascom =LAST/E", "l80 KEEP,ROUTINES/S,KEEP/N/E", "l80 LAST,LAST/N/E"] {
            disk.run(command).succeeds();
        }
        assert_eq!(disk.run("./KEEP.COM").succeeds(), REPORT);
    });
}

#[test]
fn old_data_files_are_read_and_new_ones_are_the_same() {
    for_each_version(|version, disk| {
        copy(&project_path("tests/fixtures/source"), &SOURCES, disk);
        disk.run("bascom run KEEP.BAS TWICE.MAC").succeeds();
        for name in DATA_FILES {
            assert_eq!(disk.read(name), fs::read(version.join(name)).ok(), "{name}");
        }
        copy(version, &DATA_FILES, disk);
        assert_eq!(disk.run("bascom run KEEP.BAS TWICE.MAC").succeeds(), REPORT);
    });
}

#[test]
fn a_basic_object_of_another_version_is_to_be_compiled_again() {
    use object::{Object, ObjectSection, ObjectSymbol};
    let disk = Disk::with(&[("A.BAS", "10 END\n")]);
    disk.run("bascom =A").succeeds();
    let mut bytes = disk.read("A.REL").unwrap();
    let object = object::File::parse(&*bytes).unwrap();
    let main = object.symbol_by_name(abi::image::MAIN_SYMBOL).unwrap();
    let (section, _) = object.section_by_index(main.section_index().unwrap()).unwrap().file_range().unwrap();
    let size = (section + main.address()) as usize;
    bytes[size] -= 8;
    disk.write("A.REL", bytes);
    assert!(disk.run("l80 A,A/N/E").fails_with(1).contains("A.REL is from another version of bascom: rebuild it"));
}
