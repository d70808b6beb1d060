//! Changes to the graph that keep the phis in step.

use super::{BlockId, Exit, Module, Op};

impl Module {
    /// Sends the edges from some predecessors of a block through a new one, which is in no layout yet.
    pub fn join_edges(&mut self, sources: &[BlockId], to: BlockId) -> BlockId {
        let between = self.block_like(to, Exit::Jump(to));
        self.blocks[between].hot &= sources.iter().all(|&source| self.blocks[source].hot);
        for &source in sources {
            self.redirect(source, to, between);
        }
        for phi in self.phis(to).collect::<Vec<_>>() {
            let Op::Phi { variable, inputs } = self.op(phi).clone() else { unreachable!() };
            let (joined, mut inputs): (Vec<_>, Vec<_>) = inputs.into_iter().partition(|it| sources.contains(&it.0));
            let input = match joined[..] {
                [(_, only)] => only,
                _ => self.append(between, Op::Phi { variable, inputs: joined }, self.ty(phi)),
            };
            inputs.push((between, input));
            self.values[phi].op = Op::Phi { variable, inputs };
        }
        between
    }

    /// The phis of the two targets are the caller's to mend.
    pub fn redirect(&mut self, from: BlockId, old: BlockId, new: BlockId) {
        let targets = self.blocks[from].exit.successors_mut();
        targets.iter_mut().filter(|target| **target == old).for_each(|target| *target = new);
    }

    /// Puts new blocks into the layout, each before an old one.
    pub fn place_before(&mut self, additions: impl IntoIterator<Item = (BlockId, BlockId)>) {
        let mut before = self.per_block(Vec::new());
        additions.into_iter().for_each(|(new, old)| before[old].push(new));
        let with_additions = |id: BlockId| std::mem::take(&mut before[id]).into_iter().chain([id]);
        self.layout = self.block_ids().flat_map(with_additions).collect();
    }
}
