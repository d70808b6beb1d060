//! Loads one module: obeys its items in order.

use std::collections::HashSet;

use abi::image::GUEST_SIZE;
use rel::{Address, Item, Name, Operator, Segment, Term};

use super::{Cell, Memory, Mention, Origin, put_word, word};
use crate::{Error, Warning};

/// A change that must wait until all globals are known.
pub(super) enum Patch {
    Add {
        address: u16,
        amount: u16,
    },
    /// The terms are in postfix order and end in a store. Their addresses are absolute.
    Expression {
        address: u16,
        terms: Vec<Term>,
    },
}

impl Patch {
    pub fn apply(&self, bytes: &mut [u8], value_of: impl Fn(Name) -> u16) {
        let (address, terms) = match *self {
            Self::Add { address, amount } => {
                return put_word(bytes, address, word(bytes, address).wrapping_add(amount));
            }
            Self::Expression { address, ref terms } => (address, terms),
        };
        let mut stack = Vec::new();
        for &term in terms {
            let mut pop = || stack.pop().unwrap_or(0);
            let value = match term {
                Term::External(name) => value_of(name),
                Term::Value(address) => address.offset,
                Term::Operator(operator) => calculate(operator, pop),
                Term::StoreByte => return bytes[usize::from(address)] = pop() as u8,
                Term::StoreWord => return put_word(bytes, address, pop()),
            };
            stack.push(value);
        }
    }
}

/// Division is unsigned, unlike the assembler's.
fn calculate(operator: Operator, mut pop: impl FnMut() -> u16) -> u16 {
    let right = pop();
    match operator {
        Operator::High => right >> 8,
        Operator::Low => right & 0xFF,
        Operator::Not => !right,
        Operator::Negate => right.wrapping_neg(),
        Operator::Subtract => pop().wrapping_sub(right),
        Operator::Add => pop().wrapping_add(right),
        Operator::Multiply => pop().wrapping_mul(right),
        Operator::Divide | Operator::Modulo if right == 0 => pop(),
        Operator::Divide => pop() / right,
        Operator::Modulo => pop() % right,
    }
}

struct Loader<'memory> {
    memory: &'memory mut Memory,
    /// The start of each [`Segment`].
    bases: [u16; 4],
    segment: Segment,
    /// Reaches [`GUEST_SIZE`] after the last byte of memory.
    location: usize,
    expression: Vec<Term>,
    /// The words that chains have claimed. Each belongs to one chain at most, so none can run in a circle.
    chained: HashSet<u16>,
    /// Where absolute bytes have gone. A module may overwrite its own.
    own_bytes: HashSet<usize>,
    has_overlaid: bool,
}

impl Memory {
    /// A module gets the COMMON blocks that it is the first to name, then its data, then its code.
    pub fn load(&mut self, items: &[Item]) -> Result<(), Error> {
        let (mut data_size, mut code_size) = (0, 0);
        for item in items {
            match *item {
                Item::CommonSize(name, size) => drop(self.reserve_block(name, size.into())?),
                Item::DataSize(size) => data_size = size.into(),
                Item::CodeSize(size) => code_size = size.into(),
                _ => {}
            }
        }
        let data = self.reserve_data(data_size)?;
        self.rise_to_top();
        let code = self.reserve(Origin::Program, code_size)?;
        let mut loader = Loader {
            memory: self,
            bases: [0, code, data, 0],
            segment: Segment::Code,
            location: code.into(),
            expression: Vec::new(),
            chained: HashSet::new(),
            own_bytes: HashSet::new(),
            has_overlaid: false,
        };
        items.iter().try_for_each(|&item| loader.obey(item))?;
        self.rise_to_top();
        Ok(())
    }
}

