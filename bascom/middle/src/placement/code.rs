//! The order of each region's blocks, and what each entry is called.

use abi::Entry;
use cranelift_entity::{EntitySet, SecondaryMap};

use crate::analysis::Dominators;
use crate::ir::{BlockId, Module, Op, Value};

pub struct CodeLayout {
    pub regions: Vec<Region>,
    /// [`Entry::NONE`] for a block that is no entry.
    pub entries: SecondaryMap<BlockId, Entry>,
    /// The place of each block in the text.
    pub text_order: SecondaryMap<BlockId, u32>,
    /// Larger for a value that is made later, so further inside a loop nest.
    pub made_at: SecondaryMap<Value, u32>,
    /// The values that some variable takes, which are in a register anyway.
    pub assigned: EntitySet<Value>,
}

#[derive(Default)]
pub struct Region {
    /// Definitions come before their uses.
    pub blocks: Vec<BlockId>,
    /// In the order of their numbers, which start at 1.
    pub entries: Vec<BlockId>,
}

impl CodeLayout {
    pub fn of(module: &Module) -> CodeLayout {
        let mut layout = CodeLayout {
            regions: Vec::new(),
            entries: module.per_block(Entry::NONE),
            text_order: module.per_block(0),
            made_at: module.per_value(0),
            assigned: EntitySet::new(),
        };
        layout.number_entries(module);
        layout.order_code(module);
        layout
    }

    fn number_entries(&mut self, module: &Module) {
        for (place, &id) in (0..).zip(&module.layout) {
            let block = &module.blocks[id];
            self.text_order[id] = place;
            self.regions.resize_with(self.regions.len().max(usize::from(block.region) + 1), Region::default);
            if block.entry {
                let entries = &mut self.regions[usize::from(block.region)].entries;
                entries.push(id);
                self.entries[id] = Entry::new(block.region, entries.len() as u16);
            }
        }
    }

    fn order_code(&mut self, module: &Module) {
        let tree = Dominators::of(module);
        for &id in &tree.order {
            self.regions[usize::from(module.blocks[id].region)].blocks.push(id);
            for (value, op) in module.instructions(id) {
                self.made_at[value] = tree.position(id);
                if matches!(op, Op::Phi { .. } | Op::Set(..)) {
                    op.for_each_operand(|operand| _ = self.assigned.insert(operand));
                }
            }
        }
    }
}
