//! The recorded dialogues at the `Ok` prompt in `tests/dialogues/`, whose README gives their format.

use std::fs;
use std::path::Path;

use crate::support::{Disk, difference};

const CONTROL_CODES: [(&str, &str); 6] =
    [("<^A>", "\x01"), ("<^C>", "\x03"), ("<BEL>", "\x07"), ("<BS>", "\x08"), ("<ESC>", "\x1B"), ("<DEL>", "\x7F")];

pub fn check(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    let text = CONTROL_CODES.iter().fold(text, |text, (name, code)| text.replace(name, code));
    let (keys, screen) = text.strip_prefix("-- keys\n").unwrap().split_once("-- screen\n").unwrap();
    let run = Disk::new().run_with_keys("mbasic", keys);
    difference("screen", screen, &(run.succeeds() + &run.errors()))
}
