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
fn every_module_of_an_old_library_is_found_and_survives_a_copy() {
    for_each_version(|version, disk| {
        copy(version, &["MODULES.REL"], disk);
        copy(&project_path("tests/fixtures/source"), &["WALK.BAS"], disk);
        for command in ["bascom =WALK", "l80 WALK,MODULES/S,WALK/N/E", "lib80 COPY=MODULES<ADVANC,NXSTEP,STEPS>/E"] {
            disk.run(command).succeeds();
        }
        assert_eq!(disk.run("./WALK.COM").succeeds(), " 1  11  111  3 \n");
        assert_eq!(disk.read("COPY.REL"), disk.read("MODULES.REL"));
    });
}

#[test]
fn old_saved_programs_list_and_run_as_they_were_typed() {
    const CONSTANTS: &str = " 7  200 -3000  .75  9  255  32767  255  15  2.5  1E+20  1.23456789 \n";
    let programs =
        [("MB", "mbasic", "BASIC80.BAS", "saved!4\n 2.0 4.0\n"), ("GW", "gw", "GWBASIC.BAS", "saved!\n 3  2 kept\n")];
    for_each_version(|version, disk| {
        for (prefix, dialect, source, ending) in programs {
            let typed = fs::read_to_string(project_path("tests/fixtures/source").join(source)).unwrap();
            for name in ["TOKEN", "ASCII", "PROT"].map(|form| format!("{prefix}{form}.BAS")) {
                copy(version, &[&name], disk);
                assert_eq!(disk.run(&format!("bascom list {name}")).succeeds(), typed, "{name}");
                let output = disk.run(&format!("bascom run --dialect {dialect} {name}")).succeeds();
                assert_eq!(output, [CONSTANTS, ending].concat(), "{name}");
                let screen = disk.run(&format!("mbasic --dialect {dialect} {name}")).succeeds();
                assert!(screen.contains(&output), "{name} at the prompt:\n{screen}");
            }
        }
    });
}

#[test]
fn an_old_image_of_the_screen_loads_to_the_last_point() {
    for_each_version(|version, disk| {
        copy(version, &["PATTERN.PIC"], disk);
        copy(&project_path("tests/fixtures/source"), &["LOOK.BAS"], disk);
        disk.run("bascom run --dialect gw LOOK.BAS").succeeds();
        assert_eq!(disk.printed().trim_ascii(), (320 * 200).to_string().as_bytes());
    });
}
