//! Keeps the ways back from an error out of the loops.
//!
//! RESUME can enter the program at any statement, with any values in its variables. That would undo all that can be
//! known within a loop nest. So a scope with such side entries gets a plain copy, which takes them all. The copy runs
//! until it comes to the top of the outermost loop, and there rejoins the fast code.

use std::collections::BTreeMap;

use super::copy::copy_blocks;
use crate::ir::{BlockId, Exit, Module, ScopeId};
use front::index::IdVec;

pub fn copy_for_side_entries(module: &mut Module) {
    let mut is_side_entry = IdVec::filled(false, module.blocks.len());
    for_side_entries(module, |&mut target| is_side_entry[target] = true);

    let mut scopes = BTreeMap::<ScopeId, Vec<BlockId>>::new();
    for &id in &module.layout {
        module.blocks[id].scope.inspect(|&scope| scopes.entry(scope).or_default().push(id));
    }
    let mut plain: IdVec<BlockId, BlockId> = module.blocks.ids().collect();
    for blocks in scopes.values() {
        // The RETURN of a subroutine that has been inlined here is a side entry too, once RESUME has led out of line.
        let has_gosub = |id: &BlockId| matches!(module.blocks[*id].exit, Exit::Gosub { .. });
        if !blocks.iter().any(|id| is_side_entry[*id] || module.traps_errors && has_gosub(id)) {
            continue;
        }
        let top = blocks.iter().copied().find(|&id| module.blocks[id].hot);
        let copies = copy_blocks(module, blocks, top, |_, site| site);
        for &id in blocks {
            let copy = copies[&id];
            plain[id] = copy;
            (module.blocks[copy].hot, module.blocks[copy].scope) = (false, None);
            module.layout.push(copy);
            let Exit::Gosub { back: copied_back, .. } = module.blocks[copy].exit else { continue };
            for gosub in [id, copy] {
                if let Exit::Gosub { plain_back, .. } = &mut module.blocks[gosub].exit {
                    *plain_back = copied_back;
                }
            }
        }
    }
    for_side_entries(module, |target| *target = plain[*target]);
}

fn for_side_entries(module: &mut Module, mut visit: impl FnMut(&mut BlockId)) {
    module.sites.iter_mut().flat_map(|site| site.retry.iter_mut().chain(&mut site.next)).for_each(&mut visit);
    module.line_entries.iter_mut().for_each(|entry| visit(&mut entry.1));
    for &id in &module.layout {
        for &value in &module.blocks[id].instructions {
            module.values[value].op.entry_mut().map(&mut visit);
        }
    }
}
