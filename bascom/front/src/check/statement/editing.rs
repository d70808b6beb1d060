//! The commands of the `Ok` prompt, where they stand in a compiled program.

use std::ops::RangeInclusive;

use abi::{Routine, Text, Type};

use crate::builtins::Keyword;
use crate::check::{Checker, Outcome, build};
use crate::diagnostic::{Code, Diagnostic, Fault};
use crate::source::Decoded;
use crate::stored::StoredProgram;
use crate::syntax::Expression;
use crate::text::{END, JOIN};

/// In all the LIST statements of a program, each of which is compiled to a PRINT for each line.
const MAX_LISTED_LINES: usize = 200_000;

#[derive(Default)]
pub struct Listings {
    program: Option<StoredProgram>,
    lines: usize,
}

impl Checker<'_> {
    pub fn editing(&mut self, keyword: Keyword, name: Option<&Expression>, ends_run: bool) -> Outcome<()> {
        if let (Keyword::Load | Keyword::Merge, Some(name)) = (keyword, name) {
            let name = self.value_as(name, Type::Text)?;
            self.code.call(Routine::RequireSource, [name]);
        }
        let effect = if ends_run { "only ends the run" } else { "does nothing" };
        let message = format!("{keyword} is for the interpreter's prompt; in a compiled program it {effect}");
        self.reports.warn(Diagnostic::new(Code::StatementIgnored, self.statement_in_hand().span, message));
        if ends_run {
            self.code.call(Routine::End, []);
        }
        Ok(())
    }

    /// Prints the lines as the interpreter would have held them, and ends the run.
    pub fn list(&mut self, keyword: Keyword, range: RangeInclusive<u16>) -> Outcome<()> {
        let program = self.listings.program.get_or_insert_with(|| {
            let mut program = StoredProgram::new(self.facts.options.dialect);
            program.merge(Decoded::of_clean_text(self.facts.source.text()));
            program
        });
        let listing = if self.listings.lines > MAX_LISTED_LINES { Vec::new() } else { program.listing(range) };
        for line in listing.split_inclusive(|&byte| byte == END || byte == JOIN) {
            if keyword == Keyword::Llist {
                self.code.call(Routine::SelectPrinter, []);
            }
            for part in line[..line.len() - 1].chunks(Text::MAX_LENGTH) {
                self.code.call(Routine::PrintText, [build::text(part)]);
            }
            self.code.call(Routine::EndFormattedLine, []);
            self.listings.lines += 1;
        }
        self.code.call(Routine::End, []);
        if self.listings.lines > MAX_LISTED_LINES {
            let message = format!("with this {keyword}, the program lists more than {MAX_LISTED_LINES} lines");
            return Err(Fault::fatal(Diagnostic::new(Code::TooComplex, self.statement_in_hand().span, message)));
        }
        Ok(())
    }
}
