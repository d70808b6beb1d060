//! Texts that are too long to stand in a test, and how two texts differ.

use std::fs;

use similar::TextDiff;

use super::project_path;

/// A unified diff, cut short where it gets long.
pub fn difference(title: &str, expected: &str, actual: &str) -> String {
    let diff = TextDiff::from_lines(expected, actual);
    let headers = (format!("expected {title}"), format!("actual {title}"));
    let text = diff.unified_diff().context_radius(1).header(&headers.0, &headers.1).to_string();
    text.split_inclusive('\n').take(40).collect()
}

/// Compares with a file in `tests/snapshots/`; with `UPDATE_SNAPSHOTS` set, rewrites that file instead.
#[track_caller]
pub fn assert_snapshot(name: &str, actual: &str) {
    let path = project_path("tests/snapshots").join(name);
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, actual).unwrap();
    }
    let expected = fs::read_to_string(&path).unwrap_or_default();
    let advice = "if the change is right, run the test with UPDATE_SNAPSHOTS=1";
    assert!(expected == actual, "\n{}\n{advice}", difference(name, &expected, actual));
}
