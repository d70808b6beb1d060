//! Finds the loops in the graph, and how they lie within each other, by Havlak's method.
//!
//! A loop is what lies on the ways round to its *header*, which is the first of its blocks that a search comes to. A
//! GOSUB is stepped over.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Predecessors;
use crate::ir::{Block, BlockId, Module, Value};

/// A loop passes no more of its side entries on to the loop round it, so that a tangle costs linear time.
const MOST_SIDE_ENTRIES: usize = 8;
/// No loop of more blocks is worth a look as a whole.
const LARGEST_NATURAL_LOOP: usize = 200;

pub struct Forest {
    /// In the order of the search, so each comes after those that dominate it.
    blocks: Vec<BlockId>,
    /// For a header, this is the header of the next loop out.
    pub headers: SecondaryMap<BlockId, Option<BlockId>>,
    /// For a header, the number of blocks in its loop; otherwise zero.
    sizes: SecondaryMap<BlockId, usize>,
}

/// A loop that control can only enter at its header.
pub struct NaturalLoop {
    /// The header, and then each block after those that dominate it.
    pub blocks: Vec<BlockId>,
    /// The predecessors of the header outside the loop, and within it.
    pub entries: Vec<BlockId>,
    pub latches: Vec<BlockId>,
}

impl Forest {
    pub fn of(module: &Module) -> Forest {
        Forest::among(module, |_| true)
    }

    /// Of the loops that lie wholly in nests, which is quicker to find.
    fn in_nests(module: &Module) -> Forest {
        Forest::among(module, |block| block.nest.is_some())
    }

    fn among(module: &Module, counts: fn(&Block) -> bool) -> Forest {
        let (blocks, subtree_ends) = search(module, counts);
        let mut ranks = module.per_block(None);
        blocks.iter().enumerate().for_each(|(rank, &id)| ranks[id] = Some(rank));
        let mut sources = vec![SmallVec::<[usize; 2]>::new(); blocks.len()];
        for (rank, &id) in blocks.iter().enumerate() {
            let targets = module.blocks[id].exit.continuations().iter().filter_map(|&next| ranks[next]);
            targets.for_each(|target| sources[target].push(rank));
        }

        // Inner loops are found first, and from then on their headers stand for them.
        let mut stand_ins: Vec<usize> = (0..blocks.len()).collect();
        let (mut headers, mut sizes) = (module.per_block(None), module.per_block(0));
        for header in (0..blocks.len()).rev() {
            let is_below = |rank: &usize| (header..subtree_ends[header]).contains(rank);
            let (mut pending, mut entries): (SmallVec<[usize; 2]>, SmallVec<[usize; 2]>) =
                sources[header].iter().copied().partition(is_below);
            let (mut size, most_entries) = (usize::from(!pending.is_empty()), entries.len() + MOST_SIDE_ENTRIES);
            while let Some(rank) = pending.pop() {
                match outermost(&mut stand_ins, rank) {
                    member if member == header => {}
                    member if is_below(&member) => {
                        (stand_ins[member], headers[blocks[member]]) = (header, Some(blocks[header]));
                        size += sizes[blocks[member]].max(1);
                        pending.extend_from_slice(&sources[member]);
                    }
                    outside if entries.len() < most_entries => entries.push(outside),
                    _ => {}
                }
            }
            (sources[header], sizes[blocks[header]]) = (entries, size);
        }
        Forest { blocks, headers, sizes }
    }

    pub fn is_header(&self, block: BlockId) -> bool {
        self.sizes[block] > 0
    }

    /// Those that lie within one nest, each before the loops round it.
    fn natural_loops(&self, module: &Module, predecessors: &Predecessors) -> Vec<NaturalLoop> {
        let mut members = module.per_block(Vec::new());
        for &id in &self.blocks {
            let innermost = if self.is_header(id) { Some(id) } else { self.headers[id] };
            let headers = std::iter::successors(innermost, |&header| self.headers[header]);
            headers
                .take_while(|&header| self.sizes[header] <= LARGEST_NATURAL_LOOP)
                .for_each(|it| members[it].push(id));
        }
        let natural = |&header: &BlockId| {
            let blocks = std::mem::take(&mut members[header]);
            let inside = FxHashSet::from_iter(blocks.iter().copied());
            let is_closed = |&id: &BlockId| {
                let is_shielded = id == header || predecessors[id].iter().all(|from| inside.contains(from));
                is_shielded && !module.is_root(id) && module.blocks[id].nest == module.blocks[header].nest
            };
            let is_natural = blocks.len() == self.sizes[header] && blocks.iter().all(is_closed);
            let (latches, entries) = predecessors[header].iter().partition(|from| inside.contains(from));
            is_natural.then_some(NaturalLoop { blocks, entries, latches })
        };
        self.blocks.iter().rev().filter(|&&id| self.is_header(id)).filter_map(natural).collect()
    }
}

impl NaturalLoop {
    pub fn all(module: &Module) -> Vec<NaturalLoop> {
        Forest::in_nests(module).natural_loops(module, &super::predecessors(module))
    }

    pub fn header(&self) -> BlockId {
        self.blocks[0]
    }

    /// The block that does nothing after its own instructions but start the loop, if all control comes that way.
    pub fn preheader(&self, module: &Module) -> Option<BlockId> {
        match self.entries[..] {
            [only] if module.blocks[only].exit.successors().len() == 1 => Some(only),
            _ => None,
        }
    }

    pub fn values<'a>(&'a self, module: &'a Module) -> impl Iterator<Item = Value> + 'a {
        self.blocks.iter().flat_map(|&id| module.blocks[id].instructions.iter().copied())
    }
}

/// The blocks in the order in which a depth-first search comes to them, and the rank behind each one's descendants.
fn search(module: &Module, counts: fn(&Block) -> bool) -> (Vec<BlockId>, Vec<usize>) {
    let (mut blocks, mut ends) = (Vec::new(), vec![0; module.layout.len()]);
    let mut seen = module.per_block(false);
    module.layout.iter().for_each(|&id| seen[id] = !counts(&module.blocks[id]));
    let counted = Vec::from_iter(module.layout.iter().copied().filter(|&id| !seen[id]));
    let roots = counted.iter().filter(|&&id| module.is_root(id)).chain(&counted);
    let mut path = Vec::new();
    for root in roots {
        path.push((None, std::slice::from_ref(root).iter()));
        while let Some((rank, ways)) = path.last_mut() {
            match ways.next() {
                Some(&next) if std::mem::replace(&mut seen[next], true) => {}
                Some(&next) => {
                    path.push((Some(blocks.len()), module.blocks[next].exit.continuations().iter()));
                    blocks.push(next);
                }
                None => {
                    rank.inspect(|&rank| ends[rank] = blocks.len());
                    path.pop();
                }
            }
        }
    }
    (blocks, ends)
}

fn outermost(stand_ins: &mut [usize], mut rank: usize) -> usize {
    while stand_ins[rank] != rank {
        stand_ins[rank] = stand_ins[stand_ins[rank]];
        rank = stand_ins[rank];
    }
    rank
}
