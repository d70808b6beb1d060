//! Drops the wraps from a sum or product of which only the low 16 bits are used, or which is a subscript. They stay until
//! the ranges are known, because a test of a wrapped value says nothing of the exact one.

use super::range::Range;
use super::ranges::Ranges;
use super::transfer;
use crate::ir::{BlockId, IntegerOp, Module, Op, Type, Value};
use front::index::Id;
use rustc_hash::FxHashMap;

/// How far into the operands to look.
const DEPTH: u32 = 4;

pub fn drop_inner_wraps(module: &mut Module) {
    for id in module.block_ids().filter(|&id| module.blocks[id].hot).collect::<Vec<_>>() {
        for value in std::mem::take(&mut module.blocks[id].instructions) {
            match *module.op(value) {
                Op::Wrap(wide) => module.values[value].op = Op::Wrap(unwrapped(module, id, wide, DEPTH)),
                Op::Arithmetic(IntegerOp::And, wide, mask) if matches!(module.integer(mask), Some(0..=0xFFFF)) => {
                    module.values[value].op = Op::Arithmetic(IntegerOp::And, unwrapped(module, id, wide, DEPTH), mask);
                }
                _ => {}
            }
            module.blocks[id].instructions.push(value);
        }
    }
}

/// Where no wrap can bring a subscript into its array, the check may as well test the exact value. Behind the check the
/// two are the same.
pub fn drop_wraps_of_subscripts(module: &mut Module, ranges: &Ranges) {
    for id in module.block_ids().filter(|&id| module.blocks[id].hot).collect::<Vec<_>>() {
        let mut exact_values = FxHashMap::default();
        for value in std::mem::take(&mut module.blocks[id].instructions) {
            if let Op::CheckSubscript { subscript, extent, spare, .. } = *module.op(value)
                && let (&Op::Wrap(wide), Some(extent)) = (module.op(subscript), module.integer(extent))
            {
                let lowest_that_stays_out = (extent + i64::from(spare) - (1 << 16)) as f64;
                let range = unwrapped_range(module, ranges, wide, DEPTH);
                if range.is_within(Range::wholes(lowest_that_stays_out, u16::MAX.into())) {
                    exact_values.insert(subscript, unwrapped(module, id, wide, DEPTH));
                }
            }
            module.values[value].op.map_operands(|operand| exact_values.get(&operand).copied().unwrap_or(operand));
            module.blocks[id].instructions.push(value);
        }
    }
}

/// The range of what [`unwrapped`] gives.
fn unwrapped_range(module: &Module, ranges: &Ranges, value: Value, depth: u32) -> Range {
    let known = |value: Value| ranges.values.get(value.index()).copied().unwrap_or(Range::ANY_INTEGER);
    match *module.op(value) {
        Op::Wrap(wide) => known(wide),
        Op::Arithmetic(op @ (IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply), a, b) if depth > 0 => {
            let [left, right] = [a, b].map(|operand| unwrapped_range(module, ranges, operand, depth - 1));
            transfer::integer(op, left, right)
        }
        _ => known(value),
    }
}

/// A value with the same low 16 bits.
fn unwrapped(module: &mut Module, block: BlockId, value: Value, depth: u32) -> Value {
    match *module.op(value) {
        Op::Wrap(wide) => wide,
        Op::Arithmetic(op @ (IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply), a, b) if depth > 0 => {
            let [left, right] = [a, b].map(|operand| unwrapped(module, block, operand, depth - 1));
            if [left, right] == [a, b] {
                value
            } else {
                module.append(block, Op::Arithmetic(op, left, right), Type::Integer)
            }
        }
        _ => value,
    }
}
