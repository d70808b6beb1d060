//! Runs the recorded cases in `tests/cases/`, whose README gives their format. `CASE=word` picks those with that word in
//! their name.

pub mod file;
mod outcome;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;

use crate::support::{difference, project_path};
pub use file::Case;
use outcome::Outcome;

macro_rules! areas {
    ($($area:ident)*) => {
        $(#[test]
        fn $area() {
            check_area(stringify!($area));
        })*

        #[test]
        fn every_area_has_a_test() {
            for folder in entries(&project_path("tests/cases")).iter().filter(|path| path.is_dir()) {
                assert!($(folder.ends_with(stringify!($area)))||*, "add {} to the areas", folder.display());
            }
        }
    };
}

areas!(chain compiler files first gw language link m80 mbasic numbers saved z80);

fn check_area(area: &str) {
    let mut paths = cases_under(&project_path("tests/cases").join(area));
    assert!(!paths.is_empty(), "{area} has no cases");
    let word = std::env::var("CASE").unwrap_or_default();
    paths.retain(|path| path.file_name().unwrap().to_string_lossy().contains(&word));

    let (waiting, failures) = (Mutex::new(paths.iter()), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(path) = next() {
                    let report = differences(&Case::read(path));
                    if !report.is_empty() {
                        failures.lock().unwrap().push(format!("FAILED {}\n{report}", path.display()));
                    }
                }
            });
        }
    });
    let mut failures = failures.into_inner().unwrap();
    failures.sort();
    assert!(failures.is_empty(), "\n{}\n{} of {} cases failed", failures.join("\n"), failures.len(), paths.len());
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

pub fn cases_under(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        return entries(path).iter().flat_map(|entry| cases_under(entry)).collect();
    }
    Vec::from_iter(path.extension().is_some_and(|extension| extension == "case").then(|| path.to_owned()))
}

/// Empty if the case passes.
fn differences(case: &Case) -> String {
    if case.expected.is_empty() {
        return "nothing is recorded for this case\n".into();
    }
    let actual = Outcome::of(case).into_sections();
    let mut report = String::new();
    for section in case.expected.keys().filter(|&section| actual.iter().all(|(known, _)| known != section)) {
        report += &format!("there is no section `expect {section}`\n");
    }
    for (section, got) in &actual {
        let wanted = case.expected.get(*section).map_or("", String::as_str);
        if !agrees(section, wanted, got) {
            report += &difference(section, wanted, got);
        }
    }
    report
}

/// A message or an ending may go on to say more than the original's did; the rest is exact.
fn agrees(section: &str, expected: &str, actual: &str) -> bool {
    let extends = |(wanted, got): (&str, &str)| {
        let more = got.strip_prefix(wanted);
        more.is_some_and(|more| more.is_empty() || more.starts_with([' ', ':']) && !got.contains("(exit status"))
    };
    match section {
        "messages" | "ending" => {
            expected.lines().count() == actual.lines().count() && expected.lines().zip(actual.lines()).all(extends)
        }
        _ => expected == actual,
    }
}

#[test]
fn a_wrong_expectation_fails() {
    let case = |expected| Case::parse(&format!("$ mbasic A\n-- A.BAS --\n10 PRINT 1:STOP\n{expected}"));
    assert_eq!(differences(&case("-- expect screen --\n 1 |\n-- expect ending --\nBreak\n")), "");
    assert!(differences(&case("-- expect screen --\n 1|\n-- expect ending --\nBreak\n")).contains("- 1|\n+ 1 |"));
    assert!(differences(&case("-- expect screen --\n 1 |\n")).contains("+Break in 10"));
    assert!(differences(&case("")).contains("nothing is recorded"));
}
