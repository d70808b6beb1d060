//! The types of expressions: operators, conversions, and the folding of constants.

use abi::dialect::Machine;
use abi::{Routine, Type, error};
use baslib::Number;

use super::regroup::regroup;
use super::{Checker, Outcome, build, fold};
use crate::diagnostic::{Code, Diagnostic};
use crate::kernel::{Binary, Expression, ExpressionKind, Relation, Unary};
use crate::source::Span;
use crate::syntax::{self, Fault, Form, Operator};

impl Checker<'_> {
    pub fn value(&mut self, expression: &syntax::Expression) -> Outcome<Expression> {
        let term = self.term(expression)?;
        if !self.options.regroups() || expression.height == 0 || term.ty == Type::Text {
            return Ok(term);
        }
        let remedy =
            "the compiler gathers the constants of a sum or a product, and multiplies them out; --ieee does not";
        regroup(term, self.folder).map_err(|fault| out_of_range(fault, expression.span).with_remedy(remedy))
    }

    pub fn value_as(&mut self, expression: &syntax::Expression, ty: Type) -> Outcome<Expression> {
        let value = self.value(expression)?;
        self.convert(value, ty, expression.span)
    }

    /// A value of any numeric type.
    pub fn number(&mut self, expression: &syntax::Expression) -> Outcome<Expression> {
        let value = self.value(expression)?;
        self.numeric(value, expression.span)
    }

    fn numeric(&self, value: Expression, span: Span) -> Outcome<Expression> {
        let value = numeric_usr(value);
        if value.ty == Type::Text { Err(self.mismatch(span, "a number", "a string")) } else { Ok(value) }
    }

    /// A value that is not yet regrouped, because it may be part of a larger sum or product.
    pub fn term(&mut self, expression: &syntax::Expression) -> Outcome<Expression> {
        let span = expression.span;
        match &expression.form {
            Form::Number => self.literal(span),
            Form::Bits(bits) => Ok(build::number(Number::Integer(*bits as i16))),
            Form::Text(text) => Ok(build::text(text.as_slice())),
            Form::Read(reference) => self.place_of(reference).map(|place| self.read_place(place)),
            Form::Group(inner) => self.term(inner),
            Form::Negate(operand) => self.negation(operand, span),
            Form::Not(operand) => {
                let operand = self.value_as(operand, Type::Integer)?;
                Ok(match build::constant(&operand) {
                    Some(Number::Integer(bits)) => build::number(Number::Integer(!bits)),
                    _ => build::unary(Unary::Not, Type::Integer, operand),
                })
            }
            Form::Operation(Operator::Arithmetic(Binary::Power), base, exponent) => self.power(base, exponent),
            Form::Operation(Operator::Arithmetic(operation), left, right) => self.arithmetic(*operation, left, right),
            Form::Operation(Operator::Integer(operation), left, right) => {
                let operands = (self.value_as(left, Type::Integer)?, self.value_as(right, Type::Integer)?);
                if self.may_leave_integers(*operation, &operands) {
                    let result = build::binary(*operation, operands.0, operands.1);
                    return Ok(build::unary(Unary::Widen, Type::Single, result));
                }
                self.folded(*operation, operands, span)
            }
            Form::Operation(Operator::Compare(relation), left, right) => self.comparison(*relation, left, right),
            Form::Builtin(keyword, arguments) => self.builtin(*keyword, arguments),
            Form::Function(name, arguments) => self.function_call(name, arguments, span),
            Form::Usr(_, argument) if self.options.machine() == Machine::Pc => self.refused_function(argument),
            Form::Usr(digit, argument) => self.usr(*digit, argument),
            Form::Address(reference) => {
                let address = build::word(ExpressionKind::AddressOf(self.guest_place(reference)?));
                Ok(build::unary(Unary::Wrap, Type::Integer, address))
            }
            Form::RecordAddress(file) => self.record_address(file),
        }
    }

    /// Whether an interpreter can give a single for `\` or MOD: -32768\-1 is 32768, and GW-BASIC divides by zero.
    fn may_leave_integers(&self, operation: Binary, (dividend, divisor): &(Expression, Expression)) -> bool {
        let may_be = |value, number| build::constant(value).is_none_or(|known| known == Number::Integer(number));
        let survives_zero = self.rules.survives_zero_divisor && may_be(divisor, 0);
        let widens = self.rules.widens_integers && may_be(dividend, i16::MIN) && may_be(divisor, -1);
        match operation {
            Binary::Divide => survives_zero || widens,
            Binary::Modulo => survives_zero,
            _ => false,
        }
    }

    fn literal(&mut self, span: Span) -> Outcome<Expression> {
        let literal = self.folder.literal(self.source, span);
        match literal.fault {
            Some(fault) if self.goes_on_after(fault) => {
                self.warn(out_of_range(fault, span).diagnostic.with_label("the largest number is used instead"));
            }
            Some(fault) => return Err(out_of_range(fault, span)),
            None => {}
        }
        Ok(build::number(literal.value))
    }

    /// Whether the running program would only print a warning.
    fn goes_on_after(&self, fault: baslib::Fault) -> bool {
        self.rules.warns_and_goes_on && fault.goes_on_negative().is_some()
    }

    pub fn convert(&self, value: Expression, ty: Type, span: Span) -> Outcome<Expression> {
        let value = if ty == Type::Integer { unwidened(value) } else { value };
        match (value.ty, ty) {
            (from, to) if from == to => return Ok(value),
            (Type::Text, _) => return self.convert(self.numeric(value, span)?, ty, span),
            (_, Type::Text) => return Err(self.mismatch(span, "a string", "a number")),
            _ => {}
        }
        match build::constant(&value).map(|constant| self.folder.convert(constant, ty)) {
            Some(Ok(constant)) => Ok(build::number(constant)),
            Some(Err(fault)) if !self.goes_on_after(fault) => Err(out_of_range(fault, span)),
            _ if ty == Type::Integer => Ok(build::unary(Unary::ToInteger(self.folder.rounding), ty, value)),
            _ => Ok(build::unary(Unary::ToFloat, ty, value)),
        }
    }

    /// The type in which `+ - *`, negation and ABS work on a number of this type.
    pub fn widened(&self, ty: Type) -> Type {
        if self.rules.widens_integers { ty.max(Type::Single) } else { ty }
    }

    /// The type in which `^`, SQR and their kin work.
    pub fn function_type(&self, ty: Type) -> Type {
        if self.options.has_double_functions() { ty.max(Type::Single) } else { Type::Single }
    }

    fn negation(&mut self, operand: &syntax::Expression, span: Span) -> Outcome<Expression> {
        let value = self.term(operand)?;
        let value = self.numeric(value, operand.span)?;
        if let Some(Ok(constant)) = build::constant(&value).map(fold::negated) {
            return Ok(build::number(constant));
        }
        let ty = self.widened(value.ty);
        let value = self.convert(value, ty, span)?;
        match build::constant(&value).map(fold::negated) {
            Some(folded) => folded.map(build::number).map_err(|fault| out_of_range(fault, span)),
            None => Ok(build::unary(Unary::Negate, ty, value)),
        }
    }

    fn power(&mut self, base: &syntax::Expression, exponent: &syntax::Expression) -> Outcome<Expression> {
        let (left, right) = (self.number(base)?, unwidened(self.number(exponent)?));
        let ty = self.function_type(left.ty.max(right.ty));
        if self.rules.integer_powers && right.ty == Type::Integer {
            return Ok(build::binary(Binary::IntegerPower, self.convert(left, ty, base.span)?, right));
        }
        Ok(build::binary(Binary::Power, self.convert(left, ty, base.span)?, self.convert(right, ty, exponent.span)?))
    }

    fn arithmetic(
        &mut self,
        operation: Binary,
        first: &syntax::Expression,
        second: &syntax::Expression,
    ) -> Outcome<Expression> {
        let (left, right) = reconcile_usr(self.term(first)?, self.term(second)?);
        if operation == Binary::Add && (left.ty == Type::Text || right.ty == Type::Text) {
            self.same_kind((&left, first.span), (&right, second.span))?;
            return Ok(join(left, right));
        }
        let (left, right) = (self.numeric(left, first.span)?, self.numeric(right, second.span)?);
        let (mut ty, span) = (left.ty.max(right.ty), first.span.to(second.span));
        let (a, b) = (build::constant(&left), build::constant(&right));
        if operation == Binary::Divide {
            ty = ty.max(Type::Single);
            if b.is_some_and(|divisor| fold::sign(divisor).is_eq()) && !self.rules.defers_faults {
                return Err(out_of_range(baslib::Fault::DivisionByZero { negative: false }, span));
            }
        } else if let Some(Ok(constant)) = a.zip(b).and_then(|(a, b)| self.folder.binary(operation, a, b)) {
            return Ok(build::number(constant));
        }
        let ty = self.widened(ty);
        self.folded(operation, (self.convert(left, ty, span)?, self.convert(right, ty, span)?), span)
    }

    fn folded(&self, operation: Binary, (left, right): (Expression, Expression), span: Span) -> Outcome<Expression> {
        let constants = build::constant(&left).zip(build::constant(&right));
        match constants.and_then(|(a, b)| self.folder.binary(operation, a, b)) {
            Some(Ok(constant)) => Ok(build::number(constant)),
            Some(Err(fault @ baslib::Fault::IntegerOverflow)) => Err(out_of_range(fault, span).with_remedy(
                "integer constants give an integer: put `!` after one of them to compute in single precision",
            )),
            Some(Err(fault)) if !self.goes_on_after(fault) => Err(out_of_range(fault, span)),
            _ => Ok(build::binary(operation, left, right)),
        }
    }

    fn comparison(
        &mut self,
        relation: Relation,
        first: &syntax::Expression,
        second: &syntax::Expression,
    ) -> Outcome<Expression> {
        let (left, right) = reconcile_usr(self.value(first)?, self.value(second)?);
        self.same_kind((&left, first.span), (&right, second.span))?;
        let ty = left.ty.max(right.ty);
        let (left, right) = (self.convert(left, ty, first.span)?, self.convert(right, ty, second.span)?);
        Ok(match build::constant(&left).zip(build::constant(&right)).and_then(|(a, b)| fold::holds(relation, a, b)) {
            Some(holds) => build::integer(-i64::from(holds)),
            None => build::compare(relation, left, right),
        })
    }

    /// Two operands must both be strings, or both numbers.
    fn same_kind(&self, (left, first): (&Expression, Span), (right, second): (&Expression, Span)) -> Outcome<()> {
        let [wanted, found] = [left, right].map(|value| if value.ty == Type::Text { "a string" } else { "a number" });
        if wanted == found {
            return Ok(());
        }
        let fault = self.mismatch(second, wanted, found);
        Err(fault.map(|diagnostic| diagnostic.with_secondary(first, format!("this is {wanted}"))))
    }

    pub fn mismatch(&self, span: Span, wanted: &str, found: &str) -> Fault {
        let diagnostic = Diagnostic::new(Code::TypeMismatch, span, format!("expected {wanted}, found {found}"));
        Fault::new(error::TYPE_MISMATCH, diagnostic.with_label(format!("this is {found}")).with_caret(span.end))
    }

    /// An integer whose 16 bits are an address, which may be written from 0 to 65535.
    pub fn address(&mut self, expression: &syntax::Expression) -> Outcome<Expression> {
        let value = self.value(expression)?;
        self.address_from(value, expression.span)
    }

    /// The operand of CLEAR or DEF USR: an address for an interpreter, but a plain integer for the compiler.
    pub fn unsigned(&mut self, expression: &syntax::Expression) -> Outcome<Expression> {
        if self.rules.clear_takes_addresses {
            self.address(expression)
        } else {
            self.value_as(expression, Type::Integer)
        }
    }

    pub fn address_from(&mut self, value: Expression, span: Span) -> Outcome<Expression> {
        let value = self.numeric(value, span)?;
        if let Some(Number::Single(whole)) = build::constant(&value)
            && whole.fract() == 0.0
            && (-32768.0..65536.0).contains(&whole)
        {
            return Ok(build::integer((whole as i32 as i16).into()));
        }
        if value.ty == Type::Integer {
            return Ok(value);
        }
        self.in_line(|checker| {
            let (ty, address) = (value.ty, checker.temporary(value.ty));
            let [half, all] = [1 << 15, 1 << 16].map(|bound| build::number(checker.folder.whole(bound, ty)));
            checker.assign(address, value);
            let mut is_high = build::compare(Relation::GreaterOrEqual, checker.read(address), half);
            if checker.rules.rounds_addresses {
                let is_in_range = build::compare(Relation::Less, checker.read(address), all.clone());
                is_high = build::binary(Binary::And, is_high, is_in_range);
            }
            let lowered = build::binary(Binary::Subtract, checker.read(address), all);
            checker.only_if(is_high, true, |checker| checker.assign(address, lowered));
            let value = match checker.rules.rounds_addresses {
                true => checker.read(address),
                false => build::unary(Unary::Truncate, ty, checker.read(address)),
            };
            checker.convert(value, Type::Integer, span)
        })
    }
}

