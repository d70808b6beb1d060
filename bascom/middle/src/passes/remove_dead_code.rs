//! Removes values that nothing uses, and stores to variables that nothing can see.
//!
//! Needs: regions. Keeps: the graph. A variable's memory is then current only where something can read it, so no later
//! pass may add a read.

use crate::analysis::dead_stores;
use crate::ir::{Module, Value};

pub fn run(module: &mut Module) {
    remove_values(module);
    let dead = dead_stores(module);
    for &id in &module.layout {
        module.blocks[id].instructions.retain(|&value| !dead.contains(value));
    }
    remove_values(module);
}

pub(super) fn remove_values(module: &mut Module) {
    let mut used = module.per_value(false);
    let mut pending: Vec<Value> = Vec::new();
    for &id in &module.layout {
        let block = &module.blocks[id];
        pending.extend(
            block.instructions.iter().copied().filter(|&value| module.has_effect(value)).chain(block.exit.operand()),
        );
        while let Some(value) = pending.pop() {
            if !std::mem::replace(&mut used[value], true) {
                module.op(value).for_each_operand(|operand| pending.push(operand));
            }
        }
    }
    for &id in &module.layout {
        module.blocks[id].instructions.retain(|&value| used[value]);
    }
}
