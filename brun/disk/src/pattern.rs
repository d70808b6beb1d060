//! Wildcards, which keep to their side of the dot.

use alloc::vec::Vec;

use crate::path::split_extension;
use crate::{Name, System};

/// A question mark stands for a character or for none. A star stands for the rest under DOS; CP/M takes it only alone.
fn matches_part(system: System, pattern: &[u8], part: &[u8]) -> bool {
    let star = pattern.iter().position(|&byte| byte == b'*').filter(|_| system == System::Dos || pattern == b"*");
    let fixed = &pattern[..star.unwrap_or(pattern.len())];
    let agrees = |(index, wanted): (usize, &u8)| {
        *wanted == b'?' || part.get(index).unwrap_or(&b' ').eq_ignore_ascii_case(wanted)
    };
    fixed.iter().enumerate().all(agrees) && (star.is_some() || part.len() <= fixed.len())
}

fn fill_part(pattern: &[u8], part: &[u8]) -> Vec<u8> {
    let mut filled = Vec::new();
    for (index, &byte) in pattern.iter().enumerate() {
        match byte {
            b'*' => return [&filled, part.get(index..).unwrap_or_default()].concat(),
            b'?' => filled.extend(part.get(index)),
            _ => filled.push(byte),
        }
    }
    filled
}

impl Name {
    pub fn has_wildcards(&self) -> bool {
        self.stem.iter().chain(self.extension.iter().flatten()).any(|byte| matches!(byte, b'*' | b'?'))
    }

    /// The host's hidden files never match.
    pub fn matches(&self, file_name: &[u8]) -> bool {
        let (stem, extension) = split_extension(file_name);
        !stem.is_empty()
            && matches_part(self.system, &self.stem, stem)
            && matches_part(self.system, self.extension.as_deref().unwrap_or_default(), extension.unwrap_or_default())
    }

    /// The name that COPY and REN make of this pattern for a file: each wildcard keeps what that has in its place.
    pub fn filled_from(&self, file_name: &[u8]) -> Name {
        let (stem, extension) = split_extension(file_name);
        Name {
            stem: fill_part(&self.stem, stem),
            extension: self.extension.as_ref().map(|pattern| fill_part(pattern, extension.unwrap_or_default())),
            ..self.clone()
        }
    }
}
