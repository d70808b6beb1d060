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
fn old_objects_and_libraries_link() {
    for_each_version(|version, disk| {
        copy(version, &["KEEP.REL", "ROUTINES.REL", "PROGRAMS.REL"], disk);
        disk.run("l80 KEEP,ROUTINES/S,KEEP/N/E").succeeds();
        disk.run("l80 PROGRAMS,LAST/N/E").succeeds();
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
