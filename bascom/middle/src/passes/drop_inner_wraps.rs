//! In hot code, drops the wraps from a sum or product of which only the low 16 bits are used.
//!
//! Needs: marks, and ranges applied, because a test of a wrapped value says nothing of the exact one. Keeps:
//! everything.

use crate::ir::{BlockId, IntegerOp, Module, Op, Type, Value};

/// How far into the operands to look.
pub(super) const DEPTH: u32 = 4;

pub fn run(module: &mut Module) {
    for id in module.block_ids().filter(|&id| module.blocks[id].hot).collect::<Vec<_>>() {
        for value in std::mem::take(&mut module.blocks[id].instructions) {
            match *module.op(value) {
                Op::Wrap(wide) => module.values[value].op = Op::Wrap(without_wraps(module, id, wide, DEPTH)),
                Op::Arithmetic(IntegerOp::And, wide, mask) if matches!(module.integer(mask), Some(0..=0xFFFF)) => {
                    module.values[value].op =
                        Op::Arithmetic(IntegerOp::And, without_wraps(module, id, wide, DEPTH), mask);
                }
                _ => {}
            }
            module.blocks[id].instructions.push(value);
        }
    }
}

/// A value with the same low 16 bits.
pub(super) fn without_wraps(module: &mut Module, block: BlockId, value: Value, depth: u32) -> Value {
    match *module.op(value) {
        Op::Wrap(wide) => wide,
        Op::Arithmetic(op @ (IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply), a, b) if depth > 0 => {
            let [left, right] = [a, b].map(|operand| without_wraps(module, block, operand, depth - 1));
            if [left, right] == [a, b] {
                value
            } else {
                module.append(block, Op::Arithmetic(op, left, right), Type::Integer)
            }
        }
        _ => value,
    }
}
