//! Cuts the program into regions, each of which becomes one function, and finds their entries.
//!
//! Cranelift's time grows faster than a function's size, and separate functions compile side by side. Going from one
//! region to another costs a few nanoseconds, so no cut is made within a scope.

use rustc_hash::FxHashMap;

use super::subroutines::Subroutines;
use crate::ir::{BlockId, Exit, Module, Op, Symbol, Type};
use front::index::IdVec;

/// A region ends at the first chance after so many instructions and blocks.
const REGION_SIZE: usize = 3000;
/// A subroutine that runs on into another region drops out of a debugger's backtrace, so such programs have fewer.
const REGION_SIZE_WITH_CALLS: usize = 30_000;
/// A RETURN with no more callers than this compares with each of them before it uses the table of entries.
const LIKELY_RETURNS: usize = 3;

pub fn partition(module: &mut Module) {
    cut(module);
    let returns = likely_returns(module);
    for id in module.block_ids() {
        if let Exit::Gosub { target, back, .. } = module.blocks[id].exit {
            module.append(id, Op::PushReturn(back), Type::Nothing);
            module.blocks[id].exit = Exit::Jump(target);
        }
    }
    leave_regions_through_entries(module);

    let predecessors = module.predecessors();
    let mut doors: IdVec<BlockId, Option<BlockId>> = IdVec::filled(None, module.blocks.len());
    let mut door_to = |module: &mut Module, target: BlockId| {
        *doors[target].get_or_insert_with(|| {
            // A block that takes values from its predecessors cannot be an entry itself.
            let is_shielded = module.blocks[target].scope.is_some() && !predecessors[target].is_empty();
            let door = if is_shielded { module.block_like(target, Exit::Jump(target)) } else { target };
            module.blocks[door].entry = true;
            door
        })
    };
    door_to(module, module.layout[0]);
    for id in module.block_ids() {
        for place in 0..module.blocks[id].instructions.len() {
            let value = module.blocks[id].instructions[place];
            if let Some(target) = module.op(value).entry() {
                let door = door_to(module, target);
                *module.values[value].op.entry_mut().expect("it has just been read") = door;
            }
        }
    }
    for site in module.sites.ids() {
        module.sites[site].retry = module.sites[site].retry.map(|target| door_to(module, target));
        module.sites[site].next = module.sites[site].next.map(|target| door_to(module, target));
    }
    for index in 0..module.line_entries.len() {
        module.line_entries[index].1 = door_to(module, module.line_entries[index].1);
    }
    for (id, backs) in returns {
        module.blocks[id].exit = Exit::Return(backs.into_iter().map(|back| door_to(module, back)).collect());
    }
    module.layout =
        module.block_ids().flat_map(|id| doors[id].filter(|&door| door != id).into_iter().chain([id])).collect();
}

fn cut(module: &mut Module) {
    let (mut region, mut size, mut previous_scope) = (0, 0, None);
    let enough = if module.calls_subroutines { REGION_SIZE_WITH_CALLS } else { REGION_SIZE };
    for &id in &module.layout {
        let block = &mut module.blocks[id];
        let within_scope = block.scope.is_some() && block.scope == previous_scope;
        if size >= enough && !within_scope {
            (region, size) = (region + 1, 0);
        }
        block.region = region;
        size += block.instructions.len() + 1;
        previous_scope = block.scope;
    }
}

/// For each RETURN that has few hot callers in its region, where they go on.
fn likely_returns(module: &Module) -> Vec<(BlockId, Vec<BlockId>)> {
    let mut subroutines = Subroutines::default();
    let mut backs: IdVec<BlockId, Vec<BlockId>> = IdVec::filled(Vec::new(), module.blocks.len());
    for &id in module.layout.iter().filter(|&&id| module.blocks[id].hot) {
        let Exit::Gosub { target, back, .. } = module.blocks[id].exit else { continue };
        for &end in subroutines.body(module, target).map(|body| &body.blocks[..]).unwrap_or_default() {
            let block = &module.blocks[end];
            if matches!(block.exit, Exit::Return(_)) && block.region == module.blocks[back].region {
                backs[end].push(back);
            }
        }
    }
    let is_few = |id: &BlockId| (1..=LIKELY_RETURNS).contains(&backs[*id].len());
    module.block_ids().filter(is_few).map(|id| (id, backs[id].clone())).collect()
}

/// Turns each jump into another region into a jump to a new block that names the target as an entry.
fn leave_regions_through_entries(module: &mut Module) {
    let mut known = FxHashMap::<(u16, BlockId), BlockId>::default();
    for id in module.block_ids() {
        let region = module.blocks[id].region;
        for edge in 0..module.blocks[id].exit.successors().len() {
            let target = module.blocks[id].exit.successors()[edge];
            if module.blocks[target].region == region {
                continue;
            }
            let transfer = *known.entry((region, target)).or_insert_with(|| {
                let transfer = module.block_like(id, Exit::Unreachable);
                let entry = module.append(transfer, Op::Symbol(Symbol::Entry(target)), Type::Integer);
                let block = &mut module.blocks[transfer];
                (block.exit, block.scope) = (Exit::Dispatch(entry), None);
                module.layout.push(transfer);
                transfer
            });
            module.blocks[id].exit.successors_mut()[edge] = transfer;
        }
    }
}
