//! The words behind the program's name in `bascom run`. None of them is ignored in silence.

use abi::dialect::Machine;
use std::ffi::{OsStr, OsString};

use super::arguments::Settings;
use super::project::{Project, is_routine};
use super::session::{Failure, Session};
use front::diagnostic::Severity;
use front::syntax::{Expression, Form, Keyword, Kind};

pub struct Words<'a> {
    pub routines: &'a [OsString],
    /// What the program gets.
    pub arguments: &'a [OsString],
    /// Those of them that are neither behind `--` nor switches of an interpreter.
    pub unclaimed: Vec<&'a OsStr>,
}

/// The switches of an interpreter's command line that are run together in a word, such as `/F:6/D`, in upper case.
pub fn interpreter_switches(word: &str) -> Option<Vec<String>> {
    let is_switch = |switch: &String| match switch.as_bytes() {
        [b'D' | b'I'] => true,
        [b'C' | b'F' | b'M' | b'S', b':', value @ ..] => value.split(|&byte| byte == b',').all(is_number),
        _ => false,
    };
    let switches: Vec<_> = word.strip_prefix('/')?.split('/').map(str::to_ascii_uppercase).collect();
    switches.iter().all(is_switch).then_some(switches)
}

fn is_number(text: &[u8]) -> bool {
    let (digits, radix) = match text {
        [b'&', b'H', digits @ ..] => (digits, 16),
        [b'&', b'O', digits @ ..] | [b'&', digits @ ..] => (digits, 8),
        digits => (digits, 10),
    };
    str::from_utf8(digits).is_ok_and(|digits| u16::from_str_radix(digits, radix).is_ok())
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

/// Only PEEK and machine code can see the command line, and only that of CP/M.
fn may_read_arguments(project: &Project) -> bool {
    let reads_memory = |part: &Expression| matches!(part.form, Form::Builtin(Keyword::Peek, _) | Form::Usr(..));
    let reads = |kind: &Kind| {
        matches!(kind, Kind::Call { .. })
            || kind.expressions().into_iter().flat_map(Expression::parts).any(reads_memory)
    };
    let mut programs = project.programs.iter().filter(|program| program.parsed.options.machine() != Machine::Pc);
    project.links.iter().any(|link| link.to.is_none()) || programs.any(|program| program.parsed.kinds().any(reads))
}

pub fn check(session: &Session, project: &Project, unclaimed: &[&OsStr]) -> Result<(), Failure> {
    if unclaimed.is_empty() || may_read_arguments(project) {
        return Ok(());
    }
    for word in unclaimed.iter().map(|word| word.to_string_lossy()) {
        if word.starts_with(['-', '/']) && word[1..].starts_with(char::is_alphabetic) {
            return Err(misplaced(&word));
        }
        session.remark(Severity::Warning, format!("the program never looks at its arguments, so {word} has no effect"));
    }
    Ok(())
}
