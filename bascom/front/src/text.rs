//! Clean text, which is all that the stages behind `source` see: its two line endings, and stretches of it.

/// Ends a physical line and, unless an underscore continues it, a logical one.
pub const END: u8 = b'\n';
/// Ends a physical line inside a logical one, as a line feed did. In a string it stands for one LF.
pub const JOIN: u8 = b'\r';

/// A stretch of a program's text.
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

/// The value of a string or of a DATA item that is written so.
pub fn with_line_feeds(written: &[u8]) -> impl Iterator<Item = u8> {
    written.iter().map(|&byte| if byte == JOIN { b'\n' } else { byte })
}
