//! Shorthand for making blocks and instructions.

use abi::error;
use abi::routines::Effect;

use super::Lowering;
use crate::ir::{Block, BlockId, Exit, IntegerOp, Op, Symbol, Type, Value, VariableId, Width};
use front::kernel::{Relation, Routine};

impl Lowering<'_> {
    pub fn new_block(&mut self) -> BlockId {
        self.module.blocks.push(Block::new(Exit::Unreachable, self.site))
    }

    /// Ends the current block, and goes on to fill the next.
    pub fn end_block(&mut self, exit: Exit, next: BlockId) {
        let block = &mut self.module.blocks[self.block];
        (block.exit, block.exit_site) = (exit, self.site);
        self.module.layout.push(next);
        self.block = next;
        self.values_cross_blocks |= self.nesting > 0;
    }

    /// Ends the current block with an exit that does not fall through.
    pub fn leave(&mut self, exit: Exit) {
        let next = self.new_block();
        self.end_block(exit, next);
    }

    pub fn fall_into(&mut self, next: BlockId) {
        self.end_block(Exit::Jump(next), next);
    }

    pub fn split_block(&mut self) {
        let next = self.new_block();
        self.fall_into(next);
    }

    pub fn emit(&mut self, op: Op, ty: Type) -> Value {
        let value = self.module.new_value(op, ty, self.site);
        self.module.blocks[self.block].instructions.push(value);
        value
    }

    pub fn perform(&mut self, op: Op) {
        self.emit(op, Type::Nothing);
    }

    pub fn integer(&mut self, number: i64) -> Value {
        self.emit(Op::Integer(number), Type::Integer)
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Value {
        self.emit(Op::Symbol(symbol), Type::Integer)
    }

    pub fn get(&mut self, variable: VariableId) -> Value {
        self.emit(Op::Get(variable), self.module.variables[variable].contents.ty())
    }

    pub fn arithmetic(&mut self, op: IntegerOp, a: Value, b: Value) -> Value {
        self.emit(Op::Arithmetic(op, a, b), Type::Integer)
    }

    pub fn with_constant(&mut self, op: IntegerOp, a: Value, constant: i64) -> Value {
        if matches!((op, constant), (IntegerOp::Add, 0) | (IntegerOp::Multiply, 1)) {
            return a;
        }
        let b = self.integer(constant);
        self.arithmetic(op, a, b)
    }

    pub fn negated(&mut self, value: Value) -> Value {
        let zero = self.integer(0);
        self.arithmetic(IntegerOp::Subtract, zero, value)
    }

    pub fn compare(&mut self, relation: Relation, a: Value, b: Value) -> Value {
        self.emit(Op::Compare(relation, a, b), Type::Integer)
    }

    pub fn compare_with(&mut self, relation: Relation, a: Value, constant: i64) -> Value {
        let b = self.integer(constant);
        self.compare(relation, a, b)
    }

    pub fn select(&mut self, condition: Value, yes: Value, no: Value) -> Value {
        self.emit(Op::Select(condition, yes, no), self.module.ty(yes))
    }

    pub fn load(&mut self, width: Width, address: Value, offset: usize) -> Value {
        self.emit(Op::Load { width, address, offset: offset as i32 }, Type::Integer)
    }

    pub fn store(&mut self, width: Width, address: Value, offset: usize, value: Value) {
        self.perform(Op::Store { width, address, offset: offset as i32, value });
    }

    pub fn check(&mut self, value: Value, allowed: std::ops::RangeInclusive<i32>, error: u8) {
        self.perform(Op::Check { value, low: *allowed.start(), high: *allowed.end(), error });
    }

    /// Raises the error unless the truth is 1.
    pub fn require(&mut self, truth: Value, error: u8) {
        self.check(truth, 1..=1, error);
    }

    /// Checks an argument that must lie in `least..=255`.
    pub fn check_byte(&mut self, value: Value, least: i32) {
        self.check(value, least..=255, error::ILLEGAL_FUNCTION_CALL);
    }

    pub fn call(&mut self, routine: Routine, arguments: Vec<Value>) -> Value {
        let result = self.emit(Op::Call(routine, arguments), Type::of_routine(routine).1);
        if matches!(routine.signature().effect, Effect::Ends | Effect::Chains) {
            self.leave(Exit::Unreachable);
        }
        result
    }
}
