//! `\` and MOD. The dialects differ over a divisor of zero, and over -32768\-1, the one quotient that is no integer.

use abi::error;

use super::Lowering;
use super::number::INTEGERS;
use crate::ir::{self, Contents, Exit, Extent, IntegerOp, Math, Op, Type, Value, Width};
use front::kernel::{Binary, Expression, ExpressionKind, Relation, Rounding, Unary};

/// What the result may be. Anything beyond that is an error.
#[derive(Clone, Copy, PartialEq)]
pub enum Quotient {
    Integer,
    /// A single, which may also be 32768.
    Whole,
    /// A single, which may also be the largest number.
    Any,
}

impl Quotient {
    fn ty(self) -> Type {
        if self == Quotient::Integer { Type::Integer } else { Type::Single }
    }
}

impl Lowering<'_> {
    /// A number for a routine, such as an item of PRINT. Only here may a division by zero give the largest number: if
    /// that could reach a sum or a variable, all that is computed from them would have to leave the integer registers.
    pub fn argument_number(&mut self, expression: &Expression) -> Value {
        match &expression.kind {
            ExpressionKind::Unary(Unary::Widen, division) => self.widened_division(division, Quotient::Any),
            _ => self.number(expression),
        }
    }

    pub fn widened_division(&mut self, division: &Expression, quotient: Quotient) -> Value {
        let ExpressionKind::Binary(op, a, b) = &division.kind else { unreachable!("only a division is widened") };
        let (a, b) = (self.number(a), self.number(b));
        self.integer_division(*op, a, b, quotient)
    }

    pub fn integer_division(&mut self, op: Binary, a: Value, b: Value, quotient: Quotient) -> Value {
        let (semantics, ty) = (&self.program.semantics, quotient.ty());
        if self.module.integer(b).is_some_and(|divisor| divisor != 0) {
            return self.divided(op, a, b, ty);
        }
        let is_usable = self.compare_with(Relation::NotEqual, b, 0);
        if semantics.survives_zero_divisor {
            return self.choose(is_usable, ty, |it| it.divided(op, a, b, ty), |it| it.divided_by_zero(op, a, quotient));
        }
        if op == Binary::Modulo && semantics.modulo_zero_is_identity {
            let beyond_any = self.integer(1 << 16);
            let divisor = self.select(is_usable, b, beyond_any);
            return self.divided(op, a, divisor, ty);
        }
        self.require(is_usable, error::DIVISION_BY_ZERO);
        self.divided(op, a, b, ty)
    }

    /// The divisor is not zero.
    fn divided(&mut self, op: Binary, a: Value, b: Value, ty: Type) -> Value {
        let exact = self.arithmetic(if op == Binary::Modulo { IntegerOp::Remainder } else { IntegerOp::Divide }, a, b);
        if op == Binary::Modulo || ty == Type::Single {
            return self.converted(exact, ty);
        }
        // Even with /D, BASCOM checks only a division by the constant -1, which it takes for a negation.
        let wraps = self.program.semantics.quotients_wrap && self.module.integer(b) != Some(-1);
        if wraps { self.emit(Op::Wrap(exact), ty) } else { self.fitted(exact, INTEGERS) }
    }

    fn divided_by_zero(&mut self, op: Binary, a: Value, quotient: Quotient) -> Value {
        let is_zero_mod_zero =
            if op == Binary::Modulo { self.compare_with(Relation::Equal, a, 0) } else { self.integer(0) };
        if quotient == Quotient::Whole {
            self.require(is_zero_mod_zero, error::DIVISION_BY_ZERO);
            return self.zero(Type::Single);
        }
        // A division of singles gives the warning and the largest number. 0 MOD 0 becomes 0/1.
        let [a, divisor] = [a, is_zero_mod_zero].map(|integer| self.converted(integer, Type::Single));
        let result = self.emit(Op::Math(Math::Divide, a, Some(divisor)), Type::Single);
        if quotient == Quotient::Any {
            return result;
        }
        // Only zero survives the conversion. Saying so keeps the range of the result narrow.
        self.emit(Op::ToInteger(Rounding::Nearest, result), Type::Integer);
        self.integer(0)
    }

    /// Computes only one of two values.
    fn choose(
        &mut self,
        condition: Value,
        ty: Type,
        yes: impl FnOnce(&mut Self) -> Value,
        no: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let contents = if ty == Type::Single { Contents::Single } else { Contents::Integer(Width::I16) };
        let name = format!(".choice{}", self.module.variables.len());
        let result = self.module.variables.push(ir::Variable { name, contents, extent: Extent::Scalar, shared: false });
        let [if_yes, if_no, done] = [(); 3].map(|()| self.new_block());
        self.values_cross_blocks = true;

        self.end_block(Exit::Branch(condition, [if_yes, if_no]), if_yes);
        let value = yes(self);
        self.perform(Op::Set(result, value));
        self.end_block(Exit::Jump(done), if_no);
        let value = no(self);
        self.perform(Op::Set(result, value));
        self.fall_into(done);
        self.get(result)
    }
}