/// `\` or MOD as the integer that it nearly always is, for places where the type shows.
pub fn unwidened(value: Expression) -> Expression {
    match value.kind {
        ExpressionKind::Unary(Unary::Widen, integer) => *integer,
        _ => value,
    }
}

fn join(left: Expression, right: Expression) -> Expression {
    let mut parts = match left.kind {
        ExpressionKind::Join(parts) => parts,
        _ => vec![left],
    };
    parts.push(right);
    Expression { ty: Type::Text, kind: ExpressionKind::Join(parts) }
}

/// A constant has no value in its type.
pub fn out_of_range(fault: baslib::Fault, span: Span) -> Fault {
    let (code, message) = match fault {
        baslib::Fault::DivisionByZero { .. } => (Code::DivisionByZero, "this divides by zero"),
        baslib::Fault::IntegerOverflow => (Code::Overflow, "this must be an integer, from -32768 to 32767"),
        _ => (Code::Overflow, "this is beyond the largest number"),
    };
    Fault::new(fault.number(), Diagnostic::new(code, span, message).with_caret(span.end))
}

/// Machine code can answer a string with an integer, so USR of a string may stand where a number is wanted.
fn numeric_usr(value: Expression) -> Expression {
    match value.kind {
        ExpressionKind::Call(Routine::UsrText, arguments) => {
            build::word(ExpressionKind::Call(Routine::UsrTextToInteger, arguments))
        }
        _ => value,
    }
}

fn reconcile_usr(left: Expression, right: Expression) -> (Expression, Expression) {
    if left.ty == right.ty { (left, right) } else { (numeric_usr(left), numeric_usr(right)) }
}
