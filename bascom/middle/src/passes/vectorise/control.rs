//! Takes a group through the blocks of the loop. It goes every way, and each block knows the turns that count there.
//!
//! A loop within, of one block, stays a loop if all turns go round it alike.

use front::kernel::Relation;

use super::group::{Group, Parts, Wide};
use super::set_inputs;
use crate::analysis::ranges::Interval;
use crate::analysis::{NaturalLoop, step_of};
use crate::ir::{BlockId, Exit, IntegerOp, Op, Type, Value, VectorOp};

/// An edge that some turns take: these, or else all.
struct Way {
    from: BlockId,
    to: BlockId,
    turns: Option<Parts>,
}

impl Group<'_> {
    pub fn body(&mut self, natural: &NaturalLoop, latch: BlockId) -> Option<()> {
        self.memory.may_run_ahead = natural.blocks.iter().any(|&id| id != latch && self.may_end_loop(natural, id));
        let (mut waiting, mut open): (_, Vec<Way>) = (natural.blocks.clone(), Vec::new());
        loop {
            let leads_to = |from: BlockId, to| {
                from != to && from != latch && self.module.blocks[from].exit.successors().contains(&to)
            };
            let next = waiting.iter().position(|&id| !waiting.iter().any(|&other| leads_to(other, id)))?;
            let id = waiting.remove(next);
            let ways: Vec<Way> = open.extract_if(.., |way| way.to == id).collect();
            if id != natural.header() {
                if ways.is_empty() {
                    continue;
                }
                // Where no way leads past a block, all turns come to it.
                self.active = if open.is_empty() { None } else { Some(self.any_of(&ways)?) };
            }
            if self.is_inner_loop(id) && id != latch {
                open.push(self.inner_loop(id, &ways)?);
                continue;
            }
            for value in self.module.blocks[id].instructions.clone() {
                match self.module.op(value) {
                    Op::Phi { .. } if id == natural.header() => {}
                    Op::Phi { .. } => self.merge(value, &ways)?,
                    _ if id == latch && self.only_ends(latch, value) => {}
                    _ => self.instruction(value)?,
                }
            }
            if id == latch {
                return Some(());
            }
            open.extend(self.ways_out(natural, id)?);
        }
    }

    /// Whether the block leaves the loop for any reason but a signal.
    fn may_end_loop(&self, natural: &NaturalLoop, block: BlockId) -> bool {
        let (exit, is_signal) = (&self.module.blocks[block].exit, |value| *self.module.op(value) == Op::Attention);
        let polls = exit.operand().is_some_and(|test| is_signal(test) || self.module.op(test).uses(is_signal));
        !polls && exit.successors().iter().any(|next| !natural.blocks.contains(next))
    }

    /// Groups have a test of their own for the end of the loop.
    fn only_ends(&self, latch: BlockId, value: Value) -> bool {
        let is_used = self.module.instructions(latch).any(|(_, op)| op.uses(|operand| operand == value));
        self.module.blocks[latch].exit.operand() == Some(value) && !is_used
    }

    fn any_of(&mut self, ways: &[Way]) -> Option<Parts> {
        let turns: Vec<Parts> = ways.iter().map(|way| way.turns.clone()).collect::<Option<_>>()?;
        turns.into_iter().reduce(|a, b| self.integers(IntegerOp::Or, &a, &b))
    }

    fn merge(&mut self, phi: Value, ways: &[Way]) -> Option<()> {
        let (last, others) = ways.split_last()?;
        let input = self.module.phi_input(phi, last.from);
        if others.is_empty() {
            self.define(phi, self.form(input));
            return Some(());
        }
        let (lane, (mut parts, mut range)) = (self.lane_of(self.module.ty(phi))?, self.lanes(input)?);
        for way in others {
            let (other, other_range) = self.lanes(self.module.phi_input(phi, way.from))?;
            parts = self.each(VectorOp::Select, &[way.turns.as_ref()?, &other, &parts], lane);
            range = range.join(other_range);
        }
        self.define(phi, Wide::Lanes(parts, range));
        Some(())
    }

    fn ways_out(&mut self, natural: &NaturalLoop, from: BlockId) -> Option<Vec<Way>> {
        let only = |to, group: &Self| Some(vec![Way { from, to, turns: group.active.clone() }]);
        let (condition, targets) = match self.module.blocks[from].exit {
            Exit::Jump(to) => return only(to, self),
            Exit::Branch(condition, [yes, no]) if yes != no => (condition, [yes, no]),
            _ => return None,
        };
        // No turn is expected to leave the loop, or to skip a loop within.
        let leaving = targets.iter().position(|target| !natural.blocks.contains(target));
        let unusual =
            leaving.or_else(|| targets.iter().position(|&target| self.starts_inner_loop(target)).map(|side| 1 - side));
        if let (Some(side), Some(condition)) = (unusual, self.uniform(condition)) {
            let zero = self.scalar(Op::Integer(0));
            let strays = self.scalar(Op::Compare([Relation::NotEqual, Relation::Equal][side], condition, zero));
            self.give_up_if(strays);
            return only(targets[1 - side], self);
        }
        let holds = self.truth(condition)?;
        let all = self.active.clone().unwrap_or_else(|| self.constant(-1));
        let yes = if self.active.is_some() { self.integers(IntegerOp::And, &holds, &all) } else { holds };
        let no = self.integers(IntegerOp::Xor, &yes, &all);
        if let Some(side) = unusual {
            self.give_up_if_any([&yes, &no][side]);
            return only(targets[1 - side], self);
        }
        Some(targets.into_iter().zip([yes, no]).map(|(to, turns)| Way { from, to, turns: Some(turns) }).collect())
    }

    fn is_inner_loop(&self, block: BlockId) -> bool {
        self.module.blocks[block].exit.successors().contains(&block)
    }

    fn starts_inner_loop(&self, block: BlockId) -> bool {
        matches!(self.module.blocks[block].exit, Exit::Jump(next) if self.is_inner_loop(next))
    }

    fn inner_loop(&mut self, block: BlockId, ways: &[Way]) -> Option<Way> {
        let (Exit::Branch(condition, targets), [Way { from, .. }], None) =
            (self.module.blocks[block].exit.clone(), ways, &self.active)
        else {
            return None;
        };
        let phis: Vec<Value> = self.module.phis(block).collect();
        let firsts: Vec<Parts> = phis.iter().map(|&phi| self.carried(phi, block, *from)).collect::<Option<_>>()?;
        let (before, top) = (self.block(), self.start_block(Exit::Jump));
        let mut copies = Vec::new();
        for (&phi, first) in phis.iter().zip(&firsts) {
            let parts: Parts =
                first.iter().map(|&it| self.emit(self.module.op(phi).clone(), self.module.ty(it))).collect();
            let form = match self.module.ty(parts[0]) {
                Type::Vector(_) => Wide::Lanes(parts.clone(), Interval::ANY_INTEGER),
                _ => Wide::Linear { first: parts[0], step: 0 },
            };
            self.define(phi, form);
            copies.push(parts);
        }

        self.memory.is_in_inner_loop = true;
        let instructions = self.module.blocks[block].instructions.clone();
        instructions[phis.len()..].iter().try_for_each(|&value| self.instruction(value))?;
        self.memory.is_in_inner_loop = false;
        for ((&phi, first), parts) in phis.iter().zip(firsts).zip(copies) {
            let next =
                self.carried(phi, block, block).filter(|next| self.module.ty(next[0]) == self.module.ty(first[0]))?;
            for ((part, first), next) in parts.into_iter().zip(first).zip(next) {
                set_inputs(self.module, part, vec![(before, first), (top, next)]);
            }
        }
        let condition = self.uniform(condition)?;
        self.start_block(|behind| Exit::Branch(condition, targets.map(|to| if to == block { top } else { behind })));
        Some(Way { from: block, to: targets.into_iter().find(|&to| to != block)?, turns: None })
    }

    /// What an inner loop's phi takes from a predecessor. Its counters stay scalars; its other integers have no range.
    fn carried(&mut self, phi: Value, inner: BlockId, from: BlockId) -> Option<Parts> {
        let input = self.module.phi_input(phi, from);
        match step_of(self.module, phi, inner) {
            Some(_) => Some(Parts::from_iter([self.uniform(input)?])),
            None if self.module.ty(phi) == Type::Integer && !self.holds(Interval::ANY_INTEGER) => None,
            None => Some(self.lanes(input)?.0),
        }
    }
}
