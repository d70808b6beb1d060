//! Runs each example in `tests/ir` as a test of its own. The README there describes them.

mod parse;

use std::fs;
use std::path::{Path, PathBuf};

use bascom_middle::passes::{self, Pass};
use bascom_middle::verify::verify;
use libtest_mimic::{Arguments, Failed, Trial};

const BECOMES: &str = "\n--- becomes\n";
const IS_UNCHANGED: &str = "\n--- is unchanged\n";

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/ir");
    let mut trials = Vec::new();
    for folder in entries(&root).into_iter().filter(|path| path.is_dir()) {
        let pass = passes::all().find(|pass| folder.ends_with(pass.name));
        let pass = pass.unwrap_or_else(|| panic!("{} is named after no pass", folder.display()));
        for file in entries(&folder) {
            let name = format!("{}::{}", pass.name, file.file_stem().unwrap().display());
            trials.push(Trial::test(name, move || check(pass, &file)));
        }
    }
    trials.push(Trial::test("each_pass_has_examples_of_both_kinds", move || check_coverage(&root)));
    trials.push(Trial::test("cut_regions::long_program", check_long_program));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn check(pass: Pass, file: &Path) -> Result<(), Failed> {
    let text = fs::read_to_string(file)?;
    let (input, _) = text.split_once("\n--- ").ok_or("the file does not say what comes of its input")?;
    let (comment, input) = input.split_at(input.find("\narithmetic ").ok_or("the file has no comment or no IR")? + 1);

    let mut module = parse::module(input);
    verify(&module).map_err(|fault| format!("in the input, {fault}"))?;
    let before = module.to_string();
    (pass.run)(&mut module);
    let after = module.to_string();
    verify(&module).map_err(|fault| format!("in the output, {fault}\n{after}"))?;

    // The input is printed again too, which shows that all of it was understood.
    let outcome = if after == before { IS_UNCHANGED.to_owned() } else { BECOMES.to_owned() + &after };
    let actual = format!("{comment}{before}{outcome}");
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        return Ok(fs::write(file, actual)?);
    }
    if actual == text { Ok(()) } else { Err(format!("{} would have to be:\n{actual}", file.display()).into()) }
}

fn check_coverage(root: &Path) -> Result<(), Failed> {
    for pass in passes::all() {
        let texts = entries(&root.join(pass.name)).iter().map(fs::read_to_string).collect::<Result<Vec<_>, _>>()?;
        if let Some(kind) = [BECOMES, IS_UNCHANGED].iter().find(|&kind| !texts.iter().any(|text| text.contains(kind))) {
            return Err(format!("{} has no example with `{}`", pass.name, kind.trim()).into());
        }
    }
    Ok(())
}

/// An example that is too long for a file: a cut falls between two long blocks, unless they are in one loop nest.
fn check_long_program() -> Result<(), Failed> {
    let cut_regions = passes::all().find(|pass| pass.name == "cut_regions").unwrap();
    for (marks, is_cut) in [("", true), ("hot nest0", false)] {
        let body = "Call EndLine\n".repeat(5000);
        let text = format!("block0: {marks}\n{body}Jump block1\nblock1: {marks}\n{body}Unreachable");
        let mut module = parse::module(&text);
        (cut_regions.run)(&mut module);
        verify(&module)?;
        let text = module.to_string();
        assert_eq!([text.contains("block1: entry region1"), text.contains("Dispatch")], [is_cut; 2], "{marks}");
    }
    Ok(())
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = listing.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}
