//! IF and its kin, ELSE and ENDIF, and the skipping of the lines that they exclude.

use super::statement::Head;
use super::{Assembler, Listed};
use crate::diagnostic::fault::Fault;
use crate::operation::intel;
use crate::operation::{Directive, Test};
use crate::text::scanner::{Columns, Scanner, is_glue};
use crate::text::source::Span;

pub struct Conditional {
    pub opening: Span,
    branch: Branch,
    has_else: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    Skipped,
    /// The whole conditional lies in a skipped branch.
    Unreachable,
}

impl Assembler {
    pub(super) fn is_skipping(&self) -> bool {
        self.pass.conditionals.last().is_some_and(|conditional| conditional.branch != Branch::Taken)
    }

    /// A line in a branch that is not taken.
    pub(super) fn skip(&mut self, head: Head, directive: Option<Directive>) -> Listed {
        let word = head.operation.map(|word| word.columns).unwrap_or_default();
        match directive {
            Some(Directive::If(..)) => self.push_conditional(Branch::Unreachable, word),
            Some(Directive::Else) => return self.otherwise(word),
            Some(Directive::EndIf) => self.close_conditional(word),
            _ => {}
        }
        self.listed_in_branch()
    }

    pub(super) fn open_conditional(&mut self, test: Test, wanted: bool, word: Columns, scanner: &mut Scanner) {
        let is_taken = self.test(test, scanner) == Some(wanted);
        self.push_conditional(if is_taken { Branch::Taken } else { Branch::Skipped }, word);
    }

    pub(super) fn otherwise(&mut self, word: Columns) -> Listed {
        match self.pass.conditionals.last_mut() {
            None => self.fault(Fault::WithoutIf, word),
            Some(Conditional { branch: Branch::Unreachable, .. }) => {}
            Some(Conditional { branch, has_else, .. }) => {
                *branch = if *branch == Branch::Taken { Branch::Skipped } else { Branch::Taken };
                // MACRO-80 notices a second ELSE only if it turns assembly on again.
                if std::mem::replace(has_else, true) && *branch == Branch::Taken {
                    self.fault(Fault::SecondElse, word);
                }
            }
        }
        self.listed_in_branch()
    }

    pub(super) fn close_conditional(&mut self, word: Columns) {
        if self.pass.conditionals.pop().is_none() {
            self.fault(Fault::WithoutIf, word);
        }
    }

    fn push_conditional(&mut self, branch: Branch, word: Columns) {
        self.pass.conditionals.push(Conditional { opening: self.line.locate(word), branch, has_else: false });
    }

    fn listed_in_branch(&self) -> Listed {
        if self.is_skipping() && !self.pass.show.false_conditionals { Listed::No } else { Listed::Yes }
    }

    /// Nothing if the argument is faulty.
    fn test(&mut self, test: Test, scanner: &mut Scanner) -> Option<bool> {
        Some(match test {
            Test::NotZero => self.early_constant(scanner, false) != 0,
            Test::FirstPass => self.pass.is_first,
            Test::Defined => scanner.name().is_none_or(|name| {
                self.symbols.known(name).is_some() || self.macros.contains_key(&name) || intel::register(name).is_some()
            }),
            Test::Blank => is_blank_argument(self.bracketed_text(scanner)?),
            Test::Identical => {
                let first = self.bracketed_text(scanner)?;
                self.expect_comma(scanner);
                // To MACRO-80 two blank texts differ.
                first == self.bracketed_text(scanner)? && !is_blank_argument(first)
            }
        })
    }

    /// `<text>`, in which brackets nest unless they are quoted.
    fn bracketed_text<'line>(&mut self, scanner: &mut Scanner<'line>) -> Option<&'line [u8]> {
        let mut ahead = *scanner;
        let mut depth = usize::from(ahead.accept(b'<'));
        let text = ahead.rest();
        while depth > 0 && ahead.peek().is_some() {
            let mut after_string = ahead;
            if after_string.quoted().is_some_and(|string| string.closed) {
                ahead = after_string;
                continue;
            }
            match ahead.take() {
                Some(b'<') => depth += 1,
                Some(b'>') if depth > 1 => depth -= 1,
                Some(b'>') => {
                    *scanner = ahead;
                    return Some(&text[..text.len() - ahead.rest().len() - 1]);
                }
                _ => {}
            }
        }
        self.wrong_argument("a text in angle brackets", scanner);
        None
    }
}

fn is_blank_argument(text: &[u8]) -> bool {
    !text.starts_with(b"&") && text.iter().copied().all(is_glue)
}
