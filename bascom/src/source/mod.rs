//! The text of a whole program, and the way back from a place in it to a file, a line and a column.
//!
//! Whatever form a file had, later stages see one clean run of bytes. Every physical line ends in [`END`] or [`JOIN`],
//! the last one in `END`, and neither byte occurs anywhere else. The lines of an included file follow the line with its
//! `%INCLUDE`, which stays in the text.

use crate::index::{IdVec, id};

id!(
    /// The main file, or one inclusion of another.
    FileId,
    "file"
);

/// Ends a physical line and, unless an underscore continues it, a logical one.
pub const END: u8 = b'\n';
/// Ends a physical line inside a logical one, as a line feed did. In a string it stands for one LF.
pub const JOIN: u8 = b'\r';

/// A stretch of [`Source::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// The empty span at an offset.
    pub fn at(offset: u32) -> Span {
        Span { start: offset, end: offset }
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.end) }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A floating-point constant of a tokenised file, as `MKS$` or `MKD$` gives it. It can hold more than its text shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoredNumber {
    Single([u8; 4]),
    Double([u8; 8]),
}

/// A physical line.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// Without its ending.
    pub span: Span,
    pub file: FileId,
    /// Counted from 1 in its file.
    pub number: u32,
}

#[derive(Debug, Default)]
pub struct Source {
    text: Vec<u8>,
    lines: Vec<Line>,
    names: IdVec<FileId, String>,
    /// By rising offset.
    numbers: Vec<(u32, StoredNumber)>,
}

impl Source {
    /// A program that is one file of clean text, with LF at the end of its lines.
    pub fn from_text(name: &str, text: &str) -> Source {
        let mut source = Source::default();
        let file = source.names.push(name.to_owned());
        for (line, number) in text.split_terminator('\n').zip(1..) {
            let start = source.text.len();
            source.text.extend(line.as_bytes());
            source.lines.push(Line { span: Span::new(start, source.text.len()), file, number });
            source.text.push(END);
        }
        source
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn slice(&self, span: Span) -> &[u8] {
        &self.text[span.range()]
    }

    /// The place after the last line, where the listing marks loops that were left open.
    pub fn end(&self) -> u32 {
        self.text.len() as u32
    }

    /// The exact value of the constant whose text starts here, if it came from a tokenised file.
    pub fn stored_number(&self, offset: u32) -> Option<StoredNumber> {
        let index = self.numbers.binary_search_by_key(&offset, |&(start, _)| start).ok()?;
        Some(self.numbers[index].1)
    }

    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub fn file_name(&self, file: FileId) -> &str {
        &self.names[file]
    }
}
