//! Macros and repeat blocks: recording their text, reading their arguments and starting their expansion.

use std::rc::Rc;

use super::statement::Located;
use super::{Assembler, Listed};
use crate::diagnostic::fault::Fault;
use crate::operation::{Definer, Directive, Repeat};
use crate::output::cref::Reference;
use crate::text::input::{Argument, Block, Rounds};
use crate::text::scanner::{Columns, Scanner, Word, is_blank, is_quote};
use crate::text::source::{Line, Span};

/// A block whose ENDM has not come yet.
pub struct Recording {
    pub opening: Span,
    purpose: Purpose,
    block: Block,
    /// How many blocks are open inside it.
    depth: usize,
}

enum Purpose {
    Macro(Word),
    Repeat(Rounds),
}

impl Assembler {
    /// `name MACRO [dummy {, dummy}]`
    pub(super) fn begin_macro(&mut self, name: Located, scanner: &mut Scanner) {
        let mut dummies = Vec::new();
        if !scanner.at_end() {
            self.each_name(scanner, |_, dummy| dummies.push(dummy.name));
        }
        self.begin_recording(Purpose::Macro(name.name), dummies, name.columns);
    }

    /// `REPT count`, `IRP dummy,<arguments>`, `IRPC dummy,text`
    pub(super) fn repeat(&mut self, repeat: Repeat, word: Columns, scanner: &mut Scanner) {
        let dummy = (repeat != Repeat::Count).then(|| scanner.name().filter(|_| scanner.accept(b','))).flatten();
        let rounds = match repeat {
            Repeat::Count => Rounds::Count(self.early_constant(scanner, false)),
            Repeat::Arguments if dummy.is_some() && scanner.accept(b'<') => Rounds::Each(self.arguments(scanner, true)),
            Repeat::Characters if dummy.is_some() => {
                let text = self.arguments(scanner, false).swap_remove(0);
                Rounds::Each(text.into_iter().map(|character| vec![character]).collect())
            }
            _ => {
                self.wrong_argument("a dummy, a comma and a list in angle brackets", scanner);
                Rounds::Count(0)
            }
        };
        self.begin_recording(Purpose::Repeat(rounds), dummy.into_iter().collect(), word);
    }

    fn begin_recording(&mut self, purpose: Purpose, dummies: Vec<Word>, word: Columns) {
        let block = Block { dummies, lines: Vec::new() };
        self.pass.recording = Some(Recording { opening: self.line.locate(word), purpose, block, depth: 0 });
    }

    /// A line inside a block.
    pub(super) fn record(&mut self, line: &Line, directive: Option<Directive>) {
        let Some(mut recording) = self.pass.recording.take() else { return };
        match directive {
            Some(Directive::Repeat(_) | Directive::Define(Definer::Macro)) => recording.depth += 1,
            Some(Directive::EndMacro) if recording.depth > 0 => recording.depth -= 1,
            Some(Directive::EndMacro) => {
                return match recording.purpose {
                    Purpose::Macro(name) => drop(self.macros.insert(name, Rc::new(recording.block))),
                    Purpose::Repeat(rounds) => self.expand(Rc::new(recording.block), rounds, recording.opening),
                };
            }
            _ => {}
        }
        recording.block.push(line);
        self.pass.recording = Some(recording);
    }

    pub(super) fn call(&mut self, name: Word, block: Rc<Block>, scanner: &mut Scanner) {
        self.refer(Reference::Use(name));
        let arguments = self.arguments(scanner, false);
        self.expand(block, Rounds::Call(arguments), self.line.locate(self.line.start..scanner.column));
    }

    fn expand(&mut self, block: Rc<Block>, rounds: Rounds, call: Span) {
        const DEEPEST: usize = 10_000;
        if self.pass.input.depth() == DEEPEST {
            return self.run_away("macro calls are nested more than 10,000 deep");
        }
        self.pass.input.expand(block, rounds, call, self.pass.conditionals.len());
    }

    pub(super) fn exit_macro(&mut self, word: Columns) {
        match self.pass.input.leave_expansion() {
            Some(conditionals) => self.pass.conditionals.truncate(conditionals),
            None => self.fault(Fault::ExitOutsideMacro, word),
        }
    }

    /// `LOCAL dummy {, dummy}`
    pub(super) fn locals(&mut self, word: Columns, scanner: &mut Scanner) -> Listed {
        if self.pass.input.locals().is_none() {
            self.abandon(Fault::Misplaced("LOCAL belongs in a macro, outside its repeat blocks"), word, scanner);
            return Listed::Yes;
        }
        self.each_name(scanner, |Self { pass, .. }, dummy| {
            let unique = format!("..{:04X}", pass.local_count).into_bytes();
            pass.local_count += 1;
            pass.input.locals().map(|locals| locals.insert(dummy.name, unique));
        });
        Listed::No
    }

    /// At least one argument, each ended by a comma or a blank. The list ends with the line, or with its `>`.
    fn arguments(&mut self, scanner: &mut Scanner, in_brackets: bool) -> Vec<Argument> {
        let start = scanner.column;
        let mut arguments = Vec::new();
        loop {
            scanner.take_while(is_blank);
            arguments.push(self.argument(scanner));
            match scanner.peek() {
                Some(b'>') if in_brackets => {
                    scanner.take();
                    return arguments;
                }
                Some(b'>') => self.fault(Fault::Superfluous, scanner.column..scanner.column + 1),
                Some(b';') | None => {
                    if in_brackets {
                        self.fault(Fault::UnclosedArgument, scanner.since(start));
                    }
                    return arguments;
                }
                Some(_) => {}
            }
            scanner.take();
        }
    }

    /// Brackets, quotes and `!` protect what would end the argument. One level of brackets is removed.
    fn argument(&mut self, scanner: &mut Scanner) -> Argument {
        let start = scanner.column;
        let mut text = Vec::new();
        let mut depth = 0;
        let mut open_quote = None;
        while let Some(byte) = scanner.peek() {
            if depth == 0 && open_quote.is_none() && (is_blank(byte) || b",;>".contains(&byte)) {
                break;
            }
            scanner.take();
            match byte {
                _ if open_quote.is_some() => {
                    open_quote.take_if(|quote| *quote == byte);
                    text.push(byte);
                }
                b'!' => text.extend(scanner.take()),
                b'%' => text.extend(self.evaluated_argument(scanner).bytes()),
                b'<' => {
                    text.extend((depth > 0).then_some(byte));
                    depth += 1;
                }
                b'>' => {
                    depth -= 1;
                    text.extend((depth > 0).then_some(byte));
                }
                _ => {
                    open_quote = is_quote(byte).then_some(byte);
                    text.push(byte);
                }
            }
        }
        if depth > 0 || open_quote.is_some() {
            self.fault(Fault::UnclosedArgument, scanner.since(start));
        }
        text
    }

    /// `%expression`, as digits that can be read back.
    fn evaluated_argument(&mut self, scanner: &mut Scanner) -> String {
        let number = self.early_constant(scanner, true);
        match self.pass.radix {
            8 => format!("{number:o}"),
            16 => {
                let digits = format!("{number:X}");
                if digits.starts_with(char::is_alphabetic) { format!("0{digits}") } else { digits }
            }
            _ => number.to_string(),
        }
    }
}
