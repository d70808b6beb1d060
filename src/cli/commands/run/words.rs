//! The words behind the program's name in `bascom run`. None of them is ignored in silence.

use std::ffi::{OsStr, OsString};

use driver::project::Project;
use front::diagnostic::Severity;

use crate::cli::arguments::Settings;
use crate::cli::inputs::is_routine;
use crate::shared::{Compiler, Failure, interpreter_switches};

pub struct Words<'a> {
    pub routines: &'a [OsString],
    /// What the program gets.
    pub arguments: &'a [OsString],
    /// Those of them that are neither behind `--` nor switches of an interpreter.
    pub unclaimed: Vec<&'a OsStr>,
}

/// A word processor puts a longer dash for the two short ones. A single letter may well be the program's own option.
fn looks_like_an_option(word: &str) -> bool {
    let name = word.trim_start_matches(['-', '‐', '‑', '–', '—', '−']);
    name.len() < word.len() && name.starts_with(char::is_alphabetic) && word.len() > "-x".len()
}

fn misplaced(word: &str) -> Failure {
    Failure::wrong_command(format!("{word} is no option that can stand here"))
        .with_remedy("options stand before the program's name (see `bascom run --help`), and its own behind `--`")
}

impl<'a> Words<'a> {
    /// GW-BASIC's `/D` goes into the settings.
    pub fn sort(words: &'a [OsString], settings: &mut Settings) -> Result<Words<'a>, Failure> {
        // Clap takes a `--` away unless it has begun on the arguments, so the command line is asked where it stood.
        let escaped = std::env::args_os().skip_while(|word| word != "--").count().saturating_sub(1);
        let plain = &words[..words.len().saturating_sub(escaped)];
        let (routines, rest) = words.split_at(plain.iter().take_while(|word| is_routine(word.as_ref())).count());
        let mut unclaimed = Vec::new();
        for word in plain[routines.len()..].iter().filter(|word| *word != "--") {
            let text = word.to_string_lossy();
            match interpreter_switches(&text) {
                Some(switches) => settings.double_functions |= switches.iter().any(|switch| switch == "D"),
                None if looks_like_an_option(&text) || matches!(&*text, "-g" | "-q") => return Err(misplaced(&text)),
                None => unclaimed.push(word.as_os_str()),
            }
        }
        Ok(Words { routines, arguments: rest.strip_prefix(&["--".into()]).unwrap_or(rest), unclaimed })
    }
}

/// Objects to the words that are [`Words::unclaimed`], if the program cannot see them.
pub fn check_unclaimed(compiler: &Compiler, project: &Project, unclaimed: &[&OsStr]) -> Result<(), Failure> {
    if unclaimed.is_empty() || project.may_read_arguments() {
        return Ok(());
    }
    for word in unclaimed.iter().map(|word| word.to_string_lossy()) {
        if word.starts_with(['-', '/']) && word[1..].starts_with(char::is_alphabetic) {
            return Err(misplaced(&word));
        }
        compiler
            .remark(Severity::Warning, format!("the program never looks at its arguments, so {word} has no effect"));
    }
    Ok(())
}
