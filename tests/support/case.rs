//! The `.case` format. Its text is Latin-1, so that each character is one byte.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Case {
    pub commands: Vec<String>,
    pub files: BTreeMap<String, Vec<u8>>,
    pub keys: Vec<u8>,
    pub expected: BTreeMap<String, String>,
}

pub fn from_latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The files with an extension in a folder and below it, sorted.
pub fn files_under(path: &Path, extension: &str) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else {
        return Vec::from_iter(path.extension().is_some_and(|found| found == extension).then(|| path.to_owned()));
    };
    let mut paths = Vec::from_iter(entries.flat_map(|entry| files_under(&entry.unwrap().path(), extension)));
    paths.sort();
    paths
}

impl Case {
    pub fn read(path: &Path) -> Case {
        Case::parse(&from_latin1(&fs::read(path).unwrap()))
    }

    pub fn parse(text: &str) -> Case {
        let mut sections = vec![("", String::new())];
        for line in text.split_inclusive('\n') {
            match line.strip_prefix("-- ").and_then(|line| line.strip_suffix(" --\n")) {
                Some(title) => sections.push((title, String::new())),
                None => sections.last_mut().unwrap().1 += line,
            }
        }
        let mut case = Case::default();
        for (title, body) in sections {
            match title.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {
                    case.commands = body.lines().filter_map(|line| line.strip_prefix("$ ")).flat_map(expand).collect()
                }
                ["expect", section] => drop(case.expected.insert(section.into(), body)),
                ["keys", ref marks @ ..] => case.keys = bytes(&body, marks),
                [name, ref marks @ ..] => drop(case.files.insert(name.into(), bytes(&body, marks))),
            }
        }
        case
    }
}

fn expand(command: &str) -> Vec<String> {
    let Some(program) = command.strip_prefix("build-and-run ") else { return vec![command.into()] };
    let (name, switches) = program.split_at(program.find('/').unwrap_or(program.len()));
    vec![format!("bascom {name},{name}={name}/N{switches}"), format!("l80 {name},{name}/N/E"), name.into()]
}

fn bytes(body: &str, marks: &[&str]) -> Vec<u8> {
    if !marks.contains(&"hex") {
        return body.chars().map(|character| character as u8).collect();
    }
    let digits: Vec<_> =
        body.split_whitespace().flat_map(str::chars).map(|digit| digit.to_digit(16).unwrap()).collect();
    digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8).collect()
}
