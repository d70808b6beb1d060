//! RENUM.

use std::collections::HashMap;
use std::fmt;

use super::StoredProgram;
use crate::lexer::MAX_LINE_NUMBER;
use crate::source::{StoredLine, TokenFormat};

/// The line `from` and those after it are numbered from `start` on.
#[derive(Clone, Copy, Debug)]
pub struct Numbering {
    pub start: u16,
    pub from: u16,
    pub step: u16,
}

/// A reference to a line that does not exist, which stays as it is.
pub struct Missing {
    pub line: u16,
    /// The old number of the line that has it.
    pub mentioned_in: u16,
}

impl fmt::Display for Missing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Undefined line {} in {}", self.line, self.mentioned_in)
    }
}

pub struct Renumbering {
    new_numbers: HashMap<u16, u16>,
    pub missing: Vec<Missing>,
}

impl Renumbering {
    /// The old numbers are in rising order. The error says why they cannot be given new ones.
    pub fn new(old: impl Iterator<Item = u16>, numbering: Numbering) -> Result<Self, String> {
        let Numbering { start, from, step } = numbering;
        if step == 0 {
            return Err("the step cannot be 0".into());
        }
        let (mut new_numbers, mut next) = (HashMap::new(), u32::from(start));
        for line in old {
            let new = match u16::try_from(next) {
                _ if line < from && line >= start => return Err(format!("line {line} would be out of order")),
                _ if line < from => line,
                Ok(new @ ..=MAX_LINE_NUMBER) => new,
                _ => return Err(format!("line {line} would get a number above {MAX_LINE_NUMBER}")),
            };
            new_numbers.insert(line, new);
            next += if line < from { 0 } else { u32::from(step) };
        }
        Ok(Renumbering { new_numbers, missing: Vec::new() })
    }

    fn new_number(&self, line: u16) -> u16 {
        self.new_numbers.get(&line).copied().unwrap_or(line)
    }

    /// The new number for a reference to a line, if that line exists.
    pub fn reference(&mut self, mentioned_in: u16, target: u16) -> Option<u16> {
        let new = self.new_numbers.get(&target).copied();
        if new.is_none() && target != 0 {
            self.missing.push(Missing { line: target, mentioned_in });
        }
        new
    }
}

impl StoredProgram {
    /// Changes nothing if it fails.
    pub fn renumber(&mut self, numbering: Numbering) -> Result<Vec<Missing>, String> {
        let mut renumbering = Renumbering::new(self.lines.keys().copied(), numbering)?;
        let format = TokenFormat::of(self.dialect);
        for (number, mut line) in std::mem::take(&mut self.lines) {
            for at in line.references.clone() {
                if !means_no_line(&line, at, format)
                    && let Some(new) = renumbering.reference(number, line.reference(at))
                {
                    line.body[at..at + 2].copy_from_slice(&new.to_le_bytes());
                }
            }
            self.lines.insert(renumbering.new_number(number), line);
        }
        Ok(renumbering.missing)
    }
}

/// Whether the reference at an offset is the 0 of `RESUME 0` or of `ON ERROR GOTO 0`.
fn means_no_line(line: &StoredLine, at: usize, format: &TokenFormat) -> bool {
    let code = |wanted: &&str| format.words().find(|(_, word)| word == wanted).map(|(code, _)| code as u8);
    let before = || line.body[..at - 1].iter().rev().copied().filter(|byte| !byte.is_ascii_whitespace());
    let follows = |words: &[&str]| words.iter().rev().filter_map(code).eq(before().take(words.len()));
    line.reference(at) == 0 && (follows(&["RESUME"]) || follows(&["ERROR", "GOTO"]))
}
