//! The items and lines that INPUT#, LINE INPUT# and INPUT$ find in a sequential file or a record.

use abi::Text;

use crate::errors::{Result, fail};
use crate::text::{ShortString, printable_prefix, trim_end};

/// Whether the line feed that these bytes begin with lies inside a line that a carriage return ends, within the length of
/// a string.
pub fn is_followed_by_return(ahead: &[u8]) -> bool {
    ahead.iter().take(Text::MAX_LENGTH + 1).any(|&byte| byte == b'\r')
}

/// What becomes of a line feed that ends no line, and of a carriage return straight after it.
#[derive(Clone, Copy, PartialEq)]
pub enum LineFeeds {
    Kept,
    Dropped,
    /// Between quotes none ends a line.
    Quoted,
}

pub trait Source {
    /// Whether the end of the source also ends an item.
    const MAY_END_AN_ITEM: bool;
    /// The error for reading past its end.
    const EXHAUSTED: u8;

    /// Some of the bytes that come next; none at the end.
    fn ahead(&mut self) -> Result<&[u8]>;
    fn skip(&mut self, count: usize);

    /// Whether it is known already that they end its lines.
    fn has_bare_line_feeds(&self) -> bool {
        false
    }

    /// Of the line feed that comes next. To the originals it was a character, but today's systems end lines that way.
    fn line_feed_ends_line(&mut self) -> Result<bool> {
        self.ahead().map(|ahead| !is_followed_by_return(ahead))
    }

    fn skip_if(&mut self, wanted: u8) -> Result<bool> {
        let is_there = self.ahead()?.first() == Some(&wanted);
        self.skip(is_there.into());
        Ok(is_there)
    }

    fn require_more(&mut self) -> Result {
        if self.ahead()?.is_empty() { fail(Self::EXHAUSTED) } else { Ok(()) }
    }

    fn skip_blanks(&mut self) -> Result {
        while self.skip_if(b' ')? {}
        Ok(())
    }

    fn skip_line_end(&mut self) -> Result {
        match *self.ahead()? {
            [b'\r', b'\n', ..] => self.skip(2),
            [b'\r', ..] => {
                self.skip(1);
                self.skip_if(b'\n')?;
            }
            [b'\n', ..] => {
                let ends_line = self.line_feed_ends_line()?;
                self.skip(ends_line.into());
            }
            _ => {}
        }
        Ok(())
    }

    /// Takes up to 255 bytes, as far as one of `ends`, and drops zero bytes. `plain_prefix` may pass over bytes that are
    /// none of those, and no line feed.
    #[inline(always)]
    fn take_until(
        &mut self,
        ends: &[u8],
        line_feeds: LineFeeds,
        plain_prefix: impl Fn(&[u8]) -> usize,
    ) -> Result<ShortString> {
        let mut text = ShortString::default();
        while text.room() > 0 {
            let ahead = self.ahead()?;
            let count = match *ahead {
                [] if Self::MAY_END_AN_ITEM => break,
                [] => return fail(Self::EXHAUSTED),
                [first, ..] if ends.contains(&first) => break,
                [0, ..] => 1,
                [b'\n', ..] if line_feeds != LineFeeds::Quoted => {
                    if self.line_feed_ends_line()? {
                        break;
                    }
                    self.skip(1);
                    let taken: &[u8] = if self.skip_if(b'\r')? { b"\n\r" } else { b"\n" };
                    text.extend(if line_feeds == LineFeeds::Kept { taken } else { b"" });
                    0
                }
                _ => {
                    let count = plain_prefix(&ahead[..ahead.len().min(text.room())]).max(1);
                    text.extend(&ahead[..count]);
                    count
                }
            };
            self.skip(count);
        }
        Ok(text)
    }

    fn line(&mut self) -> Result<ShortString> {
        let ahead = self.ahead()?;
        let (plain, rest) = ahead.split_at(printable_prefix(&ahead[..ahead.len().min(Text::MAX_LENGTH - 1)]));
        // Most lines have nothing in them that needs a closer look.
        if let [end @ (b'\r' | b'\n'), ..] = *rest {
            let (line, is_return) = (ShortString::new(plain), end == b'\r');
            if is_return || self.has_bare_line_feeds() {
                self.skip(line.len());
                return self.skip_line_end().and(Ok(line));
            }
        }
        self.require_more()?;
        let line = self.take_until(b"\r", LineFeeds::Kept, printable_prefix)?;
        if line.room() > 0 {
            self.skip_line_end()?;
        }
        Ok(line)
    }

    fn item(&mut self, is_number: bool) -> Result<ShortString> {
        self.skip_blanks()?;
        self.require_more()?;
        let is_quoted = !is_number && self.skip_if(b'"')?;
        let (ends, line_feeds): (&[u8], _) = match (is_quoted, is_number) {
            (true, _) => (b"\"", LineFeeds::Quoted),
            (false, true) => (b" ,\r", LineFeeds::Dropped),
            (false, false) => (b",\r", LineFeeds::Dropped),
        };
        let text = self.take_until(ends, line_feeds, |bytes| bytes.iter().take_while(|&&byte| byte > b',').count())?;
        if text.room() > 0 {
            if is_quoted {
                self.skip_if(b'"')?;
            }
            self.skip_blanks()?;
            if !Self::MAY_END_AN_ITEM {
                self.require_more()?;
            }
            if !self.skip_if(b',')? {
                self.skip_line_end()?;
            }
        }
        Ok(if is_quoted { text } else { ShortString::new(trim_end(&text)) })
    }

    fn bytes(&mut self, count: u8) -> Result<ShortString> {
        let mut text = ShortString::default();
        while text.len() < count.into() {
            self.require_more()?;
            let ahead = self.ahead()?;
            let part = ahead.len().min(usize::from(count) - text.len());
            text.extend(&ahead[..part]);
            self.skip(part);
        }
        Ok(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::errors::code;

    /// Gives two bytes at a time, so that every item meets the edge of the buffer.
    impl Source for &[u8] {
        const MAY_END_AN_ITEM: bool = true;
        const EXHAUSTED: u8 = code::INPUT_PAST_END;

        fn ahead(&mut self) -> Result<&[u8]> {
            Ok(&self[..self.len().min(2)])
        }

        fn skip(&mut self, count: usize) {
            *self = &self[count..];
        }
    }

    #[test]
    fn any_line_end_will_do() {
        let mut file = &b"one\r\ntw\0o\n\nthree\rfour"[..];
        for expected in ["one", "two", "", "three", "four"] {
            assert_eq!(*file.line().unwrap(), *expected.as_bytes());
        }
        assert_eq!(file.line().map(drop), fail(code::INPUT_PAST_END));
    }

    #[test]
    fn a_blank_ends_a_number_but_not_a_string() {
        let mut file = &b" 12 34 , a b ,\"c,\r\nd\" e\r\n"[..];
        for (is_number, expected) in [(true, "12"), (true, "34"), (false, "a b"), (false, "c,\r\nd"), (false, "e")] {
            assert_eq!(*file.item(is_number).unwrap(), *expected.as_bytes());
        }
        assert!(file.is_empty());
    }
}
