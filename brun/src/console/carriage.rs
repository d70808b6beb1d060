//! Columns, zones and margins: how the console, the printer and a file lay out what is printed.

use crate::ascii::BACKSPACE;
use crate::errors::Result;
use crate::output::Item;
use crate::sys::simd::printable_prefix;

const ZONE: usize = 14;
const TAB_STOP: usize = 8;
/// The width that switches the margin off.
pub const UNLIMITED: u8 = 255;

/// Where the bytes go.
pub trait Paper {
    fn put(&mut self, bytes: &[u8]) -> Result;
    fn end_line(&mut self) -> Result;
}

/// Whose habits a carriage has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Habits {
    Compiler,
    /// `/T`
    Compiler451,
    Interpreter,
}

impl Habits {
    /// The compiler's runtime adds columns in one byte.
    fn as_summed(self, column: usize) -> usize {
        if self == Habits::Interpreter { column } else { column % 256 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Console,
    Printer,
    /// It has no margin at all, and takes a tab character as it comes.
    File,
}

#[derive(Clone, Copy)]
pub struct Carriage {
    /// From 0.
    pub column: u8,
    pub width: u8,
    kind: Kind,
    /// The codes below this one take no column.
    pub first_counted: u8,
}

impl Carriage {
    pub const CONSOLE: Carriage = Carriage { column: 0, width: 80, kind: Kind::Console, first_counted: b' ' };
    pub const UNBOUNDED: Carriage = Carriage { width: UNLIMITED, ..Carriage::CONSOLE };
    pub const PRINTER: Carriage = Carriage { width: 132, kind: Kind::Printer, ..Carriage::CONSOLE };
    pub const FILE: Carriage = Carriage { kind: Kind::File, ..Carriage::UNBOUNDED };

    /// The value of `POS` or `LPOS`.
    pub fn position(&self, habits: Habits) -> i64 {
        self.column.wrapping_add(u8::from(habits != Habits::Compiler451)).into()
    }

    /// `off_margin` says whether an item or a zone that does not fit may start a new line. It is an argument because
    /// the compiler's printer looks at the console for that.
    pub fn print(&mut self, paper: &mut impl Paper, item: Item, habits: Habits, off_margin: bool) -> Result {
        let (column, width) = (usize::from(self.column), usize::from(self.width));
        match item {
            Item::Value(bytes) | Item::Text(bytes) => {
                let must_fit = matches!(item, Item::Value(_)) && off_margin && self.width != UNLIMITED;
                if must_fit && habits.as_summed(column + bytes.len()) > width {
                    self.end_line(paper)?;
                }
                self.text(paper, bytes, habits)
            }
            Item::Zone => {
                let may_break = self.kind != Kind::File && (off_margin || habits == Habits::Interpreter);
                let next_zone = match habits {
                    Habits::Interpreter if self.kind == Kind::Console && self.column == u8::MAX => 0,
                    _ => habits.as_summed(column / ZONE * ZONE + ZONE),
                };
                if may_break && next_zone >= width / ZONE * ZONE {
                    self.end_line(paper)
                } else {
                    self.blanks(paper, ZONE - column % ZONE, habits)
                }
            }
            Item::Tab(position) if habits == Habits::Compiler451 => {
                self.blanks(paper, usize::from(position).saturating_sub(column), habits)
            }
            Item::Tab(position) => {
                let target = self.reduce(position.saturating_sub(1), habits);
                if habits == Habits::Compiler && self.position(habits) == 0 {
                    // The position has wrapped round before the column has.
                    return self.blanks(paper, target + 1, habits);
                }
                if target < column {
                    self.end_line(paper)?;
                }
                self.blanks(paper, target - usize::from(self.column), habits)
            }
            Item::Spaces(count) => self.blanks(paper, self.reduce(count, habits), habits),
            Item::LineEnd | Item::RecordEnd => self.end_line(paper),
        }
    }

    fn reduce(&self, count: u16, habits: Habits) -> usize {
        usize::from(match habits {
            Habits::Compiler451 => count,
            Habits::Interpreter if self.width == UNLIMITED => count % 256,
            _ => count % u16::from(self.width.max(1)),
        })
    }

    fn end_line(&mut self, paper: &mut impl Paper) -> Result {
        self.column = 0;
        paper.end_line()
    }

    fn blanks(&mut self, paper: &mut impl Paper, mut count: usize, habits: Habits) -> Result {
        const BLANKS: &[u8] = &[b' '; 32];
        while count > 0 {
            let part = count.min(BLANKS.len());
            self.text(paper, &BLANKS[..part], habits)?;
            count -= part;
        }
        Ok(())
    }

    fn text(&mut self, paper: &mut impl Paper, mut bytes: &[u8], habits: Habits) -> Result {
        while let Some((&first, rest)) = bytes.split_first() {
            if first < self.first_counted {
                self.control(paper, first, habits)?;
                bytes = rest;
                continue;
            }
            let mut count = printable_prefix(bytes).max(1);
            if self.width != UNLIMITED {
                // An interpreter misses a margin that WIDTH has put behind the column.
                if self.column == self.width || self.column > self.width && habits != Habits::Interpreter {
                    self.end_line(paper)?;
                }
                if let Some(room) = self.width.checked_sub(self.column) {
                    count = count.min(usize::from(room).max(1));
                }
            }
            let (run, rest) = bytes.split_at(count.min(bytes.len()));
            paper.put(run)?;
            let column = usize::from(self.column) + count;
            self.column =
                if habits == Habits::Interpreter && self.kind != Kind::File { column.min(255) } else { column } as u8;
            bytes = rest;
        }
        Ok(())
    }

    fn control(&mut self, paper: &mut impl Paper, byte: u8, habits: Habits) -> Result {
        match byte {
            b'\t' if self.kind != Kind::File => {
                // The margin may come first, and a very narrow one keeps every stop out of reach.
                for _ in 0..2 * TAB_STOP {
                    self.blanks(paper, 1, habits)?;
                    if usize::from(self.column).is_multiple_of(TAB_STOP) {
                        break;
                    }
                }
                return Ok(());
            }
            b'\r' => self.column = 0,
            BACKSPACE => match (habits, self.kind, self.column) {
                (Habits::Interpreter, Kind::Console, 0) => return Ok(()),
                (Habits::Interpreter, Kind::File, _) => {}
                _ => self.column = self.column.saturating_sub(1),
            },
            _ => {}
        }
        paper.put(&[byte])
    }
}

#[cfg(test)]
mod tests {
    use std::string::String;

    use super::*;

    impl Paper for String {
        fn put(&mut self, bytes: &[u8]) -> Result {
            self.extend(bytes.iter().map(|&byte| char::from(byte)));
            Ok(())
        }

        fn end_line(&mut self) -> Result {
            self.put(b"|")
        }
    }

    fn console(width: u8) -> Carriage {
        Carriage { width, ..Carriage::CONSOLE }
    }

    fn lay_out(mut carriage: Carriage, habits: Habits, items: &[Item]) -> String {
        let mut paper = String::new();
        for &item in items {
            carriage.print(&mut paper, item, habits, carriage.column > 0).unwrap();
        }
        paper
    }

    #[test]
    fn a_value_moves_to_the_next_line_whole_and_text_breaks_at_the_margin() {
        let items = [Item::Value(b"abc"), Item::Value(b"def"), Item::Text(b"ghijklm"), Item::LineEnd];
        assert_eq!(lay_out(console(5), Habits::Compiler, &items), "abc|defgh|ijklm|");
    }

    #[test]
    fn only_the_interpreter_ends_an_empty_line_for_a_comma() {
        let items = [Item::Zone, Item::Value(b"a")];
        assert_eq!(lay_out(console(20), Habits::Interpreter, &items), "|a");
        assert_eq!(lay_out(console(20), Habits::Compiler, &items), "              a");
    }

    #[test]
    fn a_file_keeps_its_tab_characters() {
        let items = [Item::Value(b"a\t"), Item::Tab(4), Item::Value(b"b"), Item::Tab(2)];
        assert_eq!(lay_out(Carriage::FILE, Habits::Compiler, &items), "a\t  b| ");
        assert_eq!(lay_out(console(80), Habits::Compiler, &items), "a       |   b| ");
    }
}
