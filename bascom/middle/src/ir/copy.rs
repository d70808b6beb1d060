//! Copies blocks, which is simple for as long as no value leaves its block.

use rustc_hash::FxHashMap;

use super::{BlockId, Exit, Instruction, Module, SiteId, Value};

impl Module {
    /// Adds the instructions of one block to another, which also takes its exit.
    pub fn append_copy(
        &mut self,
        original: BlockId,
        copy: BlockId,
        mut site_of: impl FnMut(&mut Module, SiteId) -> SiteId,
    ) {
        let mut copies = FxHashMap::<Value, Value>::default();
        for value in self.blocks[original].instructions.clone() {
            let Instruction { mut op, ty, site } = self.values[value].clone();
            op.map_operands(|operand| copies[&operand]);
            let site = site_of(self, site);
            let new = self.new_value(op, ty, site);
            copies.insert(value, new);
            self.blocks[copy].instructions.push(new);
        }
        let mut exit = self.blocks[original].exit.clone();
        if let Some(operand) = exit.operand_mut() {
            *operand = copies[operand];
        }
        self.blocks[copy].exit_site = site_of(self, self.blocks[original].exit_site);
        self.blocks[copy].exit = exit;
    }

    /// Copies a set of blocks, with the edges among them but for those to `shared`. The copies are in no layout yet.
    pub fn copy_blocks(
        &mut self,
        originals: &[BlockId],
        shared: Option<BlockId>,
        mut site_of: impl FnMut(&mut Module, SiteId) -> SiteId,
    ) -> FxHashMap<BlockId, BlockId> {
        let copies: FxHashMap<_, _> =
            originals.iter().map(|&id| (id, self.block_like(id, Exit::Unreachable))).collect();
        for original in originals {
            self.append_copy(*original, copies[original], &mut site_of);
            let targets = self.blocks[copies[original]].exit.continuations_mut();
            for target in targets.iter_mut().filter(|target| Some(**target) != shared) {
                *target = copies.get(target).copied().unwrap_or(*target);
            }
        }
        copies
    }
}
