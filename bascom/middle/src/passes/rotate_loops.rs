//! Repeats the test at the top of a loop at its bottom, which saves a jump on each turn and shows what holds inside.
//!
//! Needs: local values, marks. Keeps: both, and regions.

use cranelift_entity::EntitySet;

use super::remove_unreachable;
use crate::analysis::Forest;
use crate::ir::{Exit, Module};

/// A test is repeated if it has no more instructions than this.
const LARGEST_REPEATED_TEST: usize = 40;

pub fn run(module: &mut Module) {
    let (forest, mut seen) = (Forest::of(module), EntitySet::new());
    for id in module.block_ids() {
        if let (Exit::Jump(top), true) = (&module.blocks[id].exit, module.blocks[id].hot) {
            let (top, test) = (*top, &module.blocks[*top]);
            if seen.contains(top)
                && forest.is_header(top)
                && matches!(test.exit, Exit::Branch(..))
                && test.instructions.len() <= LARGEST_REPEATED_TEST
            {
                module.append_copy(top, id, |_, site| site);
            }
        }
        seen.insert(id);
    }
    remove_unreachable::run(module);
}
