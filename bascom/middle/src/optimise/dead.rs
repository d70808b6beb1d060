//! Removes values that nothing uses, and stores to variables that nothing can see.

use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Exit, Module, Op, Value, VariableId};
use front::index::IdVec;

pub fn remove(module: &mut Module) {
    remove_values(module);
    remove_stores(module);
    remove_values(module);
}

fn remove_values(module: &mut Module) {
    let mut is_used = IdVec::filled(false, module.values.len());
    let mut pending: Vec<Value> = Vec::new();
    for &id in &module.layout {
        let block = &module.blocks[id];
        pending.extend(
            block.instructions.iter().copied().filter(|&value| module.has_effect(value)).chain(block.exit.operand()),
        );
        while let Some(value) = pending.pop() {
            if !std::mem::replace(&mut is_used[value], true) {
                module.op(value).for_each_operand(|operand| pending.push(operand));
            }
        }
    }
    for &id in &module.layout {
        module.blocks[id].instructions.retain(|&value| is_used[value]);
    }
}

/// Liveness is followed within each region. Wherever control may leave for an entry, by a RETURN, by a jump to another
/// region or by a trapped error, the live variables are those that are live at any entry.
fn remove_stores(module: &mut Module) {
    let mut blocks = module.layout.clone();
    blocks.sort_by_key(|&id| module.blocks[id].region);
    let regions: Vec<_> = blocks.chunk_by(|&a, &b| module.blocks[a].region == module.blocks[b].region).collect();
    let mut regions: Vec<_> = regions.into_iter().map(|blocks| Liveness::new(module, blocks)).collect();

    let mut live_at_an_entry = IdVec::filled(false, module.variables.len());
    for region in &mut regions {
        region.solve(module);
        for (&id, live) in region.blocks.iter().zip(&region.at_start) {
            if module.blocks[id].entry {
                live.members().for_each(|bit| live_at_an_entry[region.variables[bit]] = true);
            }
        }
    }
    let mut is_dead = IdVec::filled(false, module.values.len());
    for region in &mut regions {
        for (bit, &variable) in region.variables.iter().enumerate() {
            region.on_leaving.set(bit, live_at_an_entry[variable]);
        }
        region.solve(module);
        for &id in region.blocks {
            region.through_block(module, id, |store| is_dead[store] = true);
        }
    }
    for &id in &blocks {
        module.blocks[id].instructions.retain(|&value| !is_dead[value]);
    }
}

struct Liveness<'a> {
    blocks: &'a [BlockId],
    places: FxHashMap<BlockId, usize>,
    /// The private scalars that the region mentions, by their bits in the sets.
    variables: Vec<VariableId>,
    bits: FxHashMap<VariableId, usize>,
    at_start: Vec<Bits>,
    on_leaving: Bits,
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
        let none = Bits(vec![0; variables.len().div_ceil(64)]);
        let places = blocks.iter().copied().zip(0..).collect();
        Liveness { blocks, places, variables, bits, at_start: vec![none.clone(); blocks.len()], on_leaving: none }
    }

    fn solve(&mut self, module: &Module) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (place, &id) in self.blocks.iter().enumerate().rev() {
                let live = self.through_block(module, id, |_| {});
                changed |= live != self.at_start[place];
                self.at_start[place] = live;
            }
        }
    }

    /// Gives what is live at the start of the block, and names the stores in it that nothing sees.
    fn through_block(&self, module: &Module, id: BlockId, mut unseen: impl FnMut(Value)) -> Bits {
        let exit = &module.blocks[id].exit;
        let mut live = Bits(vec![0; self.on_leaving.0.len()]);
        exit.successors().iter().for_each(|next| live.include(&self.at_start[self.places[next]]));
        if matches!(exit, Exit::Return(_) | Exit::Dispatch(_)) {
            live.include(&self.on_leaving);
        }
        for (value, op) in module.instructions(id).rev() {
            match op {
                Op::Get(variable) if let Some(&bit) = self.bits.get(variable) => live.set(bit, true),
                Op::Set(variable, _) if let Some(&bit) = self.bits.get(variable) => {
                    if !live.contains(bit) {
                        unseen(value);
                    }
                    live.set(bit, false);
                }
                _ if module.traps_errors && module.may_fail(value) => live.include(&self.on_leaving),
                _ => {}
            }
        }
        live
    }
}

#[derive(Clone, PartialEq)]
struct Bits(Vec<u64>);

impl Bits {
    fn contains(&self, bit: usize) -> bool {
        self.0[bit / 64] >> (bit % 64) & 1 == 1
    }

    fn set(&mut self, bit: usize, to: bool) {
        self.0[bit / 64] = self.0[bit / 64] & !(1 << (bit % 64)) | u64::from(to) << (bit % 64);
    }

    fn include(&mut self, other: &Bits) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }

    fn members(&self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().enumerate().filter(|(_, word)| **word != 0);
        words.flat_map(|(place, _)| place * 64..(place + 1) * 64).filter(|&bit| self.contains(bit))
    }
}
