//! The text that a CHAIN MERGE makes.

use std::collections::{BTreeMap, BTreeSet};

use abi::error;
use front::source::{self, END};

/// What a CHAIN MERGE merges its file into.
pub struct Merge {
    /// The text of the program that is running.
    pub running: Vec<u8>,
    /// The first and the last line to delete.
    pub delete: Option<(u16, u16)>,
}

/// The file that has the lines of the running program, less the deleted ones, and those of the overlay in their places.
///
/// A DEFtype stays in force when its line is gone. So every line that may have one also stands at the top, deleted.
pub fn merged(Merge { running, delete }: &Merge, overlay: &[u8]) -> Result<Vec<u8>, u8> {
    let may_set_types = |line: &[u8]| {
        line.windows(4).any(|word| [b"DEFI", b"DEFS", b"DEFD"].iter().any(|start| word.eq_ignore_ascii_case(*start)))
    };
    let typing: BTreeSet<_> = numbered_lines(running).filter(|(_, line)| may_set_types(line)).collect();
    let deleted =
        typing.into_iter().filter_map(|(number, line)| Some([line, format!("{}\n", number?).as_bytes()].concat()));
    let mut lines: BTreeMap<_, _> = numbered_lines(running).collect();
    lines.retain(|_, line| !line.trim_ascii_end().iter().all(u8::is_ascii_digit));
    if let Some((first, last)) = *delete {
        if first > last || !lines.contains_key(&Some(last)) {
            return Err(error::ILLEGAL_FUNCTION_CALL);
        }
        lines.retain(|number, _| !(Some(first)..=Some(last)).contains(number));
    }
    lines.extend(numbered_lines(overlay));
    let text: Vec<u8> = deleted.flatten().chain(lines.into_values().flatten().copied()).collect();
    Ok(source::as_file(&text, b"\r\n"))
}

fn numbered_lines(text: &[u8]) -> impl Iterator<Item = (Option<u16>, &[u8])> {
    let lines = text.split_inclusive(|&byte| byte == END).map(<[u8]>::trim_ascii_start).filter(|line| !line.is_empty());
    lines.map(|line| {
        let digits = line.split(|byte| !byte.is_ascii_digit()).next().unwrap_or_default();
        (str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()), line)
    })
}
