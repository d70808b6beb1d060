//! The shape of the graph: predecessors, an order of blocks, and dominators.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::ir::{BlockId, Module};

/// Each once, however many of its edges lead here. Most blocks have few, and so cost no allocation.
pub type Predecessors = SecondaryMap<BlockId, SmallVec<[BlockId; 4]>>;

/// The dominator trees, which hold for as long as no edge changes. Their roots are the start and the entries.
pub struct Dominators {
    pub predecessors: Predecessors,
    /// A walk of the dominator trees, in which a block comes after all its predecessors but those that close a loop.
    pub order: Vec<BlockId>,
    /// The place of each block in `order`.
    position: SecondaryMap<BlockId, u32>,
    /// The distance from the root of the dominator tree.
    pub depth: SecondaryMap<BlockId, u32>,
}

const UNSEEN: u32 = u32::MAX;

impl Dominators {
    pub fn of(module: &Module) -> Dominators {
        let predecessors = predecessors(module);
        let by_rank = reverse_postorder(module);
        let dominators = dominators(module, &by_rank, &predecessors);

        // Rank 0 stands above all roots. Children are visited in the order of their ranks.
        let mut children = vec![SmallVec::<[usize; 2]>::new(); dominators.len()];
        for rank in (1..dominators.len()).rev() {
            children[dominators[rank] as usize].push(rank);
        }
        let mut tree = Dominators {
            predecessors,
            order: Vec::new(),
            position: module.per_block(UNSEEN),
            depth: module.per_block(0),
        };
        let mut pending: Vec<_> = children[0].iter().map(|&rank| (rank, 0)).collect();
        while let Some((rank, depth)) = pending.pop() {
            let block = by_rank[rank - 1];
            tree.position[block] = tree.order.len() as u32;
            tree.depth[block] = depth;
            tree.order.push(block);
            pending.extend(children[rank].iter().map(|&child| (child, depth + 1)));
        }
        tree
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

pub fn predecessors(module: &Module) -> Predecessors {
    let mut predecessors: Predecessors = module.per_block(SmallVec::new());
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
    let mut seen = module.per_block(false);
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
    let mut rank_of = module.per_block(UNSEEN);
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
