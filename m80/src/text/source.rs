//! Source files, and their division into lines.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use host::contents::before_end_of_text;

use crate::text::scanner::Scanner;

pub const FORM_FEED: u8 = 0x0C;

pub struct SourceFile {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl SourceFile {
    pub fn new(path: &Path, mut bytes: Vec<u8>) -> Rc<Self> {
        bytes.truncate(before_end_of_text(&bytes).len());
        Rc::new(Self { path: path.to_owned(), bytes })
    }

    /// What kind of file this is, if it is plainly no text.
    pub fn foreign_kind(&self) -> Option<&'static str> {
        let is_odd = |byte: &&u8| matches!(byte, 0x01..=0x06 | 0x0E..=0x19 | 0x1C..=0x1F);
        match self.bytes[..] {
            [0x84 | 0x85, ..] => Some("an object file or a library, which l80 reads"),
            [0x76, 0xFD..=0xFF, ..] => Some("a packed file, which lbrate or unar unpacks"),
            _ if self.bytes.iter().filter(is_odd).count() * 16 > self.bytes.len() => Some("a binary file"),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct Span {
    pub file: Rc<SourceFile>,
    pub range: Range<usize>,
}

#[derive(Clone)]
pub struct Line {
    /// Seven-bit characters.
    pub text: Vec<u8>,
    /// The column after an editor's line number.
    pub start: usize,
    /// Where the line stands; or for an expansion, the line that it was made from.
    pub span: Span,
    pub is_expansion: bool,
    pub form_feeds: usize,
    /// More than a comment was lost because the line is too long.
    pub is_cut: bool,
    /// Before its comment the line has characters of UTF-8, which the loss of the high bits garbles.
    pub is_garbled: bool,
}

impl Line {
    /// It bounds the depth of an expression.
    pub const LONGEST: usize = 1000;
    /// MACRO-80 read no more of a line, so its listings show no more.
    pub const LONGEST_SHOWN: usize = 131;

    pub fn empty(file: &Rc<SourceFile>) -> Self {
        let span = Span { file: file.clone(), range: 0..0 };
        Self { text: Vec::new(), start: 0, span, is_expansion: false, form_feeds: 0, is_cut: false, is_garbled: false }
    }

    /// Reads the line at `offset` and moves past it.
    pub fn read(file: &Rc<SourceFile>, offset: &mut usize) -> Option<Self> {
        let rest = Some(&file.bytes[*offset..]).filter(|rest| !rest.is_empty())?;
        let (length, ending) = (0..).find_map(|index| Some((index, line_ending(&rest[index..])?)))?;
        let span = Span { file: file.clone(), range: *offset..*offset + length };
        *offset += length + ending;

        let bytes = &rest[..length];
        let form_feeds = bytes.iter().filter(|&&byte| byte == FORM_FEED).count();
        let characters = bytes.iter().map(|byte| byte & 0x7F);
        let mut text: Vec<u8> = characters.filter(|byte| !matches!(*byte, 0 | b'\n' | b'\r' | FORM_FEED)).collect();
        let is_cut = text.len() > Self::LONGEST && without_comment(&text).len() > Self::LONGEST;
        text.truncate(Self::LONGEST);
        // WordStar's high bits are hardly ever valid UTF-8.
        let is_garbled = !bytes.is_ascii() && str::from_utf8(without_comment(bytes)).is_ok_and(|code| !code.is_ascii());
        // EDIT-80 numbers a line with five digits that have their high bits set.
        let start = bytes.iter().take(5).take_while(|byte| (0xB0..=0xB9).contains(*byte)).count();
        if let Some(star @ b'*') = text.get_mut(start) {
            // Zilog's `*EJECT` is Intel's `$EJECT`.
            *star = b'$';
        }
        Some(Self { text, start, span, is_expansion: false, form_feeds, is_cut, is_garbled })
    }

    /// Where some of the line's columns stand, as nearly as can be told.
    pub fn locate(&self, columns: Range<usize>) -> Span {
        let Span { file, range } = &self.span;
        let range = if !self.is_expansion && self.text.len() == range.len() {
            range.start + columns.start..range.start + columns.end
        } else {
            range.end - file.bytes[range.clone()].trim_ascii_start().len()..range.end
        };
        Span { file: file.clone(), range }
    }
}

pub fn without_comment(text: &[u8]) -> &[u8] {
    let mut scanner = Scanner::new(text, 0);
    while !scanner.at_end() {
        if scanner.quoted().is_none() {
            scanner.take();
        }
    }
    text[..scanner.column].trim_ascii_end()
}

/// The length of the line ending that `text` starts with. WordStar sets the high bit of some.
fn line_ending(text: &[u8]) -> Option<usize> {
    match text {
        [] => Some(0),
        [b'\r' | 0x8D, b'\n' | 0x8A, ..] => Some(2),
        [b'\r' | b'\n', ..] => Some(1),
        _ => None,
    }
}
