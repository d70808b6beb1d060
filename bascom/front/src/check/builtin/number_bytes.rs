//! A number as the bytes of the type in which an interpreter held it, which is what seeds GW-BASIC's RND.

use abi::Type;

use crate::builtins::Keyword;
use crate::check::expression::conversion::unwidened;
use crate::check::{Checker, Outcome, build};
use crate::kernel::{Binary, Expression, Relation, Unary};
use crate::syntax::{self, Form, Operator};

impl Checker<'_> {
    /// Sums and products of integers are computed as singles here, so one that fits becomes an integer again.
    pub(super) fn bytes_of(&mut self, argument: &syntax::Expression) -> Outcome<Expression> {
        let value = self.number(argument)?;
        if value.ty == Type::Integer || !self.is_integer_if_it_fits(argument) {
            return Ok(bytes(value));
        }
        let (number, text) = (self.temporary(value.ty), self.temporary(Type::Text));
        let [lowest, highest] =
            [i16::MIN, i16::MAX].map(|n| build::number(self.facts.folder.whole(n.into(), value.ty)));
        self.code.assign(number, value);
        let number = self.code.read(number);
        let fits = build::binary(
            Binary::And,
            build::compare(Relation::GreaterOrEqual, number.clone(), lowest),
            build::compare(Relation::LessOrEqual, number.clone(), highest),
        );
        self.code.assign(text, bytes(number.clone()));
        let integer = self.facts.convert(number, Type::Integer, argument.span)?;
        self.only_if(fits, true, |checker| checker.code.assign(text, bytes(integer)));
        Ok(self.code.read(text))
    }

    fn is_integer_if_it_fits(&mut self, expression: &syntax::Expression) -> bool {
        match &expression.form {
            Form::Group(operand) | Form::Negate(operand) => self.is_integer_if_it_fits(operand),
            Form::Operation(Operator::Add | Operator::Subtract | Operator::Multiply, left, right) => {
                self.is_integer_if_it_fits(left) && self.is_integer_if_it_fits(right)
            }
            Form::Builtin(Keyword::Abs | Keyword::Int | Keyword::Fix, operands) => {
                operands.iter().all(|operand| self.is_integer_if_it_fits(operand))
            }
            Form::Builtin(Keyword::Sgn, _) => true,
            _ => {
                // It has been checked already, so only its type is wanted.
                let reported = self.reports.diagnostics.len();
                let value = self.in_line(|checker| checker.term(expression).map(unwidened));
                self.reports.diagnostics.truncate(reported);
                value.is_ok_and(|value| value.ty == Type::Integer)
            }
        }
    }
}

pub(super) fn bytes(number: Expression) -> Expression {
    build::unary(Unary::ToBytes, Type::Text, number)
}
