//! Finds the operations on the originals' doubles that are faster inline.
//!
//! A sum, a product or a quotient of any two doubles is some 40 instructions, and a call adds little to that. Inline
//! code wins only where it can leave steps out: a factor is a power of two, a divisor is constant, or a sum is likely
//! to keep one term's exponent.

use std::cmp::Reverse;

use baslib::MODERATE_EXPONENTS;
use front::kernel::Rounding;
use rustc_hash::FxHashMap;

use super::{integer_rounding, is_hardware_float};
use crate::analysis::Forest;
use crate::ir::{BlockId, Element, Guard, Math, Module, Op, Type, Value, VariableId};

/// An inline operation takes as long to compile as 15 other instructions. A program gets one for every so many of its
/// own, but a small one at least enough for its inner loop.
const INSTRUCTIONS_FOR_EACH: usize = 200;
const LEAST_ALLOWANCE: usize = 16;
/// Loops within more loops than this count as no hotter.
const DEEPEST_LOOP: usize = 8;
/// The most operations that are searched between a variable's old value and its new one.
const LONGEST_UPDATE: usize = 4;
/// They lie under the sign and the exponent.
const FRACTION_BITS: u32 = 55;
const ONE: u64 = 129 << FRACTION_BITS;

/// What each of them becomes. The deepest loops are served first.
pub fn inline(module: &Module) -> FxHashMap<Value, Op> {
    let hot_blocks = || module.block_ids().filter(|&id| module.blocks[id].hot);
    let mut leaders = FxHashMap::default();
    hot_blocks().flat_map(|id| module.instructions(id)).for_each(|(_, op)| find_leaders(module, op, &mut leaders));
    let mut found = Vec::new();
    for id in hot_blocks() {
        let inline = |&value| Some((id, value, inline_form(module, value, &leaders)?));
        found.extend(module.blocks[id].instructions.iter().filter_map(inline));
    }

    let size: usize = module.layout.iter().map(|&id| module.blocks[id].instructions.len()).sum();
    let most = LEAST_ALLOWANCE.max(size / INSTRUCTIONS_FOR_EACH);
    if found.len() > most {
        let forest = Forest::of(module);
        found.sort_by_cached_key(|&(id, ..)| Reverse(depth(&forest, id)));
    }
    found.into_iter().take(most).map(|(_, value, op)| (value, op)).collect()
}

fn depth(forest: &Forest, block: BlockId) -> usize {
    let headers = std::iter::successors(forest.headers[block], |&header| forest.headers[header]);
    usize::from(forest.is_header(block)) + headers.take(DEEPEST_LOOP).count()
}

fn inline_form(module: &Module, value: Value, leaders: &FxHashMap<Value, Guard>) -> Option<Op> {
    let is_double = |operand| module.ty(operand) == Type::Double && !is_hardware_float(module, operand);
    match *module.op(value) {
        Op::Math(Math::Multiply, a, Some(b)) if is_double(a) => {
            let (other, power) = [(a, b), (b, a)].into_iter().find(|&(_, factor)| is_power_of_two(module, factor))?;
            Some(Op::Guarded(Guard::Exponent, Math::Multiply, other, Some(power)))
        }
        Op::Math(math, a, b) if is_double(a) => {
            let guard = match (math, b) {
                (Math::Add | Math::Subtract, Some(b)) => {
                    leaders.get(&value).copied().or(beside_constant(module, a, b))?
                }
                (Math::Divide | Math::DivideDifference, Some(b)) if is_moderate(module, b) => Guard::Exponent,
                (Math::Scale | Math::Floor | Math::Truncate, _) => Guard::Exponent,
                _ => return None,
            };
            Some(Op::Guarded(guard, math, a, b))
        }
        Op::Convert(from) if is_double(from) => Some(Op::Convert(from)),
        Op::ToInteger(Rounding::Nearest, from) if is_double(from) => {
            Some(Op::InlineToInteger { rounding: integer_rounding(module, Rounding::Nearest), may_be_nan: false, from })
        }
        _ => None,
    }
}

/// In `X=X+V*T` the term that holds the old `X` is likely to lead, which is to give the sum its exponent.
fn find_leaders(module: &Module, op: &Op, leaders: &mut FxHashMap<Value, Guard>) {
    let mut follow = |variable, new| _ = comes_from(module, new, variable, LONGEST_UPDATE, leaders);
    match *op {
        Op::Phi { variable, ref inputs } => inputs.iter().for_each(|&(_, new)| follow(variable, new)),
        Op::Set(variable, new) | Op::SetElement(Element { array: variable, .. }, new) => follow(variable, new),
        _ => {}
    }
}

/// Whether the double is made of the variable by so many sums and products at most. Notes the sums on the way.
fn comes_from(
    module: &Module,
    value: Value,
    wanted: VariableId,
    steps: usize,
    leaders: &mut FxHashMap<Value, Guard>,
) -> bool {
    match *module.op(value) {
        _ if module.ty(value) != Type::Double => false,
        Op::Phi { variable, .. } | Op::Get(variable) | Op::GetElement(Element { array: variable, .. }) => {
            variable == wanted
        }
        Op::Math(Math::Add | Math::Subtract | Math::Multiply, a, Some(b)) if steps > 0 => {
            // The nearer way is the likelier, as in `B*R+B`.
            let terms = [(a, Guard::FirstExponentMoves), (b, Guard::SecondExponentMoves)];
            let mut ways = (0..steps).flat_map(|left| terms.map(|(term, guard)| (term, guard, left)));
            let way = ways.find(|&(term, _, left)| comes_from(module, term, wanted, left, leaders));
            leaders.extend(way.map(|(_, guard, _)| (value, guard)));
            way.is_some()
        }
        _ => false,
    }
}

/// A one is likely to lead, as in `1+R`, and any other constant to follow, as in `X+.5`.
fn beside_constant(module: &Module, a: Value, b: Value) -> Option<Guard> {
    match (module.op(a), module.op(b)) {
        (Op::Double(ONE), _) => Some(Guard::FirstExponentMoves),
        (_, Op::Double(ONE)) | (Op::Double(_), _) => Some(Guard::SecondExponentMoves),
        (_, Op::Double(_)) => Some(Guard::FirstExponentMoves),
        _ => None,
    }
}

/// Whether it is a constant far from the ends of the range.
fn is_moderate(module: &Module, value: Value) -> bool {
    matches!(*module.op(value), Op::Double(bits) if MODERATE_EXPONENTS.contains(&((bits >> FRACTION_BITS) as u8)))
}

/// A moderate one, of either sign.
fn is_power_of_two(module: &Module, value: Value) -> bool {
    is_moderate(module, value)
        && matches!(*module.op(value), Op::Double(bits) if bits.trailing_zeros() >= FRACTION_BITS)
}
