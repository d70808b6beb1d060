//! The manual's examples run as shown, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Disk, Run, difference, project_path};

fn pages() -> Vec<(PathBuf, String)> {
    let folders = ["", "docs", "samples", "tests/bench", "tests/fuzz"];
    let paths = folders.iter().flat_map(|folder| fs::read_dir(project_path(folder)).unwrap());
    let paths = paths.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "md"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The commands in a page's `console` blocks, each with the text that follows it.
fn examples(page: &str) -> Vec<(&str, String)> {
    let mut examples = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push((command, String::new())),
                None => examples.last_mut().unwrap().1.extend([line, "\n"]),
            }
        }
    }
    examples
}

fn copy_folder(disk: &Disk, folder: &str) {
    for entry in fs::read_dir(project_path(folder)).unwrap().map(Result::unwrap) {
        let name = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            copy_folder(disk, &name)
        } else {
            disk.write(&name, fs::read(entry.path()).unwrap())
        }
    }
}

/// A page's examples share a folder. `cat` of a new file makes it; a command that shows no output need only succeed.
fn count_working_examples(with_gdb: bool) -> usize {
    let mut count = 0;
    for (path, page) in pages().into_iter().filter(|(_, page)| page.contains("\n$ gdb ") == with_gdb) {
        let disk = Disk::new();
        ["samples", "include"].iter().for_each(|folder| copy_folder(&disk, folder));
        for (line, shown) in examples(&page) {
            if let Some(name) = line.strip_prefix("cat ").filter(|name| disk.read(name).is_none()) {
                disk.write(name, shown);
                continue;
            }
            let mut command = disk.command("sh -ec");
            command.arg(format!("exec 2>&1\n{line}"));
            let run = Run::of(command, b"").unwrap();
            let printed = String::from_iter(run.output().lines().flat_map(|row| [row.trim_end(), "\n"]));
            let agrees = if shown.is_empty() { run.status.success() } else { printed == shown };
            assert!(agrees, "{}: {}\n{}", path.display(), run.status, difference(line, &shown, &printed));
            count += 1;
        }
    }
    count
}

#[test]
fn examples_print_what_they_show() {
    assert!(count_working_examples(false) >= 80);
}

#[test]
#[ignore = "needs gdb"]
fn examples_of_debugging_print_what_they_show() {
    assert!(count_working_examples(true) >= 3);
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let as_anchor = |heading: &str| {
        let kept = heading
            .trim_start_matches(['#', ' '])
            .chars()
            .filter(|&mark| mark.is_alphanumeric() || " -".contains(mark));
        String::from_iter(kept).to_lowercase().replace(' ', "-")
    };
    fs::read_to_string(page).unwrap().lines().any(|line| line.starts_with('#') && as_anchor(line) == anchor)
}

#[test]
fn links_lead_to_files_and_headings() {
    let mut broken = Vec::new();
    for (path, page) in pages() {
        let prose = String::from_iter(page.split('`').step_by(2));
        let links = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || has_heading(&target, anchor)) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
