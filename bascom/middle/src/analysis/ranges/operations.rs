//! The range of an instruction's result, from those of its operands.

use abi::Routine;
use abi::routines::Kind;
use cranelift_entity::PrimaryMap;
use front::kernel::Relation;

use super::interval::Interval;
use crate::ir::{IntegerOp, Math, Module, Op, Type, Value, Width};

type Intervals = PrimaryMap<Value, Interval>;

/// A term that is this much smaller than a single leaves it unchanged, so a counter cannot grow for ever.
const NEGLIGIBLE: f64 = 1.0 / (1 << 26) as f64;

/// Not for phis or reads of variables. Nothing is known of doubles.
pub fn result_range(module: &Module, value: Value, ranges: &Intervals) -> Interval {
    let (op, ty) = (module.op(value), module.ty(value));
    let mut is_reached = true;
    op.for_each_operand(|operand| is_reached &= !ranges[operand].is_empty());
    if !is_reached {
        return Interval::EMPTY;
    }
    match *op {
        _ if ty == Type::Double => Interval::ANY,
        Op::Integer(number) => Interval::of_integer(number),
        Op::Single(number) => Interval::of_single(number.0),
        Op::Load { width, .. } => Interval::of_width(width),
        // What is left of a string after some of it.
        Op::Arithmetic(IntegerOp::Subtract, all, some) if is_at_most(module, some, all) => {
            integer_result(IntegerOp::Subtract, ranges[all], ranges[some]).clipped(0.0, f64::INFINITY)
        }
        Op::Arithmetic(op, a, b) => integer_result(op, ranges[a], ranges[b]),
        Op::Wrap(wide) if ranges[wide].is_within(Interval::BASIC_INTEGER) => ranges[wide],
        Op::Wrap(_) => Interval::BASIC_INTEGER,
        Op::Compare(relation, a, b) => truth(relation, ranges[a], ranges[b]),
        Op::Select(condition, yes, no) => match ranges[condition] {
            Interval::ZERO => ranges[no],
            condition if !condition.contains(0.0) => ranges[yes],
            _ => ranges[yes].join(ranges[no]),
        },
        Op::Negate(a) if ranges[a].is_bounded() => ranges[a].negated(),
        Op::Absolute(a) if ranges[a].is_bounded() => ranges[a].absolute(),
        Op::Math(math, a, b) => {
            let general = single(math, ranges[a], b.map_or(Interval::ZERO, |b| ranges[b]));
            remainder(module, value, ranges)
                .map_or(general, |(dividend, divisor)| general.meet(remainder_range(ranges[dividend], divisor)))
        }
        Op::Convert(from) if module.ty(from) == Type::Integer => ranges[from].as_single(),
        Op::ToInteger(_, from) => {
            let Interval { low, high, .. } = ranges[from];
            Interval::wholes(low.floor(), high.ceil()).meet(Interval::BASIC_INTEGER)
        }
        Op::Call(routine, _) => routine_result(routine),
        _ if ty == Type::Integer => Interval::ANY_INTEGER,
        _ => Interval::ANY,
    }
}

/// Recognises `X - INT(X / M) * M` for a whole constant M, which is how programs without integers write MOD. The result
/// is X and M.
pub fn remainder(module: &Module, value: Value, ranges: &Intervals) -> Option<(Value, f64)> {
    let scaled = |value: Value| match *module.op(value) {
        Op::Math(Math::Multiply, a, Some(b)) => {
            ranges[b].constant().map(|b| (a, b)).or(ranges[a].constant().map(|a| (b, a)))
        }
        Op::Math(Math::Divide | Math::DivideDifference, a, Some(b)) => ranges[b].constant().map(|b| (a, b.recip())),
        Op::Math(Math::Scale, a, Some(power)) => ranges[power].constant().map(|power| (a, power.exp2())),
        _ => None,
    };
    let Op::Math(Math::Subtract, dividend, Some(multiple)) = *module.op(value) else { return None };
    let (quotient, divisor) = scaled(multiple)?;
    let Op::Math(Math::Floor, ratio, _) = *module.op(quotient) else { return None };
    let (numerator, reciprocal) = scaled(ratio)?;
    // BASCOM multiplies by a rounded reciprocal.
    let tolerance = if is_exact_divisor(divisor) { 0.0 } else { 4.0 * NEGLIGIBLE };
    let divides =
        (2.0..=Interval::EXACT_SINGLE.high).contains(&divisor) && (reciprocal * divisor - 1.0).abs() <= tolerance;
    (numerator == dividend && divides && divisor.fract() == 0.0 && ranges[dividend].whole)
        .then_some((dividend, divisor))
}

/// Whether no step of such a remainder is rounded.
pub fn is_exact_divisor(divisor: f64) -> bool {
    divisor.fract() == 0.0 && (divisor as u64).is_power_of_two()
}

