//! The built-in functions. The parser has counted their arguments.

use abi::dialect::Machine;
use std::cmp::Ordering;

use abi::{Routine, Type};

use super::expression::unwidened;
use super::{Checker, Outcome, build, fold};
use crate::diagnostic::Diagnostic;
use crate::kernel::{Binary, Expression, ExpressionKind, Relation, Unary};
use crate::syntax::{self, Form, Keyword, Role};

impl Checker<'_> {
    pub fn builtin(&mut self, keyword: Keyword, arguments: &[syntax::Expression]) -> Outcome<Expression> {
        use Type::{Double, Integer, Single, Text};
        if let Some(value) = self.gw_function(keyword, arguments)? {
            return Ok(value);
        } else if keyword == Keyword::Inp {
            self.warn_of_empty_bus();
            return Ok(build::query(Routine::PortIn, [self.byte(&arguments[0])?]));
        }
        if let Role::Query(routine) = keyword.role() {
            return Ok(build::query(routine, self.routine_arguments(routine, arguments)?));
        }
        let Some(first) = arguments.first() else {
            return Ok(build::query(Routine::NextRandom, []));
        };
        let mut simple = |operation, from, to| Ok(build::unary(operation, to, self.value_as(first, from)?));
        match keyword {
            Keyword::Asc => simple(Unary::Code, Text, Integer),
            Keyword::Chr => simple(Unary::Character, Integer, Text),
            Keyword::Len => simple(Unary::Length, Text, Integer),
            Keyword::Cvi => simple(Unary::FromBytes, Text, Integer),
            Keyword::Cvs => simple(Unary::FromBytes, Text, Single),
            Keyword::Cvd => simple(Unary::FromBytes, Text, Double),
            Keyword::Mki => simple(Unary::ToBytes, Integer, Text),
            Keyword::Mks => simple(Unary::ToBytes, Single, Text),
            Keyword::Mkd => simple(Unary::ToBytes, Double, Text),

            Keyword::Cint => self.value_as(first, Integer),
            Keyword::Csng => self.term(first).and_then(|term| self.convert(term, Single, first.span)),
            Keyword::Cdbl => self.term(first).and_then(|term| self.convert(term, Double, first.span)),
            Keyword::Abs => self.numeric_function(Unary::Absolute, first, Self::widened),
            Keyword::Sgn => self.sign(first),
            Keyword::Int => self.whole_part(Unary::Floor, first),
            Keyword::Fix => self.whole_part(Unary::Truncate, first),
            Keyword::Sqr => self.numeric_function(Unary::SquareRoot, first, Self::function_type),
            Keyword::Exp => self.numeric_function(Unary::Exponential, first, Self::function_type),
            Keyword::Log => self.numeric_function(Unary::Logarithm, first, Self::function_type),
            Keyword::Sin => self.numeric_function(Unary::Sine, first, Self::function_type),
            Keyword::Cos => self.numeric_function(Unary::Cosine, first, Self::function_type),
            Keyword::Tan => self.numeric_function(Unary::Tangent, first, Self::function_type),
            Keyword::Atn => self.numeric_function(Unary::Arctangent, first, Self::function_type),
            Keyword::Rnd => self.random(first),

            Keyword::Left | Keyword::Right | Keyword::Mid => self.substring(keyword, arguments),
            Keyword::Instr => self.instr(arguments),
            Keyword::Str => {
                let value = self.number(first)?;
                let routines = [Routine::IntegerText, Routine::SingleText, Routine::DoubleText];
                Ok(build::query(routines[value.ty as usize], [value]))
            }
            Keyword::Hex => Ok(build::query(Routine::HexText, [self.address(first)?])),
            Keyword::Oct => Ok(build::query(Routine::OctalText, [self.address(first)?])),
            Keyword::Space => {
                Ok(build::query(Routine::RepeatByte, [self.value_as(first, Integer)?, build::integer(b' '.into())]))
            }
            Keyword::String => self.repetition(first, &arguments[1]),

            Keyword::InputText => {
                let routine = if arguments.len() == 1 { Routine::ReadKeys } else { Routine::ReadBytes };
                Ok(build::query(routine, self.routine_arguments(routine, arguments)?))
            }
            Keyword::Peek => Ok(build::unary(Unary::Peek, Integer, self.address(first)?)),
            Keyword::Fre => self.with_dummy(Routine::FreeMemory, first),
            Keyword::Pos => self.with_dummy(Routine::Position, first),
            Keyword::Lpos => self.with_dummy(Routine::PrinterPosition, first),
            _ => unreachable!("the table of keywords makes a function of {keyword}"),
        }
    }

    /// Once, at the first INP, OUT or WAIT.
    pub fn warn_of_empty_bus(&mut self) {
        if self.options.machine() != Machine::Pc && !std::mem::replace(&mut self.uses_ports, true) {
            let diagnostic = Diagnostic::warning(self.statement_in_hand().span, "there is no device at any port");
            self.warn(diagnostic.with_label("`INP` gives 255, `OUT` does nothing, and `WAIT` goes on at once"));
        }
    }

    /// Converts arguments to the types of a routine's first parameters.
    pub fn routine_arguments(
        &mut self,
        routine: Routine,
        arguments: &[syntax::Expression],
    ) -> Outcome<Vec<Expression>> {
        let pairs = arguments.iter().zip(routine.signature().parameters);
        pairs.map(|(argument, &kind)| self.value_as(argument, build::type_of_kind(kind))).collect()
    }

    fn numeric_function(
        &mut self,
        function: Unary,
        argument: &syntax::Expression,
        working_type: fn(&Self, Type) -> Type,
    ) -> Outcome<Expression> {
        let value = self.number(argument)?;
        let ty = working_type(self, value.ty);
        Ok(build::unary(function, ty, self.convert(value, ty, argument.span)?))
    }

    /// Where integers widen, a single serves as well as the integer that the original gave.
    fn sign(&mut self, argument: &syntax::Expression) -> Outcome<Expression> {
        let sign = self.numeric_function(Unary::Sign, argument, |_, ty| ty)?;
        let ty = if self.rules.widens_integers { sign.ty.min(Type::Single) } else { sign.ty };
        self.convert(sign, ty, argument.span)
    }

    /// `INT` and `FIX`. Of an integer they do nothing, but hide it from folding and regrouping.
    fn whole_part(&mut self, function: Unary, argument: &syntax::Expression) -> Outcome<Expression> {
        let value = self.number(argument)?;
        Ok(match value.ty {
            Type::Integer => build::after(Vec::new(), value),
            ty => build::unary(function, ty, value),
        })
    }

    fn random(&mut self, argument: &syntax::Expression) -> Outcome<Expression> {
        let value = self.value_as(argument, Type::Single)?;
        Ok(match build::constant(&value).map(fold::sign) {
            Some(Ordering::Greater) => build::query(Routine::NextRandom, []),
            _ => build::query(Routine::Random, [value]),
        })
    }

    fn boxed(&mut self, argument: &syntax::Expression, ty: Type) -> Outcome<Box<Expression>> {
        self.value_as(argument, ty).map(Box::new)
    }

    fn substring(&mut self, keyword: Keyword, arguments: &[syntax::Expression]) -> Outcome<Expression> {
        let (text, first) = (self.boxed(&arguments[0], Type::Text)?, self.boxed(&arguments[1], Type::Integer)?);
        let length = arguments.get(2).map(|length| self.boxed(length, Type::Integer)).transpose()?;
        let kind = match keyword {
            Keyword::Left => ExpressionKind::Left(text, first),
            Keyword::Right => ExpressionKind::Right(text, first),
            _ => ExpressionKind::Middle { text, start: first, length },
        };
        Ok(Expression { ty: Type::Text, kind })
    }

    fn instr(&mut self, arguments: &[syntax::Expression]) -> Outcome<Expression> {
        let (start, strings) = arguments.split_at(arguments.len() - 2);
        let start = start.first().map(|start| self.value_as(start, Type::Integer)).transpose()?;
        let (text, wanted) = (self.value_as(&strings[0], Type::Text)?, self.boxed(&strings[1], Type::Text)?);
        let may_be_empty = !matches!(&strings[1].form, Form::Text(wanted) if !wanted.is_empty());
        let find = |start: Option<_>, text| {
            build::word(ExpressionKind::Find { start: start.map(Box::new), text: Box::new(text), wanted })
        };
        if self.rules.finds_empty_text_at_end || !may_be_empty {
            return Ok(find(start, text));
        }
        self.in_line(|checker| {
            let start = start.map(|start| checker.keep(start));
            let is_plain = matches!(&text.kind, ExpressionKind::Read(place) if place.subscripts.is_empty())
                || matches!(text.kind, ExpressionKind::Constant(_));
            let text = if is_plain { text } else { checker.keep(text) };
            let length = build::unary(Unary::Length, Type::Integer, text.clone());
            let found = checker.keep(find(start, text));
            Ok(build::binary(Binary::And, found.clone(), build::compare(Relation::LessOrEqual, found, length)))
        })
    }

    /// `STRING$`
    fn repetition(&mut self, count: &syntax::Expression, filler: &syntax::Expression) -> Outcome<Expression> {
        let (count, value) = (self.value_as(count, Type::Integer)?, self.value(filler)?);
        let byte = match value.ty {
            Type::Text => build::unary(Unary::Code, Type::Integer, value),
            _ => self.convert(value, Type::Integer, filler.span)?,
        };
        Ok(build::query(Routine::RepeatByte, [count, byte]))
    }

    /// A function whose argument is computed and dropped.
    pub fn with_dummy(&mut self, routine: Routine, argument: &syntax::Expression) -> Outcome<Expression> {
        self.in_line(|checker| {
            let dummy = checker.value(argument)?;
            checker.discard(dummy);
            Ok(build::query(routine, []))
        })
    }

    pub fn usr(&mut self, digit: u8, argument: &syntax::Expression) -> Outcome<Expression> {
        let (digit, value) = (build::integer(digit.into()), unwidened(self.value(argument)?));
        Ok(match (value.ty, &argument.form) {
            _ if self.rules.links_routines => build::query(Routine::Usr, [digit]),
            (Type::Integer, _) => build::query(Routine::UsrInteger, [digit, value]),
            (Type::Single, _) => build::query(Routine::UsrSingle, [digit, value]),
            (Type::Double, _) => build::query(Routine::UsrDouble, [digit, value]),
            (Type::Text, Form::Read(reference)) => {
                let variable = build::word(ExpressionKind::AddressOf(self.guest_place(reference)?));
                build::query(Routine::UsrText, [digit, variable, build::text([])])
            }
            (Type::Text, _) => build::query(Routine::UsrText, [digit, build::integer(0), value]),
        })
    }

    /// `VARPTR(#file)`
    pub fn record_address(&mut self, file: &syntax::Expression) -> Outcome<Expression> {
        self.uses_record_addresses = true;
        Ok(build::query(Routine::RecordAddress, [self.byte(file)?]))
    }
}