impl Loader<'_> {
    fn obey(&mut self, item: Item) -> Result<(), Error> {
        let here = self.location as u16;
        match item {
            Item::Byte(byte) => self.store(byte, Cell::Loaded)?,
            Item::Word(address) => {
                let [low, high] = self.absolute(address).to_le_bytes();
                self.store(low, Cell::Relocated)?;
                self.store(high, Cell::Loaded)?;
            }
            Item::CommonSize(name, _) => self.memory.mentions.push(Mention::Block(name)),
            Item::SelectCommon(name) => {
                let block =
                    self.memory.blocks.get(&name).ok_or_else(|| damaged(format!("COMMON /{name}/ has no size")))?;
                self.bases[Segment::Common as usize] = block.start as u16;
            }
            Item::SetLocation(address) => {
                (self.segment, self.location) = (address.segment, self.absolute(address).into());
                if address.segment == Segment::Absolute {
                    self.memory.program.cover(self.location..self.location);
                }
            }
            Item::Define(name, address) => self.define(name, self.absolute(address)),
            Item::ChainExternal(name, head) => self.refer(name, head)?,
            Item::ChainAddress(head) => {
                for address in self.follow(head)? {
                    put_word(&mut self.memory.bytes, address, here);
                }
            }
            Item::PlusOffset(offset) => self.add_later(self.absolute(offset)),
            Item::MinusOffset(offset) => self.add_later(self.absolute(offset).wrapping_neg()),
            Item::Term(term) => self.extend_expression(term),
            Item::End(Address::NULL) => {}
            Item::End(start) => self.memory.start = Some(self.absolute(start)),
            Item::Extension(field) => return Err(damaged(format!("its extension item {field} is unknown"))),
            Item::Entry(_) | Item::ModuleName(_) | Item::Request(_) => {}
            Item::DataSize(_) | Item::CodeSize(_) => {}
        }
        Ok(())
    }

    fn absolute(&self, address: Address) -> u16 {
        self.bases[address.segment as usize].wrapping_add(address.offset)
    }

    fn store(&mut self, byte: u8, cell: Cell) -> Result<(), Error> {
        let (memory, address) = (&mut *self.memory, self.location);
        if address == GUEST_SIZE {
            return Err(Error::OutOfMemory);
        }
        let is_in_use = memory.cells[address] != Cell::Vacant;
        if self.segment == Segment::Absolute && self.own_bytes.insert(address) && is_in_use && !self.has_overlaid {
            self.has_overlaid = true;
            memory.warnings.push(Warning::Overlaying(if memory.data.is_some() { "Program" } else { "Data" }));
        }
        if !is_in_use {
            memory.program.cover(address..address + 1);
        }
        (memory.bytes[address], memory.cells[address]) = (byte, cell);
        self.location += 1;
        Ok(())
    }

    fn define(&mut self, name: Name, value: u16) {
        let global = self.memory.global(name);
        if global.value.is_some() {
            return self.memory.warnings.push(Warning::DefinedTwice(name.to_string()));
        }
        global.value = Some(value);
        for address in std::mem::take(&mut global.references) {
            put_word(&mut self.memory.bytes, address, value);
        }
    }

    fn refer(&mut self, name: Name, head: Address) -> Result<(), Error> {
        let chain = self.follow(head)?;
        let global = self.memory.global(name);
        let (value, earlier_head) = (global.value, global.references.last().copied());
        if let Some(value) = value {
            chain.into_iter().for_each(|address| put_word(&mut self.memory.bytes, address, value));
            return Ok(());
        }
        global.references.extend(chain.iter().rev());
        if let (Some(&tail), Some(earlier_head)) = (chain.last(), earlier_head) {
            put_word(&mut self.memory.bytes, tail, earlier_head);
        }
        Ok(())
    }

    /// The addresses of the words of a chain, from its head on.
    fn follow(&mut self, head: Address) -> Result<Vec<u16>, Error> {
        let mut chain = Vec::new();
        let mut next = (head != Address::NULL).then(|| self.absolute(head));
        while let Some(address) = next {
            if !self.chained.insert(address) {
                return Err(damaged(
                    "a chain of references is broken; do its program and data areas intersect?".into(),
                ));
            }
            chain.push(address);
            let link = word(&self.memory.bytes, address);
            next = (link != 0 || self.memory.cells[usize::from(address)] == Cell::Relocated).then_some(link);
        }
        Ok(chain)
    }

    fn add_later(&mut self, amount: u16) {
        self.memory.patches.push(Patch::Add { address: self.location as u16, amount });
    }

    fn extend_expression(&mut self, term: Term) {
        self.expression.push(match term {
            Term::Value(address) => Term::Value(Address::absolute(self.absolute(address))),
            other => other,
        });
        if matches!(term, Term::StoreByte | Term::StoreWord) {
            let terms = std::mem::take(&mut self.expression);
            self.memory.patches.push(Patch::Expression { address: self.location as u16, terms });
        }
    }
}

fn damaged(cause: String) -> Error {
    Error::Loading(cause)
}
