//! Sends each jump straight to where empty blocks would pass it on.
//!
//! Needs: nothing. Keeps: all but the graph.

use cranelift_entity::PrimaryMap;

use super::remove_unreachable;
use crate::ir::{BlockId, Exit, Module};

pub fn run(module: &mut Module) {
    let mut destination: PrimaryMap<BlockId, BlockId> = module.blocks.keys().collect();
    // Backwards, so that a forward chain is followed in one sweep. A backward jump is followed one step, and a cycle
    // ends.
    for &id in module.layout.iter().rev() {
        let block = &module.blocks[id];
        if let (Exit::Jump(target), true) = (&block.exit, block.instructions.is_empty())
            && module.phis(*target).next().is_none()
        {
            destination[id] = destination[*target];
        }
    }
    for &id in &module.layout {
        let exit = &mut module.blocks[id].exit;
        exit.successors_mut().iter_mut().for_each(|target| *target = destination[*target]);
        if let Exit::Branch(_, [yes, no]) = *exit
            && yes == no
        {
            *exit = Exit::Jump(yes);
        }
    }
    remove_unreachable::run(module);
}
