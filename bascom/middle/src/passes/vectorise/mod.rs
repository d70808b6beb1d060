//! Does four turns of a counted loop at a time, as a *group*, in the lanes of vectors.
//!
//! The loop of groups stands before the plain one, and changes nothing until a group is complete. So at any doubt it
//! can *give up*: where a check would fail, a number is not ordinary, a turn leaves the loop, or one needs what
//! another stores. The plain loop then goes on from the start of that group. It also takes the last turn, so nothing
//! behind it needs to change.
//!
//! Needs: marks, regions, and invariants hoisted. No later pass may change the graph. Keeps: marks, regions.

mod control;
mod group;
mod instructions;
mod memory;
mod sums;

use front::kernel::Relation;

use self::group::{Group, TURNS, Wide};
use self::sums::Sum;
use crate::analysis::{CountedLoop, NaturalLoop, step_of};
use crate::ir::{BlockId, Exit, Lane, Module, Op, Value};

/// In instructions.
const LARGEST_LOOP: usize = 250;

pub fn run(module: &mut Module) {
    let (mut done, mut added) = (module.per_block(false), Vec::new());
    for natural in NaturalLoop::all(module) {
        if natural.blocks.iter().any(|&id| done[id]) || !is_promising(module, &natural) {
            continue;
        }
        let (Some(preheader), Some(counted)) = (natural.preheader(module), CountedLoop::of(module, &natural)) else {
            continue;
        };
        if counted.turns(module, preheader).is_some_and(|turns| turns <= 2 * TURNS) {
            continue;
        }
        // An attempt that fails leaves only blocks that are in no layout.
        let attempt = |lane| vectorise(module, &natural, &counted, preheader, lane);
        if let Some(blocks) = [Lane::I32, Lane::I64].into_iter().find_map(attempt) {
            done[natural.header()] = true;
            added.extend(blocks.into_iter().map(|block| (block, natural.header())));
        }
    }
    module.place_before(added);
}

fn is_promising(module: &Module, natural: &NaturalLoop) -> bool {
    let ops = || natural.values(module).map(|value| module.op(value));
    ops().count() <= LARGEST_LOOP && ops().all(|op| op.effect().is_none()) && ops().any(|op| op.array().is_some())
}

/// Gives the new blocks. The lanes are as wide as the given integers.
fn vectorise(
    module: &mut Module,
    natural: &NaturalLoop,
    counted: &CountedLoop,
    preheader: BlockId,
    lane: Lane,
) -> Option<Vec<BlockId>> {
    let (header, latch) = (natural.header(), counted.latch);
    let phis: Vec<Value> = module.phis(header).collect();
    let [top, rest] = [(); 2].map(|()| module.block_like(header, Exit::Jump(header)));
    let starts = Vec::from_iter(phis.iter().map(|&phi| module.append(top, module.op(phi).clone(), module.ty(phi))));

    let mut group = Group::new(module, lane, top, rest);
    let counter = starts[phis.iter().position(|&phi| phi == counted.counter)?];
    let after = group.plus(counter, TURNS - counted.last_from_limit);
    let is_short = group.scalar(Op::Compare(Relation::Greater, after, counted.limit));
    group.start_block(|body| Exit::Branch(is_short, [rest, body]));
    for (&phi, &first) in phis.iter().zip(&starts) {
        match step_of(group.module, phi, latch) {
            Some(step) => group.define(phi, Wide::Linear { first, step }),
            None => group.begin_sum(Sum::of(group.module, natural, phi, latch, first)?),
        }
    }
    group.body(natural, latch)?;
    let nexts = phis.iter().zip(&starts).map(|(&phi, &start)| match step_of(group.module, phi, latch) {
        Some(step) => Some(group.plus(start, TURNS * step)),
        None => group.end_sum(phi),
    });
    let nexts: Vec<Value> = nexts.collect::<Option<_>>()?;
    let mut blocks = group.commit()?;

    let end = *blocks.last()?;
    module.blocks[end].exit = Exit::Jump(top);
    module.redirect(preheader, header, top);
    for ((phi, start), next) in phis.into_iter().zip(starts).zip(nexts) {
        let (initial, again) = (module.phi_input(phi, preheader), module.phi_input(phi, latch));
        set_inputs(module, start, vec![(preheader, initial), (end, next)]);
        set_inputs(module, phi, vec![(rest, start), (latch, again)]);
    }
    blocks.push(rest);
    Some(blocks)
}

fn set_inputs(module: &mut Module, phi: Value, new: Vec<(BlockId, Value)>) {
    let Op::Phi { inputs, .. } = &mut module.values[phi].op else { unreachable!("{phi:?} is no phi") };
    *inputs = new;
}
