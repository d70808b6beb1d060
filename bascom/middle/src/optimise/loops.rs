//! Finds the code that runs often.
//!
//! FOR, WHILE and GOTO all end up as backward jumps, and in BASIC the text between a backward jump and its target is the
//! loop, however tangled its inside. Loops that overlap make up one scope, with a few blocks on either side, where their
//! variables get their first values and give up their last. The subroutines that they call are scopes too.

use std::collections::BTreeMap;
use std::ops::Range;

use super::copy::append_copy;
use super::subroutines::Subroutines;
use crate::ir::{BlockId, Exit, Module, ScopeId};
use front::index::{Id, IdVec};

/// In instructions and blocks. Beyond this, variables in registers cost more to compile than they save.
const LARGEST_SCOPE: usize = 2500;
/// A longer loop is most likely a dialogue with the user.
const LARGEST_HOT_LOOP: usize = 8000;
const BLOCKS_BEFORE: usize = 8;
const BLOCKS_AFTER: usize = 3;
/// The test at the top of a loop is repeated at its bottom if it has no more instructions than this.
const LARGEST_REPEATED_TEST: usize = 40;

pub fn find(module: &mut Module) {
    let mut size_before = vec![0];
    for &id in &module.layout {
        size_before.push(size_before[size_before.len() - 1] + module.blocks[id].instructions.len() + 1);
    }
    let size = |span: &Range<usize>| size_before[span.end] - size_before[span.start];
    let mut loops = backward_jumps(module);
    loops.retain(|span| size(span) <= LARGEST_HOT_LOOP);

    let mut heated_to = 0;
    for span in &loops {
        module.layout[span.start.max(heated_to).min(span.end)..span.end]
            .iter()
            .for_each(|&id| module.blocks[id].hot = true);
        heated_to = heated_to.max(span.end);
    }

    // From the smallest up, so that inner loops get their scope even if the loop round them is too large.
    loops.sort_by_key(size);
    let mut nests = BTreeMap::<usize, usize>::new();
    for span in loops {
        let overlapping = nests.range(..span.end).rev().take_while(|&(_, &end)| end > span.start);
        let joined = overlapping.fold(span.clone(), |span, (&start, &end)| span.start.min(start)..span.end.max(end));
        if size(&joined) <= LARGEST_SCOPE {
            nests.extract_if(joined.clone(), |_, _| true).for_each(drop);
            nests.insert(joined.start, joined.end);
        }
    }
    let margins = nests.iter().map(|(&start, &end)| start.saturating_sub(BLOCKS_BEFORE)..start.max(end));
    let cores = nests.iter().map(|(&start, &end)| start..end);
    let tails = nests.values().map(|&end| end..module.layout.len().min(end + BLOCKS_AFTER));
    for (scope, span) in cores.enumerate().chain(margins.enumerate()).chain(tails.enumerate()).collect::<Vec<_>>() {
        module.layout[span].iter().for_each(|&id| _ = module.blocks[id].scope.get_or_insert(ScopeId::new(scope)));
    }
    heat_subroutines(module, nests.len());
}

/// The stretch of the layout that each spans, in order of its start.
fn backward_jumps(module: &Module) -> Vec<Range<usize>> {
    let mut places = IdVec::filled(usize::MAX, module.blocks.len());
    let mut loops = Vec::new();
    for (place, &id) in module.layout.iter().enumerate() {
        places[id] = place;
        let targets = module.blocks[id].exit.continuations().iter().map(|&target| places[target]);
        loops.extend(targets.filter(|&start| start <= place).map(|start| start..place + 1));
    }
    loops.sort_by_key(|span| span.start);
    loops
}

/// A subroutine is hot if hot code calls it, or if it calls itself.
fn heat_subroutines(module: &mut Module, mut scope_count: usize) {
    let callee = |module: &Module, id: BlockId| match module.blocks[id].exit {
        Exit::Gosub { target, .. } => Some(target),
        _ => None,
    };
    let mut subroutines = Subroutines::default();
    let mut pending = Vec::new();
    for id in module.block_ids() {
        let Some(target) = callee(module, id) else { continue };
        if module.blocks[id].hot || subroutines.body(module, target).is_some_and(|body| body.blocks.contains(&id)) {
            pending.push(target);
        }
    }
    let mut done = IdVec::filled(false, module.blocks.len());
    while let Some(target) = pending.pop() {
        let Some(body) = subroutines.body(module, target).filter(|_| !std::mem::replace(&mut done[target], true))
        else {
            continue;
        };
        for &id in &body.blocks {
            (module.blocks[id].hot, module.blocks[id].scope) = (true, Some(ScopeId::new(scope_count)));
            pending.extend(callee(module, id));
        }
        scope_count += 1;
    }
}

/// Repeats the test at the top of a loop at its bottom, which saves a jump on each pass and shows what holds inside.
pub fn rotate(module: &mut Module) {
    let mut seen = IdVec::filled(false, module.blocks.len());
    for id in module.block_ids() {
        if let (Exit::Jump(top), true) = (&module.blocks[id].exit, module.blocks[id].hot) {
            let (top, test) = (*top, &module.blocks[*top]);
            if seen[top] && matches!(test.exit, Exit::Branch(..)) && test.instructions.len() <= LARGEST_REPEATED_TEST {
                append_copy(module, top, id, |_, site| site);
            }
        }
        seen[id] = true;
    }
    super::tidy::remove_unreachable(module);
}
