//! The directives that make no code: INCLUDE, the radix, remarks, and the control of the listing.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use host::FileName;

use super::{Assembler, Listed};
use crate::diagnostic::fault::Fault;
use crate::operation::{Control, Expansions};
use crate::text::scanner::{Columns, Scanner, is_blank};
use crate::text::source::SourceFile;

/// What the listing shows.
#[derive(Clone, Copy)]
pub struct Show {
    pub lines: bool,
    pub references: bool,
    pub expansions: Expansions,
    pub false_conditionals: bool,
    /// What `.TFCOND` turns over, whatever `.LFCOND` and `.SFCOND` have said since.
    false_conditionals_by_default: bool,
}

impl Show {
    pub fn new(false_conditionals: bool) -> Self {
        let expansions = Expansions::WithCode;
        Self {
            lines: true,
            references: true,
            expansions,
            false_conditionals,
            false_conditionals_by_default: false_conditionals,
        }
    }
}

impl Assembler {
    /// `INCLUDE file`
    pub(super) fn include(&mut self, word: Columns, scanner: &mut Scanner) {
        if self.pass.input.is_including() {
            return self.abandon(Fault::Misplaced("an included file cannot include another"), word, scanner);
        }
        let start = scanner.skip_blanks();
        let name = scanner.take_while(|byte| !is_blank(byte) && byte != b';');
        match self.read_included(&String::from_utf8_lossy(name).replace('&', "")) {
            Ok(file) => self.pass.input.open(file),
            Err(error) => self.fault(Fault::Include(error.to_string()), scanner.since(start)),
        }
    }

    /// Each file is read once, so that both passes see the same text.
    fn read_included(&mut self, name: &str) -> Result<Rc<SourceFile>, host::Error> {
        let name = FileName::parse(name)?;
        if self.options.is_isolated {
            return Err(host::Error::NotFound(name.path("MAC")));
        }
        let path = name.find_beside(&self.line.span.file.path, "MAC")?;
        Ok(match self.included.entry(path) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => {
                let file = SourceFile::new(new.key(), host::read(new.key())?);
                new.insert(file).clone()
            }
        })
    }

    /// `.RADIX base`, where the base is in decimal
    pub(super) fn radix(&mut self, scanner: &mut Scanner) {
        let old = std::mem::replace(&mut self.pass.radix, 10);
        let base = self.early_expression(scanner);
        self.pass.radix = match self.constant(&base) {
            radix @ 2..=16 => {
                self.row.value = Some(base.value);
                radix as u8
            }
            _ => {
                self.fault(Fault::Argument("a radix from 2 to 16"), base.columns);
                old
            }
        };
    }

    /// `.COMMENT /text/`, where the text may have many lines and the delimiter is any character
    pub(super) fn comment(&mut self, scanner: &mut Scanner) {
        self.pass.comment_delimiter = delimited(scanner).err().flatten();
    }

    /// `.PRINTX /text/`
    pub(super) fn print(&mut self, scanner: &mut Scanner) {
        let (start, text) = (scanner.skip_blanks(), scanner.rest());
        if delimited(scanner).is_err() {
            self.fault(Fault::Expected("the text's first character at its end too"), scanner.since(start));
        }
        self.console.extend(text[..scanner.column - start].iter().filter(|&&byte| byte != 0).chain(b"\n"));
    }

    pub(super) fn control_listing(&mut self, control: Control, scanner: &mut Scanner) -> Listed {
        let show = &mut self.pass.show;
        match control {
            Control::Title => self.title(scanner),
            Control::Subtitle => {
                scanner.skip_blanks();
                self.subtitle(scanner.take_rest());
            }
            Control::QuotedSubtitle => {
                let text = self.parenthesised_string(scanner);
                self.subtitle(&text.unwrap_or_default());
            }
            Control::Page => return self.page(scanner),
            Control::Lines(wanted) => show.lines = wanted,
            Control::References(wanted) => show.references = wanted,
            Control::Expansions(wanted) => show.expansions = wanted,
            Control::FalseConditionals(wanted) => show.false_conditionals = wanted,
            Control::ToggleFalseConditionals => {
                show.false_conditionals_by_default ^= true;
                show.false_conditionals = show.false_conditionals_by_default;
            }
        }
        Listed::Yes
    }

    /// `TITLE text`, whose first word names the module unless NAME does
    fn title(&mut self, scanner: &mut Scanner) {
        const LONGEST: usize = 79;
        scanner.skip_blanks();
        let text = scanner.take_rest();
        let first_word = Scanner::new(text, 0).take_while(|byte| !is_blank(byte));
        if !self.pass.is_named && !first_word.is_empty() {
            self.module_name = Some(rel::Name::new(first_word));
        }
        self.title = text[..text.len().min(LONGEST)].to_vec();
        if let Some(listing) = &mut self.listing {
            listing.title.clone_from(&self.title);
        }
    }

    fn subtitle(&mut self, text: &[u8]) {
        const LONGEST: usize = 59;
        if let Some(listing) = &mut self.listing {
            listing.subtitle = text[..text.len().min(LONGEST)].to_vec();
        }
    }

    /// `PAGE [size]`
    fn page(&mut self, scanner: &mut Scanner) -> Listed {
        let size = self.early_expression(scanner);
        match (self.constant(&size), &mut self.listing) {
            (size @ 10..=255, Some(listing)) => listing.page_size = size.into(),
            (0 | 10..=255, _) => {}
            _ => self.fault(Fault::Argument("a page of 10 to 255 lines"), size.columns),
        }
        Listed::Last
    }

    /// `('text')`
    pub(super) fn parenthesised_string(&mut self, scanner: &mut Scanner) -> Option<Vec<u8>> {
        let mut ahead = *scanner;
        let string = ahead.accept(b'(').then(|| ahead.quoted()).flatten().filter(|_| ahead.accept(b')'));
        match string {
            Some(_) => *scanner = ahead,
            None => self.wrong_argument("a string in parentheses", scanner),
        }
        string.map(|string| string.characters)
    }
}

/// Passes over a text that ends with its first character. The error is that character, if the line ends first.
fn delimited(scanner: &mut Scanner) -> Result<(), Option<u8>> {
    scanner.skip_blanks();
    let delimiter = scanner.take().ok_or(None)?;
    scanner.take_while(|byte| byte != delimiter);
    scanner.take().map(drop).ok_or(Some(delimiter))
}
