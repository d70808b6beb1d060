//! Joins each block to its only predecessor, if that has no other successor and the two have the same marks.
//!
//! Needs: regions, for only then are the entries known. Keeps: all but the graph.

use cranelift_entity::EntitySet;

use crate::analysis::predecessors;
use crate::ir::{BlockId, Exit, Module, Op};

pub fn run(module: &mut Module) {
    let predecessors = predecessors(module);
    let mut absorbed = EntitySet::new();
    for id in module.block_ids() {
        while let (Exit::Jump(next), false) = (&module.blocks[id].exit, absorbed.contains(id)) {
            let next = *next;
            let (first, second) = (&module.blocks[id], &module.blocks[next]);
            let alike = (first.hot, first.nest) == (second.hot, second.nest);
            let is_alone = predecessors[next].len() == 1 && !module.is_root(next) && module.phis(next).next().is_none();
            if next == id || !alike || !is_alone {
                break;
            }
            let second = &mut module.blocks[next];
            let instructions = std::mem::take(&mut second.instructions);
            let (exit, exit_site) = (std::mem::replace(&mut second.exit, Exit::Unreachable), second.exit_site);
            for &successor in exit.successors() {
                rename_predecessor(module, successor, next, id);
            }
            let first = &mut module.blocks[id];
            first.instructions.extend(instructions);
            (first.exit, first.exit_site) = (exit, exit_site);
            absorbed.insert(next);
        }
    }
    module.layout.retain(|&block| !absorbed.contains(block));
}

fn rename_predecessor(module: &mut Module, block: BlockId, old: BlockId, new: BlockId) {
    for &value in &module.blocks[block].instructions {
        let Op::Phi { inputs, .. } = &mut module.values[value].op else { break };
        inputs.iter_mut().filter(|input| input.0 == old).for_each(|input| input.0 = new);
    }
}
