//! The `.PRN` listing, and the `.CRF` file, which is a listing with marks for the cross-referencer.

use std::fmt::Write as _;
use std::io::Write as _;

use crate::output::cref::{self, Reference};
use crate::output::module::Module;
use crate::symbols::value::{Area, Value};
use crate::symbols::{Meaning, Symbols};
use crate::text::scanner::Word;
use crate::text::source::{FORM_FEED, Line};

/// Programs that read listings know this heading.
const BANNER: &str = "MACRO-80 3.44\t09-Dec-81";
const HEADING_LINES: usize = 3;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Hexadecimal,
    Octal,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    Byte,
    Word,
}

impl Notation {
    fn digits(self, size: Size) -> usize {
        size as usize * 2 + if self == Self::Octal { 3 + size as usize } else { 2 }
    }

    fn show(self, number: u16, size: Size) -> String {
        let (number, width) = (if size == Size::Byte { number & 0xFF } else { number }, self.digits(size));
        if self == Self::Octal { format!("{number:0width$o}") } else { format!("{number:0width$X}") }
    }
}

/// One line of the listing. A statement has more than one if its code is long.
#[derive(Default)]
pub struct Row {
    pub letter: Option<char>,
    /// A location, or the value of an EQU.
    pub value: Option<Value>,
    /// The value is a location.
    pub is_located: bool,
    pub references: Vec<Reference>,
    code: Vec<(Value, Size)>,
}

impl Row {
    pub fn has_room(&self, size: Size, notation: Notation) -> bool {
        const CODE_COLUMNS: usize = 14;
        let width = |&(value, size): &(Value, Size)| {
            notation.digits(size) + 1 + usize::from(size == Size::Word && value.mark() != ' ')
        };
        self.code.iter().map(width).sum::<usize>() + notation.digits(size) < CODE_COLUMNS
    }

    pub fn push_code(&mut self, value: Value, size: Size) {
        self.code.push((value, size));
    }
}

/// What the columns between the code and the source say.
#[derive(Clone, Copy)]
pub struct Origin {
    pub is_included: bool,
    pub is_expansion: bool,
}

pub struct Listing {
    text: Vec<u8>,
    notation: Notation,
    has_references: bool,
    pub title: Vec<u8>,
    pub subtitle: Vec<u8>,
    /// What PAGE sets, which is one more than the lines of a page.
    pub page_size: usize,
    /// Counts the form feeds of the source. The symbols' pages have no number.
    major_page: Option<usize>,
    minor_page: usize,
    /// Nothing until the page has its heading.
    lines_on_page: Option<usize>,
}

impl Listing {
    pub fn new(notation: Notation, has_references: bool, title: &[u8]) -> Self {
        let (text, title, subtitle) = (Vec::new(), title.to_vec(), Vec::new());
        Self {
            text,
            notation,
            has_references,
            title,
            subtitle,
            page_size: 60,
            major_page: Some(1),
            minor_page: 0,
            lines_on_page: None,
        }
    }

    pub fn form_feed(&mut self) {
        self.major_page = self.major_page.map(|page| page + 1);
        (self.minor_page, self.lines_on_page) = (0, None);
    }

    /// What PAGE does: the new page begins with an empty row, and is a line shorter than others.
    pub fn eject(&mut self, origin: Origin) {
        self.new_page();
        self.row(&Row::default(), origin, None);
        self.count_line();
    }

    fn new_page(&mut self) {
        (self.minor_page, self.lines_on_page) = (self.minor_page + 1, None);
    }

    /// The marks of a row that is not listed go to the next one that is.
    pub fn references(&mut self, row: &Row) {
        if self.has_references {
            row.references.iter().for_each(|reference| reference.write(&mut self.text));
        }
    }

    pub fn row(&mut self, row: &Row, origin: Origin, source: Option<&Line>) {
        self.begin_line();
        self.references(row);
        self.text.extend(self.has_references.then_some(cref::NUMBERED_LINE));
        let show = |value: Value, size| format!("{}{}", self.notation.show(value.number, size), value.mark());
        let mut code = String::new();
        for &(value, size) in &row.code {
            let gap = if size == Size::Word && value.mark() != ' ' { " " } else { "" };
            let _ = write!(code, "{}{gap}", show(value, size));
        }
        let value = row.value.map(|value| show(value, Size::Word)).unwrap_or_default();
        let flag = |is_set, flag| if is_set { flag } else { ' ' };
        let (letter, included, expanded) =
            (row.letter.unwrap_or(' '), flag(origin.is_included, 'C'), flag(origin.is_expansion, '+'));
        let _ = write!(self.text, "{letter} {value:8}{code:15}{included}{expanded}     ");
        if let Some(line) = source {
            self.text.extend(line.text.iter().take(if line.is_expansion { usize::MAX } else { Line::LONGEST_SHOWN }));
        }
        self.text.extend(b"\r\n");
    }

    /// Adds the names of the macros, the symbols and the last line.
    pub fn finish(mut self, mut macros: Vec<Word>, symbols: &Symbols, module: &Module, totals: &str) -> Vec<u8> {
        self.major_page = None;
        self.form_feed();
        // The first page of symbols is a line shorter, as after PAGE.
        self.begin_line();
        macros.sort_unstable_by_key(|name| name.sort_key());
        self.table("Macros:", 5, macros.into_iter().map(padded).collect());

        let notation = self.notation;
        let entry = |id| {
            let symbol = &symbols[id];
            let (number, mark) = match (&symbol.meaning, symbol.value()) {
                (_, Some(value)) => (value.number, value.mark()),
                (Meaning::External, _) => (module.chain_head(id).1, '*'),
                (Meaning::Common, _) => (module.size(Area::Common(id)), 'C'),
                _ => (0, 'U'),
            };
            let public = if symbol.is_public { "I" } else { "" };
            format!("{}{public}{mark}\t{}", notation.show(number, Size::Word), padded(symbol.name))
        };
        self.table("Symbols:", 3, symbols.in_order_of_name().into_iter().map(entry).collect());
        self.text.extend(format!("\r\n\r\n{totals}\r\n\r\n\r\n").bytes());
        self.text
    }

    fn table(&mut self, heading: &str, columns: usize, entries: Vec<String>) {
        let rows = entries.chunks(columns).map(<[String]>::concat);
        for line in [heading.to_owned()].into_iter().chain(rows).chain([String::new()]) {
            self.plain_line(&line);
        }
    }

    pub fn plain_line(&mut self, line: &str) {
        self.begin_line();
        self.text.extend(line.bytes().chain(*b"\r\n"));
    }

    fn begin_line(&mut self) {
        if self.lines_on_page.is_some_and(|lines| lines + 1 >= self.page_size) {
            self.new_page();
        }
        if self.lines_on_page.is_none() {
            let major = self.major_page.map_or("S".to_owned(), |page| page.to_string());
            let minor = if self.minor_page == 0 { String::new() } else { format!("-{}", self.minor_page) };
            let page = format!("\t{BANNER}\tPAGE\t{major}{minor}\r\n");
            self.text.extend([&[FORM_FEED][..], &self.title, page.as_bytes(), &self.subtitle, b"\r\n\r\n"].concat());
        }
        self.count_line();
    }

    fn count_line(&mut self) {
        *self.lines_on_page.get_or_insert(HEADING_LINES) += 1;
    }
}

fn padded(name: Word) -> String {
    format!("{name:15} ")
}
