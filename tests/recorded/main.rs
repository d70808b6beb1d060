//! What the originals did, as one test for each file: `tests/cases/gw/draw.case` would be `cases::gw::draw`.

mod cases;
mod dialogues;
mod outcome;
#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "the suite uses the rest")]
mod support;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

use support::case::files_under;
use support::project_path;

/// Says how the tools differ from a recording. Nothing means that they agree.
type Check = fn(&Path) -> String;

fn main() -> ExitCode {
    let mut dialogues = files_under(&project_path("tests/dialogues"), "txt");
    dialogues.retain(|path| !path.starts_with(project_path("tests/dialogues/saved")));
    let mut all = trials(files_under(&project_path("tests/cases"), "case"), cases::check);
    all.extend(trials(dialogues, dialogues::check));
    all.push(Trial::test("a_wrong_expectation_fails", || {
        cases::a_wrong_expectation_fails();
        Ok(())
    }));
    libtest_mimic::run(&Arguments::from_args(), all).exit_code()
}

fn trials(paths: Vec<PathBuf>, check: Check) -> Vec<Trial> {
    assert!(!paths.is_empty(), "the recordings are missing");
    let trial = |path: PathBuf| {
        let name = path.strip_prefix(project_path("tests")).unwrap().with_extension("");
        Trial::test(name.to_string_lossy().replace('/', "::"), move || match check(&path) {
            differences if differences.is_empty() => Ok(()),
            differences => Err(format!("{}\n{differences}", path.display()).into()),
        })
    };
    paths.into_iter().map(trial).collect()
}
