//! A program as an interpreter holds it: numbered lines of tokens, to be edited, listed, renumbered and saved.

mod crunch;
mod renumber;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use abi::CodePage;

use crate::dialect::{Dialect, Machine, Options};
use crate::source::{self, Constants, Decoded, StoredLine, TokenFormat, code_page};
pub use crunch::crunch;
pub use renumber::{Missing, Numbering, Renumbering};

pub const ALL_LINES: RangeInclusive<u16> = 0..=u16::MAX;
const END_OF_FILE: u8 = 0x1A;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileForm {
    Text,
    Tokenised,
    Protected,
}

/// What GW-BASIC was started with.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Switches {
    /// `/D`
    pub double_functions: bool,
    pub code_page: Option<CodePage>,
}

#[derive(Clone, Debug)]
pub struct StoredProgram {
    pub dialect: Dialect,
    pub switches: Switches,
    /// It was loaded from UTF-8 into this page, and as text it is saved as UTF-8 again.
    pub converted_to: Option<CodePage>,
    pub lines: BTreeMap<u16, StoredLine>,
}

impl StoredProgram {
    pub fn new(dialect: Dialect) -> StoredProgram {
        StoredProgram { dialect, switches: Switches::default(), converted_to: None, lines: BTreeMap::new() }
    }

    pub fn options(&self) -> Options {
        let (double_functions, code_page) =
            (self.switches.double_functions, self.converted_to.or(self.switches.code_page));
        Options { dialect: self.dialect, double_functions, code_page, ..Options::default() }
    }

    /// Brings a listing in UTF-8 into the program's code page, if saving it would give the same characters again.
    pub fn adapt(&mut self, mut file: Decoded) -> Decoded {
        let options = self.options();
        let is_listing_for_pc = options.machine() == Machine::Pc && file.saved_by.is_none();
        let converted = is_listing_for_pc.then(|| code_page::convert(&file.text, options.code_page)).flatten();
        if let Some(converted) = converted.filter(|converted| converted.is_whole) {
            (file.text, self.converted_to) = (converted.text, Some(converted.page));
        }
        file
    }

    /// The same lines, as another interpreter would hold them.
    pub fn in_tokens_of(&self, dialect: Dialect) -> StoredProgram {
        let mut other = StoredProgram::new(dialect);
        other.merge(self.text(self.range(ALL_LINES), Constants::Exact));
        other
    }

    /// Stores a line, or deletes it if nothing follows its number. Returns whether that changes anything.
    pub fn enter(&mut self, number: u16, line: StoredLine) -> bool {
        if line.body.trim_ascii().is_empty() {
            return self.lines.remove(&number).is_some();
        }
        self.lines.insert(number, line);
        true
    }

    /// Enters the lines of a file, up to the first that has no number. Returns whether there is none such.
    pub fn merge(&mut self, file: Decoded) -> bool {
        if file.saved_by.is_some_and(|saver| saver.machine() == self.dialect.machine()) {
            self.lines.extend(file.stored);
            return true;
        }
        let mut rows = crunch(&file.text, &self.options()).into_iter();
        rows.all(|row| row.number.map(|number| self.enter(number, row.line)).is_some())
    }

    pub fn range(&self, range: RangeInclusive<u16>) -> impl Iterator<Item = (u16, &StoredLine)> {
        let onward = self.lines.range(range.start()..).map(|(&number, line)| (number, line));
        onward.take_while(move |(number, _)| range.contains(number))
    }

    /// Some of the lines, as clean text.
    pub fn text<'a>(&self, lines: impl Iterator<Item = (u16, &'a StoredLine)>, constants: Constants) -> Decoded {
        source::detokenise(self.dialect, &self.image(lines), constants)
    }

    /// What LIST shows.
    pub fn listing(&self, range: RangeInclusive<u16>) -> Vec<u8> {
        self.text(self.range(range), Constants::Rounded).text
    }

    pub fn file(&self, form: FileForm) -> Vec<u8> {
        let image = || self.image(self.range(ALL_LINES));
        let mut file = match form {
            FileForm::Text => {
                let text = source::as_file(&self.listing(ALL_LINES), b"\r\n");
                self.converted_to.map(|page| code_page::to_unicode(&text, page).into()).unwrap_or(text)
            }
            FileForm::Tokenised => [&[source::TOKENISED], &image()[..]].concat(),
            FileForm::Protected => [vec![source::PROTECTED], TokenFormat::of(self.dialect).encipher(&image())].concat(),
        };
        file.push(END_OF_FILE);
        file
    }

    /// `{ link:2 number:2 body 00 } 00 00`. A link is the address of the next line, of which only zero is special.
    fn image<'a>(&self, lines: impl Iterator<Item = (u16, &'a StoredLine)>) -> Vec<u8> {
        let (mut image, origin) = (Vec::new(), usize::from(TokenFormat::of(self.dialect).origin));
        for (number, StoredLine { body, .. }) in lines {
            let next = (origin + image.len() + 4 + body.len() + 1).min(u16::MAX.into()) as u16;
            image.extend(next.to_le_bytes().iter().chain(&number.to_le_bytes()).chain(body).chain(&[0]));
        }
        image.extend([0, 0]);
        image
    }
}
