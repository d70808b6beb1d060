//! In hot code, drops the wraps of subscripts.

use rustc_hash::FxHashMap;

use crate::analysis::ranges::{Interval, Ranges, integer_result};
use crate::ir::{IntegerOp, Module, Op, Value};
use crate::passes::drop_inner_wraps::{DEPTH, without_wraps};

/// Where no wrap can bring a subscript into its array, the check may as well test the exact value. Behind the check the
/// two are the same.
pub fn drop_wraps(module: &mut Module, ranges: &Ranges) {
    for id in module.block_ids().filter(|&id| module.blocks[id].hot).collect::<Vec<_>>() {
        let mut exact_values = FxHashMap::default();
        for value in std::mem::take(&mut module.blocks[id].instructions) {
            if let Op::CheckSubscript { subscript, extent, spare, .. } = *module.op(value)
                && let (&Op::Wrap(wide), Some(extent)) = (module.op(subscript), module.integer(extent))
            {
                let lowest_that_stays_out = (extent + i64::from(spare) - (1 << 16)) as f64;
                let range = range_without_wraps(module, ranges, wide, DEPTH);
                if range.is_within(Interval::wholes(lowest_that_stays_out, u16::MAX.into())) {
                    exact_values.insert(subscript, without_wraps(module, id, wide, DEPTH));
                }
            }
            module.values[value].op.map_operands(|operand| exact_values.get(&operand).copied().unwrap_or(operand));
            module.blocks[id].instructions.push(value);
        }
    }
}

/// The range of what [`without_wraps`] gives.
fn range_without_wraps(module: &Module, ranges: &Ranges, value: Value, depth: u32) -> Interval {
    let known = |value: Value| ranges.values.get(value).copied().unwrap_or(Interval::ANY_INTEGER);
    match *module.op(value) {
        Op::Wrap(wide) => known(wide),
        Op::Arithmetic(op @ (IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply), a, b) if depth > 0 => {
            let [left, right] = [a, b].map(|operand| range_without_wraps(module, ranges, operand, depth - 1));
            integer_result(op, left, right)
        }
        _ => known(value),
    }
}
