//! Finds where a program divides whole floats as if they were integers.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::analysis::ranges::{Interval, Intervals, Remainder};
use crate::ir::{Math, Module, Op, Type, Value};

#[derive(Clone, Copy)]
pub enum Idiom {
    /// A remainder by a power of two.
    Mask { dividend: Value, mask: i64 },
    /// `INT(A/B)`
    Quotient { dividend: Value, divisor: Divisor },
    /// The `A/B` of a quotient, which nothing else needs.
    Ratio,
}

#[derive(Clone, Copy)]
pub enum Divisor {
    Value(Value),
    /// BASCOM multiplies by the reciprocal instead.
    PowerOfTwo(i64),
}

pub fn find_idioms(
    module: &Module,
    ranges: &Intervals,
    large: &EntitySet<Value>,
) -> SecondaryMap<Value, Option<Idiom>> {
    let (uses, mut idioms) = (module.use_counts(), module.per_value(None));
    for &id in &module.layout {
        for &[previous, value] in module.blocks[id].instructions.array_windows() {
            if !ranges[value].whole || ranges[value].is_empty() || large.contains(value) {
                continue;
            }
            if let Some(Remainder { dividend, mask: Some(mask), .. }) = Remainder::at(module, value, ranges) {
                idioms[value] = Some(Idiom::Mask { dividend, mask });
            } else if *module.op(value) == Op::Math(Math::Floor, previous, None)
                && uses[previous] == 1
                && !module.op(previous).uses(|operand| large.contains(operand))
            {
                idioms[value] = quotient(module, previous, ranges);
                idioms[previous] = idioms[value].map(|_| Idiom::Ratio);
            }
        }
    }
    idioms
}

fn quotient(module: &Module, ratio: Value, ranges: &Intervals) -> Option<Idiom> {
    let Op::Math(math, dividend, Some(b)) = *module.op(ratio) else { return None };
    let divisor = match math {
        Math::Divide if ranges[b].whole && ranges[b].high >= 1.0 => Divisor::Value(b),
        Math::DivideDifference if ranges[b].whole && ranges[b].low >= 1.0 => Divisor::Value(b),
        Math::Multiply if module.ty(ratio) == Type::Single => {
            let divisor = ranges[b].constant()?.recip();
            let is_whole = Interval::of_single(divisor).is_within(Interval::exact(Type::Single.precision()));
            (is_whole && (divisor as u64).is_power_of_two()).then_some(Divisor::PowerOfTwo(divisor as i64))?
        }
        _ => return None,
    };
    ranges[dividend].whole.then_some(Idiom::Quotient { dividend, divisor })
}
