//! Finds the stretches of the layout that run often.
//!
//! FOR, WHILE and GOTO all end up as backward jumps. Once loops are gathered, what lies between such a jump and its
//! target is part of a loop, however tangled its inside, and however large the loops that share its header.

use std::collections::BTreeMap;
use std::ops::Range;

use abi::Routine;
use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Module, Op};

/// In instructions and blocks. Beyond this, variables in registers cost more to compile than they save.
const LARGEST_NEST: usize = 2500;
/// A longer loop is most likely a dialogue with the user.
const LARGEST_HOT_LOOP: usize = 8000;

type Places = SecondaryMap<BlockId, usize>;

pub struct Loops {
    /// Those that are likely to run often, in order of their start.
    pub hot: Vec<Range<usize>>,
    /// Loops that overlap make up one nest, as far as its size allows. Nests are apart, and in order.
    pub nests: Vec<Range<usize>>,
}

impl Loops {
    pub fn of(module: &Module) -> Loops {
        let mut size_before = vec![0];
        for &id in &module.layout {
            size_before.push(size_before[size_before.len() - 1] + module.blocks[id].instructions.len() + 1);
        }
        let size = |span: &Range<usize>| size_before[span.end] - size_before[span.start];
        let places = module.places();
        let mut hot = backward_jumps(module, &places);
        hot.retain(|span| size(span) <= LARGEST_HOT_LOOP);

        // From the smallest up, so that inner loops get their nest even if the loop round them is too large.
        let mut by_size = hot.clone();
        by_size.sort_by_key(size);
        let mut nests = BTreeMap::<usize, usize>::new();
        for span in by_size {
            let overlapping = nests.range(..span.end).rev().take_while(|&(_, &end)| end > span.start);
            let joined =
                overlapping.fold(span.clone(), |span, (&start, &end)| span.start.min(start)..span.end.max(end));
            if size(&joined) <= LARGEST_NEST {
                nests.extract_if(joined.clone(), |_, _| true).for_each(drop);
                nests.insert(joined.start, joined.end);
            }
        }
        let asks = |&id: &BlockId| {
            module.instructions(id).any(|(_, op)| matches!(op, Op::Call(Routine::Input | Routine::LineInput, _)))
        };
        let questions = Vec::from_iter(module.layout.iter().filter(|id| asks(id)).map(|&id| places[id]));
        hot.retain(|span| !always_asks(module, &places, span, &questions));
        Loops { hot, nests: nests.into_iter().map(|(start, end)| start..end).collect() }
    }
}

/// The stretch of the layout that each spans, in order of its start.
fn backward_jumps(module: &Module, places: &Places) -> Vec<Range<usize>> {
    let mut loops = Vec::new();
    for (place, &id) in module.layout.iter().enumerate() {
        let targets = module.blocks[id].exit.continuations().iter().map(|&target| places[target]);
        loops.extend(targets.filter(|&start| start <= place).map(|start| start..place + 1));
    }
    loops.sort_by_key(|span| span.start);
    loops
}

/// Whether each turn waits for the user, at one of the places that ask a question.
fn always_asks(module: &Module, places: &Places, span: &Range<usize>, questions: &[usize]) -> bool {
    let within =
        &questions[questions.partition_point(|&at| at < span.start)..questions.partition_point(|&at| at < span.end)];
    let (mut place, mut farthest) = (span.start, span.start);
    within.iter().any(|&question| {
        let targets = module.layout[place..question].iter().flat_map(|&id| module.blocks[id].exit.continuations());
        farthest =
            targets.map(|&target| places[target]).filter(|target| span.contains(target)).fold(farthest, usize::max);
        place = question;
        farthest <= question
    })
}
