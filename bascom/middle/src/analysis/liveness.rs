//! Finds the stores to variables that nothing can read.
//!
//! Liveness is followed within each region. Wherever control may leave for an entry, by a RETURN, by a jump to another
//! region or by a trapped error, the live variables are those that are live at any entry.

use cranelift_bitset::{CompoundBitSet, ScalarBitSet};
use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Exit, Module, Op, Value, VariableId};

pub fn dead_stores(module: &Module) -> EntitySet<Value> {
    let mut blocks = module.layout.clone();
    blocks.sort_by_key(|&id| module.blocks[id].region);
    let regions = blocks.chunk_by(|&a, &b| module.blocks[a].region == module.blocks[b].region);
    let mut regions: Vec<_> = regions.map(|blocks| Liveness::new(module, blocks)).collect();

    let mut live_at_an_entry = EntitySet::new();
    for region in &mut regions {
        region.solve(module);
        for (&id, live) in region.blocks.iter().zip(&region.at_start) {
            if module.blocks[id].entry {
                live_at_an_entry.extend(live.iter().map(|bit| region.variables[bit]));
            }
        }
    }
    let mut dead = EntitySet::new();
    for region in &mut regions {
        for (bit, &variable) in region.variables.iter().enumerate() {
            if live_at_an_entry.contains(variable) {
                region.on_leaving.insert(bit);
            }
        }
        region.solve(module);
        for &id in region.blocks {
            region.through_block(module, id, |store| _ = dead.insert(store));
        }
    }
    dead
}

/// Of one region.
struct Liveness<'a> {
    blocks: &'a [BlockId],
    places: FxHashMap<BlockId, usize>,
    /// The private scalars that the region mentions, by their bits in the sets.
    variables: Vec<VariableId>,
    bits: FxHashMap<VariableId, usize>,
    at_start: Vec<CompoundBitSet>,
    on_leaving: CompoundBitSet,
}

impl<'a> Liveness<'a> {
    fn new(module: &Module, blocks: &'a [BlockId]) -> Self {
        let (mut variables, mut bits) = (Vec::new(), FxHashMap::default());
        for (_, op) in blocks.iter().flat_map(|&id| module.instructions(id)) {
            if let Op::Get(variable) | Op::Set(variable, _) = *op
                && !module.variables[variable].shared
            {
                bits.entry(variable).or_insert_with(|| {
                    variables.push(variable);
                    variables.len() - 1
                });
            }
        }
        let none = CompoundBitSet::with_capacity(variables.len());
        let places = blocks.iter().copied().zip(0..).collect();
        Liveness { blocks, places, variables, bits, at_start: vec![none.clone(); blocks.len()], on_leaving: none }
    }

    fn solve(&mut self, module: &Module) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (place, &id) in self.blocks.iter().enumerate().rev() {
                let live = self.through_block(module, id, |_| {});
                // The sets only grow.
                changed |= live.len() > self.at_start[place].len();
                self.at_start[place] = live;
            }
        }
    }

    /// Gives what is live at the start of the block, and names the stores in it that nothing sees.
    fn through_block(&self, module: &Module, id: BlockId, mut unseen: impl FnMut(Value)) -> CompoundBitSet {
        let exit = &module.blocks[id].exit;
        let leaves = matches!(exit, Exit::Return(_) | Exit::Dispatch(_)).then_some(&self.on_leaving);
        let mut ways = exit.successors().iter().map(|next| &self.at_start[self.places[next]]).chain(leaves);
        let mut live = ways.next().cloned().unwrap_or_default();
        ways.for_each(|other| include(&mut live, other));
        for (value, op) in module.instructions(id).rev() {
            match op {
                Op::Get(variable) if let Some(&bit) = self.bits.get(variable) => _ = live.insert(bit),
                Op::Set(variable, _) if let Some(&bit) = self.bits.get(variable) => {
                    let is_read = live.remove(bit);
                    if !is_read {
                        unseen(value);
                    }
                }
                _ if module.traps_errors && module.may_fail(value) => include(&mut live, &self.on_leaving),
                _ => {}
            }
        }
        live
    }
}

/// The sets have no union of their own. They are mostly alike, so the few missing bits are sought a word at a time.
fn include(set: &mut CompoundBitSet, other: &CompoundBitSet) {
    let own = set.iter_scalars().chain(std::iter::repeat(ScalarBitSet::new()));
    let mut missing = Vec::new();
    for ((own, other), first) in own.zip(other.iter_scalars()).zip((0..).step_by(usize::BITS as usize)) {
        missing.extend(ScalarBitSet(other.0 & !own.0).iter().map(|bit| first + usize::from(bit)));
    }
    missing.into_iter().for_each(|bit| _ = set.insert(bit));
}
