//! The symbol table, which lasts through both passes.

pub mod value;

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

use crate::text::scanner::Word;
use crate::text::source::Span;
use value::{Step, Value};

/// Symbols are numbered in the order of their first mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolId(u32);

#[derive(Clone, PartialEq, Eq)]
pub enum Meaning {
    Undefined,
    /// A label, or the name of an EQU.
    Fixed(Definition),
    /// The name of a SET.
    Variable(Definition),
    External,
    Common,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Definition {
    pub value: Value,
    /// How the linker works the value out, if it is not exact.
    pub steps: Vec<Step>,
}

pub struct Symbol {
    pub name: Word,
    pub meaning: Meaning,
    pub is_public: bool,
    pub first_definition: Option<Span>,
    /// A definition that contradicts the first.
    pub clash: Option<Span>,
}

impl Symbol {
    pub fn value(&self) -> Option<Value> {
        match &self.meaning {
            Meaning::Fixed(definition) | Meaning::Variable(definition) => Some(definition.value),
            Meaning::Undefined | Meaning::External | Meaning::Common => None,
        }
    }

    pub fn object_name(&self) -> rel::Name {
        rel::Name::new(self.name.as_bytes())
    }
}

#[derive(Default)]
pub struct Symbols {
    symbols: Vec<Symbol>,
    by_name: HashMap<Word, SymbolId>,
}

impl Symbols {
    /// The symbol of this name, if it has a meaning yet.
    pub fn known(&self, name: Word) -> Option<SymbolId> {
        self.by_name.get(&name).copied().filter(|&id| !matches!(self[id].meaning, Meaning::Undefined))
    }

    /// The symbol of this name, which is entered if it is new.
    pub fn mention(&mut self, name: Word) -> SymbolId {
        *self.by_name.entry(name).or_insert_with(|| {
            self.symbols.push(Symbol {
                name,
                meaning: Meaning::Undefined,
                is_public: false,
                first_definition: None,
                clash: None,
            });
            SymbolId(self.symbols.len() as u32 - 1)
        })
    }

    pub fn in_order_of_mention(&self) -> Vec<SymbolId> {
        (0..self.symbols.len() as u32).map(SymbolId).collect()
    }

    pub fn in_order_of_name(&self) -> Vec<SymbolId> {
        let mut ids = self.in_order_of_mention();
        ids.sort_unstable_by_key(|&id| self[id].name.sort_key());
        ids
    }
}

impl Index<SymbolId> for Symbols {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }
}

impl IndexMut<SymbolId> for Symbols {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.0 as usize]
    }
}
