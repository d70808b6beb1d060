//! Finds the integers that move by the same step on each turn of a loop, and the one that counts its turns.

use baslib::entries::Whole;
use front::kernel::Relation;

use super::NaturalLoop;
use crate::ir::{BlockId, Exit, IntegerOp, Module, Op, Value, WholeOp};

/// A loop that ends at its one latch when a counter that rises by one has passed a limit, unless it is left before.
pub struct CountedLoop {
    pub latch: BlockId,
    /// A phi of the header.
    pub counter: Value,
    /// It is computed before the loop.
    pub limit: Value,
    /// What to add to the limit for the counter's value on the last turn.
    pub last_from_limit: i64,
}

impl CountedLoop {
    pub fn of(module: &Module, natural: &NaturalLoop) -> Option<CountedLoop> {
        let (header, &[latch]) = (natural.header(), &natural.latches[..]) else { return None };
        let Exit::Branch(test, [yes, no]) = module.blocks[latch].exit else { return None };
        if natural.blocks.contains(&yes) && natural.blocks.contains(&no) {
            return None;
        }
        let Op::Compare(relation, next, limit) = *module.op(test) else { return None };
        let last_from_limit = match if yes == header { relation } else { relation.negated() } {
            Relation::LessOrEqual => 0,
            Relation::Less => -1,
            _ => return None,
        };
        let counts = |&phi: &Value| module.phi_input(phi, latch) == next && step_of(module, phi, latch) == Some(1);
        let counter = module.phis(header).find(counts)?;
        natural.values(module).all(|value| value != limit).then_some(CountedLoop {
            latch,
            counter,
            limit,
            last_from_limit,
        })
    }

    /// The most turns, where constants give that.
    pub fn turns(&self, module: &Module, preheader: BlockId) -> Option<i64> {
        let first = module.integer(module.phi_input(self.counter, preheader))?;
        Some((module.integer(self.limit)? + self.last_from_limit - first + 1).max(1))
    }
}

/// What each turn adds to a phi, for as long as the sum neither wraps nor is rounded.
pub fn step_of(module: &Module, phi: Value, latch: BlockId) -> Option<i64> {
    let next = module.phi_input(phi, latch);
    let sum = if let Op::Wrap(sum) = *module.op(next) { sum } else { next };
    let (sign, a, b) = match *module.op(sum) {
        Op::Arithmetic(IntegerOp::Add, a, b) | Op::Whole(WholeOp { routine: Whole::Add, .. }, a, Some(b)) => (1, a, b),
        Op::Whole(WholeOp { routine: Whole::Subtract, .. }, a, Some(b)) => (-1, a, b),
        _ => return None,
    };
    module.integer(b).filter(|&step| a == phi && i16::try_from(step).is_ok()).map(|step| sign * step)
}
