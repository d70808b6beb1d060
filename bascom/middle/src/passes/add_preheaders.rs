//! Gives each natural loop a preheader: one block through which all control enters it, for the work that is done once.
//!
//! Needs: marks, regions. Keeps: both.

use crate::analysis::NaturalLoop;
use crate::ir::Module;

pub fn run(module: &mut Module) {
    let mut loops = NaturalLoop::all(module);
    loops.retain(|it| it.preheader(module).is_none_or(|block| module.blocks[block].nest.is_none()));
    let added: Vec<_> = loops.iter().map(|it| (module.join_edges(&it.entries, it.header()), it.header())).collect();
    module.place_before(added);
}
