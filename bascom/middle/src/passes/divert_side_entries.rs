//! Keeps the ways back from an error out of the loops.
//!
//! RESUME can enter the program at any statement, with any values in its variables. That would undo all that can be
//! known within a loop nest. So a nest with such side entries gets a cold copy, which takes them all. The copy runs
//! until it comes to the top of the outermost loop, and there rejoins the fast code.
//!
//! Needs: local values, marks, GOSUBs. Keeps: all of them.

use std::collections::BTreeMap;

use abi::Routine;
use cranelift_entity::{EntitySet, PrimaryMap};

use crate::ir::{Block, BlockId, Exit, Module, NestId, Op};

pub fn run(module: &mut Module) {
    let mut side_entries = EntitySet::new();
    for_side_entries(module, |&mut target| _ = side_entries.insert(target));

    let mut nests = BTreeMap::<NestId, Vec<BlockId>>::new();
    for &id in &module.layout {
        module.blocks[id].nest.inspect(|&nest| nests.entry(nest).or_default().push(id));
    }
    let has_handler = sets_handler(module);
    let mut cold: PrimaryMap<BlockId, BlockId> = module.blocks.keys().collect();
    for blocks in nests.values() {
        // The RETURN of a subroutine that has been inlined here is a side entry too, once RESUME has led out of line.
        let has_gosub = |id: &BlockId| matches!(module.blocks[*id].exit, Exit::Gosub { .. });
        if !blocks.iter().any(|id| side_entries.contains(*id) || has_handler && has_gosub(id)) {
            if module.traps_errors {
                blocks.iter().for_each(|&id| close_way_back(module, id));
            }
            continue;
        }
        let top = blocks.iter().copied().find(|&id| module.blocks[id].hot);
        let copies = module.copy_blocks(blocks, top, |_, site| site);
        for &id in blocks {
            let copy = copies[&id];
            cold[id] = copy;
            (module.blocks[copy].hot, module.blocks[copy].nest) = (false, None);
            module.layout.push(copy);
            let Exit::Gosub { back: copied_back, .. } = module.blocks[copy].exit else { continue };
            for gosub in [id, copy] {
                if let Exit::Gosub { cold_back, .. } = &mut module.blocks[gosub].exit {
                    *cold_back = copied_back;
                }
            }
        }
    }
    for_side_entries(module, |target| *target = cold[*target]);
}

fn sets_handler(module: &Module) -> bool {
    let mut ops = module.layout.iter().flat_map(|&id| module.instructions(id));
    ops.any(|(_, op)| matches!(op, Op::Call(Routine::OnError, _)))
}

/// Where errors only stop the run, an inlined subroutine never returns out of line. What it has put on the stack just
/// tells which GOSUB was waiting.
fn close_way_back(module: &mut Module, id: BlockId) {
    let Exit::Gosub { target, back, .. } = module.blocks[id].exit else { return };
    let cold_back = module.blocks.push(Block::new(Exit::Unreachable, module.blocks[id].exit_site));
    module.layout.push(cold_back);
    module.blocks[id].exit = Exit::Gosub { target, back, cold_back };
}

fn for_side_entries(module: &mut Module, mut visit: impl FnMut(&mut BlockId)) {
    module.sites.values_mut().flat_map(|site| site.retry.iter_mut().chain(&mut site.next)).for_each(&mut visit);
    module.line_entries.iter_mut().for_each(|entry| visit(&mut entry.1));
    for &id in &module.layout {
        for &value in &module.blocks[id].instructions {
            module.values[value].op.entry_mut().map(&mut visit);
        }
    }
}
