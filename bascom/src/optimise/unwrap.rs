//! Drops the wraps from a sum or product of which only the low 16 bits are used. They stay until the ranges are known,
//! because a test of a wrapped value says nothing of the exact one.

use crate::ir::{BlockId, IntegerOp, Module, Op, Type, Value};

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
