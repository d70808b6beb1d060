//! Copies blocks, which is simple for as long as no value leaves its block.

use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Exit, Instruction, Module, SiteId, Value};

/// Adds the instructions of one block to another, which also takes its exit.
pub fn append_copy(
    module: &mut Module,
    original: BlockId,
    copy: BlockId,
    mut site_of: impl FnMut(&mut Module, SiteId) -> SiteId,
) {
    let mut copies = FxHashMap::<Value, Value>::default();
    for value in module.blocks[original].instructions.clone() {
        let Instruction { mut op, ty, site } = module.values[value].clone();
        op.map_operands(|operand| copies[&operand]);
        let site = site_of(module, site);
        let new = module.new_value(op, ty, site);
        copies.insert(value, new);
        module.blocks[copy].instructions.push(new);
    }
    let mut exit = module.blocks[original].exit.clone();
    if let Some(operand) = exit.operand_mut() {
        *operand = copies[operand];
    }
    module.blocks[copy].exit_site = site_of(module, module.blocks[original].exit_site);
    module.blocks[copy].exit = exit;
}

/// Copies a set of blocks, with the edges among them but for those to `shared`. The copies are in no layout yet.
pub fn copy_blocks(
    module: &mut Module,
    originals: &[BlockId],
    shared: Option<BlockId>,
    mut site_of: impl FnMut(&mut Module, SiteId) -> SiteId,
) -> FxHashMap<BlockId, BlockId> {
    let copies: FxHashMap<_, _> = originals.iter().map(|&id| (id, module.block_like(id, Exit::Unreachable))).collect();
    for original in originals {
        append_copy(module, *original, copies[original], &mut site_of);
        let targets = module.blocks[copies[original]].exit.continuations_mut();
        for target in targets.iter_mut().filter(|target| Some(**target) != shared) {
            *target = copies.get(target).copied().unwrap_or(*target);
        }
    }
    copies
}
