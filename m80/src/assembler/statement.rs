//! One line: its label, its operation, and the choice of what carries it out.

use super::{Assembler, Listed};
use crate::diagnostic::fault::Fault;
use crate::operation::{Definer, Directive, Operation, Processor};
use crate::text::scanner::{Columns, Scanner, Word};
use crate::text::source::Line;

/// A name and where it stands.
#[derive(Clone)]
pub struct Located {
    pub name: Word,
    pub columns: Columns,
}

impl Located {
    pub fn read(scanner: &mut Scanner) -> Option<Self> {
        let start = scanner.skip_blanks();
        scanner.name().map(|name| Self { name, columns: scanner.since(start) })
    }
}

pub struct Label {
    pub name: Located,
    pub is_public: bool,
}

/// `[label:[:]] [name] operation`, the part of a line that comes before the operands.
pub struct Head {
    pub label: Option<Label>,
    /// What an EQU, SET or MACRO defines.
    pub name: Option<Located>,
    pub operation: Option<Located>,
}

impl Head {
    fn read(scanner: &mut Scanner, processor: Processor) -> Self {
        let mut head = Self { label: None, name: None, operation: Self::word(scanner) };
        if let Some(name) = head.operation.take_if(|_| scanner.take_adjacent(b':')) {
            head.label = Some(Label { name, is_public: scanner.take_adjacent(b':') });
            head.operation = Self::word(scanner);
        } else if let Some(first) = &head.operation {
            let mut ahead = *scanner;
            if let Some(second) = Located::read(&mut ahead)
                && let Some(Directive::Define(definer)) = processor.directive(second.name)
                && !is_operand_of(processor.operation(first.name), definer, ahead)
            {
                head.name = head.operation.replace(second);
                *scanner = ahead;
            }
        }
        head
    }

    /// Intel's controls may have blanks after their dollar sign.
    fn word(scanner: &mut Scanner) -> Option<Located> {
        let first = Located::read(scanner)?;
        let mut ahead = *scanner;
        if first.name.as_bytes() == b"$"
            && let Some(second) = ahead.name()
            && matches!(second.as_bytes(), b"EJECT" | b"TITLE" | b"INCLUDE")
        {
            *scanner = ahead;
            return Some(Located {
                name: Word::new([b"$", second.as_bytes()].concat()),
                columns: scanner.since(first.columns.start),
            });
        }
        Some(first)
    }
}

/// Tells `CALL SET` and `TITLE MACRO LIBRARY` from `CALL SET 5` and `MOV MACRO`, which define their first word.
fn is_operand_of(first: Option<Operation>, second: Definer, mut rest: Scanner) -> bool {
    match first {
        Some(Operation::Directive(Directive::Listing(_) | Directive::Print | Directive::Comment)) => {
            second != Definer::Equate
        }
        Some(_) => second == Definer::Set && rest.at_end_of_operand(),
        None => false,
    }
}

impl Assembler {
    pub(super) fn statement(&mut self, line: &Line) -> Listed {
        /// Only arguments that grow at each call make a line so long.
        const LONGEST_EXPANSION: usize = 1048;
        if line.text.len() > LONGEST_EXPANSION {
            self.run_away("the expansions make this line longer than 1,000 characters");
            return Listed::No;
        }
        if let Some(delimiter) = self.pass.comment_delimiter {
            self.pass.comment_delimiter.take_if(|_| line.text.contains(&delimiter));
            return Listed::Yes;
        }
        let scanner = &mut Scanner::new(&line.text, line.start);
        let head = Head::read(scanner, self.pass.processor);
        let operation = head.operation.as_ref().and_then(|word| self.pass.processor.operation(word.name));
        let directive = if let Some(Operation::Directive(directive)) = operation { Some(directive) } else { None };
        let is_remark = matches!(directive, Some(Directive::Listing(_) | Directive::Print | Directive::Comment));
        if line.is_cut && !self.is_skipping() {
            self.fault(Fault::LongLine, 0..line.text.len());
        } else if line.is_garbled && !is_remark && !self.is_skipping() {
            self.fault(Fault::NotAscii, 0..line.text.len());
        }
        if self.pass.recording.is_some() {
            self.record(line, directive);
            Listed::Yes
        } else if self.is_skipping() {
            self.skip(head, directive)
        } else {
            self.execute(head, operation, scanner)
        }
    }

