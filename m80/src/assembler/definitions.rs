//! Giving names their meanings: labels, EQU, SET, PUBLIC and EXTRN.

use std::collections::HashMap;

use super::Assembler;
use super::statement::{Label, Located};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::fault::Fault;
use crate::operation::Definer;
use crate::output::cref::Reference;
use crate::symbols::value::Base;
use crate::symbols::{Definition, Meaning, SymbolId};
use crate::text::scanner::Scanner;

/// Bounds a link-time expression that is built up from symbols.
const MOST_STEPS: usize = 256;

impl Assembler {
    pub(super) fn define_label(&mut self, Label { name, is_public }: Label) {
        self.show_location();
        self.refer(Reference::Definition(name.name));
        let meaning = Meaning::Fixed(Definition { value: self.location(), steps: Vec::new() });
        let id = self.symbols.mention(name.name);
        let symbol = &self.symbols[id];
        if !self.pass.is_first && symbol.clash.is_none() && symbol.value().is_some_and(|old| old != self.location()) {
            self.fault(Fault::Moved(name.name), name.columns);
        } else {
            self.define(name, meaning);
        }
        self.symbols[id].is_public |= is_public;
    }

    /// `name EQU expression`, `name SET expression`, `name MACRO dummies`
    pub(super) fn definition(&mut self, definer: Definer, name: Located, scanner: &mut Scanner) {
        self.refer(Reference::Definition(name.name));
        let meaning = match definer {
            Definer::Equate => Meaning::Fixed,
            Definer::Set => Meaning::Variable,
            Definer::Macro => return self.begin_macro(name, scanner),
        };
        let id = self.symbols.mention(name.name);
        let expression = self.operand(scanner);
        let value = expression.value;
        if expression.undefined.is_some() {
            if definer == Definer::Set && matches!(self.symbols[id].meaning, Meaning::Variable(_)) {
                self.symbols[id].meaning = Meaning::Undefined;
            }
        } else if let Base::External(_) = value.base {
            self.fault(Fault::External, expression.columns);
        } else if !value.is_exact && expression.steps.len() > MOST_STEPS {
            self.fault(Fault::NotConstant, expression.columns);
        } else {
            self.row.value = Some(value);
            let steps = if value.is_exact { Vec::new() } else { expression.steps };
            self.define(name, meaning(Definition { value, steps }));
        }
    }

    pub(super) fn declare_public(&mut self, Located { name, columns }: Located) {
        self.refer(Reference::Use(name));
        let id = self.symbols.mention(name);
        let symbol = &mut self.symbols[id];
        symbol.is_public = true;
        match (&symbol.meaning, symbol.value()) {
            (Meaning::Undefined, _) => self.fault(Fault::Undefined(name), columns),
            (_, None) => self.fault(Fault::Redefined(name), columns),
            (_, Some(value)) if !value.is_exact => self.fault(Fault::NotConstant, columns),
            _ => {}
        }
    }

    pub(super) fn declare_external(&mut self, name: Located) {
        self.refer(Reference::Definition(name.name));
        self.make_external(name);
    }

    pub(super) fn make_external(&mut self, name: Located) {
        self.define(name, Meaning::External);
    }

    /// Warns of public and external names, and of COMMON blocks, that differ only where the object cuts them off.
    pub(super) fn report_names_that_merge(&mut self) {
        let mut by_object_name = HashMap::new();
        for id in self.symbols.in_order_of_mention() {
            let (symbol, is_block) = (&self.symbols[id], self.symbols[id].meaning == Meaning::Common);
            if symbol.is_public || is_block || symbol.meaning == Meaning::External {
                let first = *by_object_name.entry((symbol.object_name(), is_block)).or_insert(symbol.name);
                if let Some(span) = symbol.first_definition.clone().filter(|_| first != symbol.name) {
                    let (fault, related) = (Fault::SameInObject(first, symbol.name), Vec::new());
                    self.diagnostics.push(Diagnostic { fault, span, related, expansion: None, line_count: usize::MAX });
                }
            }
        }
    }

    /// Only a variable may change its meaning. The first pass notes a contradiction, so that the second can report
    /// it at each definition.
    pub(super) fn define(&mut self, Located { name, columns }: Located, meaning: Meaning) -> SymbolId {
        let id = self.symbols.mention(name);
        let here = self.line.locate(columns.clone());
        let symbol = &mut self.symbols[id];

        match (&symbol.meaning, &meaning) {
            (Meaning::Undefined, _) => (symbol.meaning, symbol.first_definition) = (meaning, Some(here.clone())),
            (Meaning::Variable(_), Meaning::Variable(_)) => symbol.meaning = meaning,
            (old, new) if old == new => {}

            _ => drop(symbol.clash.get_or_insert(here.clone())),
        }
        if let Some(clash) = symbol.clash.clone() {
            let other = if clash.range == here.range { symbol.first_definition.clone() } else { Some(clash) };
            self.fault_with(Fault::Redefined(name), columns, other.map(|span| (span, "it is defined here too")));
        }
        id
    }
}
