//! The recorded cases in `tests/cases/`, whose README gives their format.

use std::path::Path;

use crate::outcome::Outcome;
use crate::support::case::Case;
use crate::support::difference;

pub fn check(path: &Path) -> String {
    differences(&Case::read(path))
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

pub fn a_wrong_expectation_fails() {
    let case = |expected| Case::parse(&format!("$ mbasic A\n-- A.BAS --\n10 PRINT 1:STOP\n{expected}"));
    assert_eq!(differences(&case("-- expect screen --\n 1 |\n-- expect ending --\nBreak\n")), "");
    assert!(differences(&case("-- expect screen --\n 1|\n-- expect ending --\nBreak\n")).contains("- 1|\n+ 1 |"));
    assert!(differences(&case("-- expect screen --\n 1 |\n")).contains("+Break in 10"));
    assert!(differences(&case("")).contains("nothing is recorded"));
}
