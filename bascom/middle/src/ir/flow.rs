//! The shape of the graph: predecessors, an order of blocks, and dominators.

use smallvec::SmallVec;

use super::{BlockId, Module};
use front::index::IdVec;

/// Each once, however many of its edges lead here. Most blocks have few, and so cost no allocation.
pub type Predecessors = IdVec<BlockId, SmallVec<[BlockId; 4]>>;

/// True for as long as no edge changes. The roots are the start and the entries.
pub struct Flow {
    pub predecessors: Predecessors,
    /// A walk of the dominator trees, in which a block comes after all its predecessors but those that close a loop.
    pub order: Vec<BlockId>,
    /// The place of each block in `order`.
    position: IdVec<BlockId, u32>,
    /// The distance from the root of the dominator tree.
    pub depth: IdVec<BlockId, u32>,
}

const UNSEEN: u32 = u32::MAX;

impl Flow {
    pub fn of(module: &Module) -> Flow {
        let predecessors = predecessors(module);
        let by_rank = reverse_postorder(module);
        let dominators = dominators(module, &by_rank, &predecessors);

        // Rank 0 stands above all roots. Children are visited in the order of their ranks.
        let mut children = vec![SmallVec::<[usize; 2]>::new(); dominators.len()];
        for rank in (1..dominators.len()).rev() {
            children[dominators[rank] as usize].push(rank);
        }
        let count = module.blocks.len();
        let mut flow = Flow {
            predecessors,
            order: Vec::new(),
            position: IdVec::filled(UNSEEN, count),
            depth: IdVec::filled(0, count),
        };
        let mut pending: Vec<_> = children[0].iter().map(|&rank| (rank, 0)).collect();
        while let Some((rank, depth)) = pending.pop() {
            let block = by_rank[rank - 1];
            flow.position[block] = flow.order.len() as u32;
            flow.depth[block] = depth;
            flow.order.push(block);
            pending.extend(children[rank].iter().map(|&child| (child, depth + 1)));
        }
        flow
    }

    /// Whether the edge closes a loop. Every cycle has one that does.
    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.position[from] >= self.position[to]
    }

    pub fn position(&self, block: BlockId) -> u32 {
        self.position[block]
    }

    /// The block from which all control comes to this one.
    pub fn only_predecessor(&self, module: &Module, block: BlockId) -> Option<BlockId> {
        match self.predecessors[block][..] {
            [only] if !module.is_root(block) => Some(only),
            _ => None,
        }
    }
}

impl Module {
    pub fn is_root(&self, block: BlockId) -> bool {
        self.blocks[block].entry || block == self.layout[0]
    }

    pub fn predecessors(&self) -> Predecessors {
        predecessors(self)
    }
}

fn predecessors(module: &Module) -> Predecessors {
    let mut predecessors: Predecessors = IdVec::filled(SmallVec::new(), module.blocks.len());
    for &block in &module.layout {
        for &successor in module.blocks[block].exit.successors() {
            if predecessors[successor].last() != Some(&block) {
                predecessors[successor].push(block);
            }
        }
    }
    predecessors
}

fn reverse_postorder(module: &Module) -> Vec<BlockId> {
    let mut seen = IdVec::filled(false, module.blocks.len());
    let mut postorder = Vec::with_capacity(module.layout.len());
    let mut path = Vec::new();
    for &root in module.layout.iter().filter(|&&block| module.is_root(block)) {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, module.blocks[root].exit.successors().iter()));
        }
        while let Some((block, successors)) = path.last_mut() {
            match successors.next() {
                Some(&next) if std::mem::replace(&mut seen[next], true) => {}
                Some(&next) => path.push((next, module.blocks[next].exit.successors().iter())),
                None => {
                    postorder.push(*block);
                    path.pop();
                }
            }
        }
    }
    postorder.reverse();
    postorder
}

/// The rank of each rank's immediate dominator, by the iteration of Cooper, Harvey and Kennedy. Ranks count from 1.
fn dominators(module: &Module, by_rank: &[BlockId], predecessors: &Predecessors) -> Vec<u32> {
    let mut rank_of = IdVec::filled(UNSEEN, module.blocks.len());
    for (rank, &block) in (1..).zip(by_rank) {
        rank_of[block] = rank;
    }
    let mut dominator = vec![UNSEEN; by_rank.len() + 1];
    dominator[0] = 0;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (rank, &block) in (1..).zip(by_rank) {
            let known = predecessors[block].iter().map(|&from| rank_of[from]);
            let known = known.filter(|&from| from != UNSEEN && dominator[from as usize] != UNSEEN);
            let common = known.chain(module.is_root(block).then_some(0)).reduce(|mut a, mut b| {
                while a != b {
                    let later = if a > b { &mut a } else { &mut b };
                    *later = dominator[*later as usize];
                }
                a
            });
            let common = common.expect("a block is a root or follows one of its predecessors");
            changed |= std::mem::replace(&mut dominator[rank], common) != common;
        }
    }
    dominator
}
