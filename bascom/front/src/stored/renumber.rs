//! RENUM.

use std::collections::HashMap;
use std::fmt;

use super::StoredProgram;
use crate::dialect::Dialect;
use crate::source::{Format, StoredLine};
use crate::syntax::MAX_LINE_NUMBER;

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
    /// The tokens of `RESUME`, and of `ERROR GOTO`, after which 0 is no line.
    before_zero: [Vec<u8>; 2],
    pub missing: Vec<Missing>,
}

impl Renumbering {
    /// The old numbers are in rising order. The error says why they cannot be given new ones.
    pub fn new(dialect: Dialect, old: impl Iterator<Item = u16>, numbering: Numbering) -> Result<Self, String> {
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
        let code = |wanted: &&str| Format::of(dialect).words().find(|(_, word)| word == wanted).map(|it| it.0 as u8);
        let before_zero = [&["RESUME"][..], &["ERROR", "GOTO"]].map(|words| words.iter().filter_map(code).collect());
        Ok(Renumbering { new_numbers, before_zero, missing: Vec::new() })
    }

    pub fn new_number(&self, line: u16) -> u16 {
        self.new_numbers.get(&line).copied().unwrap_or(line)
    }

    /// The new value of the reference at an offset in a line, if it refers to a line that exists.
    pub fn reference(&mut self, mentioned_in: u16, line: &StoredLine, at: usize) -> Option<u16> {
        let target = line.reference(at);
        let behind = || line.body[..at - 1].iter().rev().filter(|byte| !byte.is_ascii_whitespace());
        if target == 0 && self.before_zero.iter().any(|tokens| tokens.iter().rev().eq(behind().take(tokens.len()))) {
            return None;
        }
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
        let mut renumbering = Renumbering::new(self.dialect, self.lines.keys().copied(), numbering)?;
        for (number, mut line) in std::mem::take(&mut self.lines) {
            for at in line.references.clone() {
                if let Some(new) = renumbering.reference(number, &line, at) {
                    line.body[at..at + 2].copy_from_slice(&new.to_le_bytes());
                }
            }
            self.lines.insert(renumbering.new_number(number), line);
        }
        Ok(renumbering.missing)
    }
}