fn remainder_range(dividend: Interval, divisor: f64) -> Interval {
    let error = if is_exact_divisor(divisor) {
        0.0
    } else {
        ((dividend.magnitude() + divisor) * 64.0 * NEGLIGIBLE).ceil() + 1.0
    };
    Interval::wholes(-error, divisor - 1.0 + error).as_single()
}

fn is_at_most(module: &Module, value: Value, limit: Value) -> bool {
    matches!(*module.op(value), Op::Arithmetic(IntegerOp::Min, a, b) if a == limit || b == limit)
}

fn routine_result(routine: Routine) -> Interval {
    match (routine, routine.signature().result) {
        (Routine::Random | Routine::NextRandom, _) => Interval { whole: false, ..Interval::TRUTH },
        (Routine::FindText, _) => Interval::wholes(0.0, 256.0),
        (_, Some(Kind::Text)) => Interval::of_width(Width::Length),
        (_, Some(Kind::Integer)) => Interval::BASIC_INTEGER,
        (_, Some(Kind::Word)) => Interval::ANY_INTEGER,
        _ => Interval::ANY,
    }
}

fn truth(relation: Relation, a: Interval, b: Interval) -> Interval {
    let cannot = |relation: Relation| a.is_bounded() && b.is_bounded() && a.such_that(relation, b).is_empty();
    Interval::wholes(f64::from(cannot(relation.negated())), f64::from(!cannot(relation)))
}

pub fn integer_result(op: IntegerOp, a: Interval, b: Interval) -> Interval {
    use IntegerOp::*;
    let range = match op {
        Add => a.corners(b, |a, b| a + b, true),
        Subtract => a.corners(b, |a, b| a - b, true),
        Multiply => a.corners(b, |a, b| a * b, true),
        Min => Interval::wholes(a.low.min(b.low), a.high.min(b.high)),
        Max => Interval::wholes(a.low.max(b.low), a.high.max(b.high)),
        Divide | DivideNatural if b.low >= 0.0 => {
            a.corners(Interval::wholes(b.low.max(1.0), b.high.max(1.0)), |a, b| (a / b).trunc(), true)
        }
        Divide | DivideNatural => a.join(a.negated()),
        Remainder | RemainderNatural => {
            let most = (b.magnitude() - 1.0).max(0.0);
            a.join(Interval::ZERO).clipped(-most, most)
        }
        And if a.low >= 0.0 || b.low >= 0.0 => {
            let limit = |range: Interval| if range.low >= 0.0 { range.high } else { f64::INFINITY };
            Interval::wholes(0.0, limit(a).min(limit(b)))
        }
        And | Or | Xor => {
            // The result needs no more bits than its operands.
            let both = a.join(b).as_integer();
            let Some(size) = ((both.high + 1.0).max(-both.low) as u64).checked_next_power_of_two() else {
                return Interval::ANY_INTEGER;
            };
            Interval::wholes(if both.low < 0.0 { -(size as f64) } else { 0.0 }, size as f64 - 1.0)
        }
    };
    range.as_integer()
}

fn single(math: Math, a: Interval, b: Interval) -> Interval {
    if !(a.is_bounded() && b.is_bounded()) {
        return Interval::ANY;
    }
    match math {
        Math::Add => sum(a, b),
        Math::Subtract => sum(a, b.negated()),
        Math::Multiply => a.corners(b, |a, b| a * b, a.whole && b.whole).rounded(),
        Math::Scale => a.corners(b, |a, power| a * power.exp2(), a.whole).as_single(),
        Math::Divide | Math::DivideDifference if !b.contains(0.0) => a.corners(b, |a, b| a / b, false).rounded(),
        Math::Floor => a.mapped(f64::floor, true).as_single(),
        Math::Truncate => a.mapped(f64::trunc, true).as_single(),
        // The originals' functions are off in their last digits, so these bounds are generous.
        Math::SquareRoot => Interval { low: 0.0, high: a.magnitude().sqrt() * 1.001, whole: false },
        Math::Sine | Math::Cosine => Interval { low: -1.001, high: 1.001, whole: false },
        _ => Interval::ANY,
    }
}

fn sum(a: Interval, b: Interval) -> Interval {
    let rounded = a.corners(b, |a, b| a + b, a.whole && b.whole).rounded();
    // The greatest sum of numbers up to these two, if the smaller one cannot move the larger.
    let ceiling =
        |a: f64, b: f64| if a.min(b) <= a.max(b) * NEGLIGIBLE && a.max(b) > 0.0 { a.max(b) } else { f64::INFINITY };
    if rounded.is_bounded() { rounded.clipped(-ceiling(-a.low, -b.low), ceiling(a.high, b.high)) } else { rounded }
}
