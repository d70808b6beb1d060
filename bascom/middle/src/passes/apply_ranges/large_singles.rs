//! Finds the whole singles that are likely to be rounded most of the time, as in a generator of random numbers. They
//! are faster as floats.

use baslib::entries::Precision;
use baslib::whole::EXACT_SINGLES;
use cranelift_entity::EntitySet;

use crate::analysis::ranges::{Interval, Intervals};
use crate::ir::{BlockId, Math, Module, Op, Type, Value};

pub fn large_singles(module: &Module, order: &[BlockId], ranges: &Intervals) -> EntitySet<Value> {
    let (mut large, exact) = (EntitySet::new(), Interval::exact(Precision::Single));
    let hot = order.iter().filter(|&&id| module.blocks[id].hot).flat_map(|&id| module.instructions(id));
    let inexact = Vec::from_iter(hot.filter(|&(it, _)| module.ty(it) == Type::Single && !ranges[it].is_within(exact)));
    // The second round takes them through the phis of loops.
    for &(value, op) in inexact.iter().chain(&inexact) {
        let is_product = matches!(*op, Op::Math(Math::Multiply, a, Some(b)) if tell_their_size(ranges[a], ranges[b]));
        let starts_large = is_product && ranges[value].magnitude() > 4.0 * exact.high;
        if starts_large || op.uses(|operand| large.contains(operand)) {
            large.insert(value);
        }
    }
    large
}

/// Whether it is likely that the program's own constants set the bounds of two factors. Those that come from the size
/// of an integer, or from the widening of a range, say nothing of the usual values.
fn tell_their_size(a: Interval, b: Interval) -> bool {
    let is_own = |size: f64| size < EXACT_SINGLES as f64 && size != 65536.0 && !(32000.0..33000.0).contains(&size);
    match (a.constant(), b.constant()) {
        (Some(_), _) => is_own(b.magnitude()),
        (_, Some(_)) => is_own(a.magnitude()),
        _ => a.join(b).magnitude() < f64::from(i16::MAX / 2),
    }
}