    fn execute(&mut self, head: Head, operation: Option<Operation>, scanner: &mut Scanner) -> Listed {
        if let Some(label) = head.label {
            self.define_label(label);
        }
        let mut listed = Listed::Yes;
        match (head.operation, operation) {
            (Some(_), Some(Operation::Directive(Directive::Define(definer)))) if let Some(name) = head.name => {
                self.definition(definer, name, scanner);
            }
            (Some(word), _) if let Some(block) = self.macros.get(&word.name) => {
                self.call(word.name, block.clone(), scanner)
            }
            (Some(word), Some(Operation::Intel(instruction))) => {
                self.intel_instruction(word.name, instruction, scanner)
            }
            (Some(word), Some(Operation::Zilog(forms))) => self.zilog_instruction(word.name, forms, scanner),
            (Some(word), Some(Operation::Directive(directive))) => {
                listed = self.directive(directive, word.columns, scanner)
            }
            (Some(word), None) => self.bare_operands(word, scanner),
            (None, _) if scanner.at_end() => {}
            (None, _) => self.bytes(scanner),
        }
        if !scanner.at_end() {
            self.fault(Fault::Superfluous, scanner.remainder());
        }
        listed
    }

    /// A line without an operation is a DB. Far more often it is a mistake, so the message says which.
    fn bare_operands(&mut self, word: Located, scanner: &mut Scanner) {
        let Located { name, columns } = word;
        if scanner.peek() != Some(b'#') && scanner.peek() != Some(b'\'') && !self.starts_expression(name) {
            let hint = if Processor::Z80.operation(name).is_some() {
                Some("this is a Z80 instruction; .Z80 or the switch /Z selects those")
            } else if Processor::Intel8080.operation(name).is_some() {
                Some("this is known only with the 8080's instructions, which .8080 selects")
            } else {
                (columns.start == 0).then_some("a label needs a colon")
            };
            self.fault(Fault::UnknownOperation { name, hint }, columns.clone());
        }
        scanner.column = columns.start;
        self.bytes(scanner);
    }

    fn directive(&mut self, directive: Directive, word: Columns, scanner: &mut Scanner) -> Listed {
        match directive {
            Directive::Define(_) => self.abandon(Fault::NamelessDefinition, word, scanner),
            Directive::Bytes => self.bytes(scanner),
            Directive::Words => self.words(scanner),
            Directive::Characters => self.characters(scanner),
            Directive::Space => self.space(scanner),
            Directive::Segment(area) => self.segment(area),
            Directive::Common => self.common(scanner),
            Directive::Origin => self.origin(scanner),
            Directive::Phase => self.phase(scanner),
            Directive::Dephase => self.dephase(word),
            Directive::Public => self.each_name(scanner, Self::declare_public),
            Directive::External => self.each_name(scanner, Self::declare_external),
            Directive::Byte => match scanner.name().and_then(|name| self.pass.processor.directive(name)) {
                Some(Directive::External) => self.each_name(scanner, Self::declare_external),
                _ => self.abandon(Fault::Expected("EXT after BYTE"), word, scanner),
            },
            Directive::Name => self.name_module(scanner),
            Directive::Request => self.each_name(scanner, Self::request),
            Directive::End => self.end(scanner),
            Directive::Include => self.include(word, scanner),
            Directive::Radix => self.radix(scanner),
            Directive::Processor(processor) => self.pass.processor = processor,
            Directive::Comment => self.comment(scanner),
            Directive::Print => self.print(scanner),
            Directive::If(test, wanted) => self.open_conditional(test, wanted, word, scanner),
            Directive::Else => return self.otherwise(word),
            Directive::EndIf => self.close_conditional(word),
            Directive::Repeat(repeat) => self.repeat(repeat, word, scanner),
            Directive::EndMacro => self.fault(Fault::Misplaced("there is no macro or repeat block to end"), word),
            Directive::ExitMacro => self.exit_macro(word),
            Directive::Local => return self.locals(word, scanner),
            Directive::Listing(control) => return self.control_listing(control, scanner),
        }
        Listed::Yes
    }

    /// Reports a fault after which the rest of the line means nothing.
    pub(super) fn abandon(&mut self, fault: Fault, columns: Columns, scanner: &mut Scanner) {
        self.fault(fault, columns);
        scanner.take_rest();
    }

    /// Reports that the rest of the line is not what the directive takes.
    pub(super) fn wrong_argument(&mut self, wanted: &'static str, scanner: &mut Scanner) {
        self.abandon(Fault::Argument(wanted), scanner.remainder(), scanner);
    }

    pub(super) fn expect_comma(&mut self, scanner: &mut Scanner) {
        if !scanner.accept(b',') {
            self.fault(Fault::Expected("a comma and another operand"), scanner.remainder());
        }
    }

    /// `name {, name}`
    pub(super) fn each_name(&mut self, scanner: &mut Scanner, mut act: impl FnMut(&mut Self, Located)) {
        loop {
            let Some(name) = Located::read(scanner) else { return self.wrong_argument("a name", scanner) };
            act(self, name);
            if !scanner.accept(b',') {
                return;
            }
        }
    }
}
