//! Inputs are found in any case, and outputs destroy nothing.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use host::Kind;

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_exact_name_is_found_before_another_case() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("DEMO.BAS"), "").unwrap();
    fs::write(path("demo.bas"), "").unwrap();
    assert_eq!(host::find_in_any_case(&path("demo.bas")), Some(path("demo.bas")));
    assert_eq!(host::find_in_any_case(&path("Demo.bas")), Some(path("DEMO.BAS")));
    assert_eq!(host::find_in_any_case(&path("other.bas")), None);
}

#[test]
fn only_8080_files_are_kept_and_no_backup_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("A.COM");
    for old in ["first", "second"] {
        host::write(&path, old.as_bytes(), Kind::Data).unwrap();
        host::write(&path, b"\x7fELF", Kind::Executable).unwrap();
        host::write(&path, b"\x7fELF again", Kind::Executable).unwrap();
    }
    assert_eq!(names(folder.path()), ["A.COM", "A.COM.8080", "A.COM.8080-2"]);
    assert_eq!(fs::read(folder.path().join("A.COM.8080")).unwrap(), b"first");
    assert_eq!(fs::read(&path).unwrap(), b"\x7fELF again");
    assert_ne!(path.metadata().unwrap().permissions().mode() & 0o100, 0);
}

#[test]
fn writers_at_the_same_time_leave_one_whole_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("A.PRN");
    std::thread::scope(|scope| {
        for byte in 0..8 {
            scope.spawn(move || host::write(path, &[byte; 100_000], Kind::Data).unwrap());
        }
    });
    let bytes = fs::read(path).unwrap();
    assert_eq!(bytes, [bytes[0]; 100_000]);
    assert_eq!(names(folder.path()), ["A.PRN"]);
}

#[test]
fn a_failed_write_names_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("absent/A.PRN");
    let message = host::write(&path, b"", Kind::Data).unwrap_err().to_string();
    assert!(message.starts_with(&format!("cannot write {}: No such file", path.display())), "{message}");
}

#[test]
fn a_link_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("FILE"), folder.path().join("LINK"));
    fs::write(&file, "old").unwrap();
    symlink(&file, &link).unwrap();
    assert!(host::refuse_to_overwrite(&file, &link).is_err());
    host::write(&link, b"new", Kind::Data).unwrap();
    assert_eq!(fs::read(&file).unwrap(), b"new");
}
