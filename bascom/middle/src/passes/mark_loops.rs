//! Marks the blocks that run often as hot, and gives each loop nest its number.
//!
//! A nest takes in a few blocks on either side, where its variables get their first values and give up their last. The
//! subroutines that hot code calls are hot, and nests too.
//!
//! Needs: GOSUBs, and is best after `gather_loops`. Keeps: everything; it only adds marks.

use cranelift_entity::{EntityRef, EntitySet};

use crate::analysis::{Loops, Subroutines};
use crate::ir::{BlockId, Exit, Module, NestId};

const BLOCKS_BEFORE: usize = 8;
const BLOCKS_AFTER: usize = 3;

pub fn run(module: &mut Module) {
    let Loops { hot, nests } = Loops::of(module);
    let mut marked_to = 0;
    for span in hot {
        let unmarked = span.start.max(marked_to).min(span.end)..span.end;
        module.layout[unmarked].iter().for_each(|&id| module.blocks[id].hot = true);
        marked_to = marked_to.max(span.end);
    }

    // A block goes to the first that claims it, so no margin takes from another nest's loops.
    let before = nests.iter().map(|nest| nest.start.saturating_sub(BLOCKS_BEFORE)..nest.start);
    let after = nests.iter().map(|nest| nest.end..module.layout.len().min(nest.end + BLOCKS_AFTER));
    for (nest, span) in nests.iter().cloned().enumerate().chain(before.enumerate()).chain(after.enumerate()) {
        module.layout[span].iter().for_each(|&id| _ = module.blocks[id].nest.get_or_insert(NestId::new(nest)));
    }
    mark_subroutines(module, nests.len());
}

/// A subroutine is hot if hot code calls it, or if it calls itself.
fn mark_subroutines(module: &mut Module, mut nest_count: usize) {
    let callee = |module: &Module, id: BlockId| match module.blocks[id].exit {
        Exit::Gosub { target, .. } => Some(target),
        _ => None,
    };
    let mut subroutines = Subroutines::default();
    let mut pending = Vec::new();
    for id in module.block_ids() {
        let Some(target) = callee(module, id) else { continue };
        if module.blocks[id].hot || subroutines.body(module, target).is_some_and(|body| body.blocks.contains(&id)) {
            pending.push(target);
        }
    }
    let mut done = EntitySet::new();
    while let Some(target) = pending.pop() {
        let Some(body) = subroutines.body(module, target).filter(|_| done.insert(target)) else {
            continue;
        };
        for &id in &body.blocks {
            (module.blocks[id].hot, module.blocks[id].nest) = (true, Some(NestId::new(nest_count)));
            pending.extend(callee(module, id));
        }
        nest_count += 1;
    }
}
