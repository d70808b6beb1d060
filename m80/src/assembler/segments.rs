//! Where code goes: the segments, ORG and .PHASE; and what the linker is told about the module.

use super::Assembler;
use super::expression::Expression;
use super::statement::Located;
use crate::diagnostic::fault::Fault;
use crate::output::cref::Reference;
use crate::symbols::Meaning;
use crate::symbols::value::{Area, Base, Value};
use crate::text::scanner::{Columns, Scanner, Word};

impl Assembler {
    /// The value of `$` and of a label here.
    pub(super) fn location(&self) -> Value {
        let (area, offset) = self.module.here();
        let (area, distance) = self.pass.phase.unwrap_or((area, 0));
        Value::at(area, offset.wrapping_add(distance))
    }

    /// `ASEG`, `CSEG`, `DSEG`
    pub(super) fn segment(&mut self, area: Area) {
        self.show_location();
        self.module.enter(area);
    }

    /// `COMMON /[name]/`
    pub(super) fn common(&mut self, scanner: &mut Scanner) {
        let (start, mut ahead) = (scanner.skip_blanks(), *scanner);
        let (opens, name, closes) = (ahead.accept(b'/'), ahead.name(), ahead.accept(b'/'));
        if !(opens && closes) {
            return self.wrong_argument("a block's name between slashes", scanner);
        }
        *scanner = ahead;
        let name = name.unwrap_or(Word::new(" "));
        self.refer(Reference::Definition(name));
        let block = self.define(Located { name, columns: scanner.since(start) }, Meaning::Common);
        if self.symbols[block].meaning == Meaning::Common {
            self.module.enter(Area::Common(block));
        }
    }

    /// `ORG address`
    pub(super) fn origin(&mut self, scanner: &mut Scanner) {
        let address = self.early_expression(scanner);
        if self.pass.phase.is_some() {
            self.fault(Fault::InsidePhase, address.columns);
        } else if [Base::ABSOLUTE, self.location().base].contains(&address.value.base) {
            self.module.move_to(address.value.number);
        } else {
            self.fault(Fault::OtherSegment, address.columns);
        }
    }

    /// `.PHASE address`
    pub(super) fn phase(&mut self, scanner: &mut Scanner) {
        let address = self.early_expression(scanner);
        if self.pass.phase.is_some() {
            self.fault(Fault::InsidePhase, address.columns);
        } else if let Some((area, offset)) = self.local_address(address) {
            self.pass.phase = Some((area, offset.wrapping_sub(self.module.here().1)));
        }
    }

    pub(super) fn dephase(&mut self, word: Columns) {
        if self.pass.phase.take().is_none() {
            self.fault(Fault::WithoutPhase, word);
        }
    }

    /// `END [start]`
    pub(super) fn end(&mut self, scanner: &mut Scanner) {
        let start = self.expression(scanner);
        self.module.start = self.local_address(start);
        self.pass.has_ended = true;
    }

    /// `NAME ('name')`
    pub(super) fn name_module(&mut self, scanner: &mut Scanner) {
        if let Some(name) = self.parenthesised_string(scanner) {
            self.module_name = Some(rel::Name::new(name.to_ascii_uppercase()));
            self.pass.is_named = true;
        }
    }

    /// One library of a `.REQUEST`.
    pub(super) fn request(&mut self, library: Located) {
        let name = rel::Name::of_library(library.name.as_bytes());
        if name.as_bytes() != library.name.as_bytes() {
            self.fault(Fault::Superfluous, library.columns.start + name.as_bytes().len()..library.columns.end);
        }
        self.module.request(name);
    }

    fn local_address(&mut self, address: Expression) -> Option<(Area, u16)> {
        let Base::Area(area) = address.value.base else {
            self.fault(Fault::External, address.columns);
            return None;
        };
        Some((area, address.value.number))
    }
}
