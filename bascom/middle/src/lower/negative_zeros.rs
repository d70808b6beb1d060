//! Finds the dividends that are negative when they are zero, as BASIC-80 shows by the sign that it gives to `0/0`.
//!
//! Its zero has a sign bit, left over from the last number in its accumulator. A difference of singles leaves that bit
//! set. Zeros have no sign here, so this goes by how a value is written, and takes every other zero for positive.

use cranelift_entity::SecondaryMap;
use front::kernel::{Action, Binary, Expression, ExpressionKind, Program, Type, Unary, VariableId};

use crate::ir::Math;

#[derive(Default)]
pub struct NegativeZeros {
    /// For a variable that is assigned: whether all its values are such.
    variables: SecondaryMap<VariableId, Option<bool>>,
}

impl NegativeZeros {
    pub fn of(program: &Program) -> NegativeZeros {
        let (mut found, nothing) = (NegativeZeros::default(), NegativeZeros::default());
        for action in &program.actions {
            if let Action::Assign(place, value) = action {
                *found.variables[place.variable].get_or_insert(true) &= nothing.includes(value);
            }
        }
        found
    }

    pub fn includes(&self, value: &Expression) -> bool {
        match &value.kind {
            ExpressionKind::Binary(Binary::Subtract, a, b) => {
                value.ty == Type::Single && !(is_integer(a) && is_integer(b))
            }
            // A product that is zero has the sign of its second factor.
            ExpressionKind::Binary(Binary::Multiply, a, b) => {
                matches!(a.kind, ExpressionKind::Constant(_)) && self.includes(b)
            }
            ExpressionKind::Unary(Unary::Math(Math::Logarithm), _) => true,
            ExpressionKind::Unary(Unary::Negate, operand) => !is_integer(operand) && !self.includes(operand),
            ExpressionKind::Unary(Unary::ToFloat, operand) => operand.ty != Type::Integer && self.includes(operand),
            ExpressionKind::Read(place) => self.variables[place.variable] == Some(true),
            _ => false,
        }
    }
}

/// Whether the original had an integer here. A constant may have been one.
fn is_integer(value: &Expression) -> bool {
    match &value.kind {
        ExpressionKind::Unary(Unary::ToFloat, operand) => operand.ty == Type::Integer,
        ExpressionKind::Unary(Unary::Widen, _) | ExpressionKind::Constant(_) => true,
        _ => value.ty == Type::Integer,
    }
}
