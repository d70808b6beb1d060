//! GW-BASIC's statements and functions, and the test for events that comes before each statement.

use abi::dialect::Machine;
use abi::routines::{ABSENT, Kind as Parameter};
use abi::{Routine, Type, error};

use super::{Checker, Outcome, build};
use crate::diagnostic::{Code, Diagnostic};
use crate::kernel::{Action, Expression, ExpressionKind, Target, Unary};
use crate::source::Span;
use crate::syntax::{self, Call, Fault, Form, Keyword, Kind, Operand, Reference};

/// The routine that serves instead where the operand at this index is a string.
const FOR_STRINGS: [(Routine, usize, Routine); 2] =
    [(Routine::Paint, 3, Routine::PaintTile), (Routine::SetScreenWidth, 0, Routine::SetDeviceWidth)];

impl Checker<'_> {
    pub fn calls(&mut self, calls: &[Call]) -> Outcome<()> {
        calls.iter().try_for_each(|call| self.spelled_call(call))
    }

    fn spelled_call(&mut self, call: &Call) -> Outcome<()> {
        let mut values = Vec::new();
        for operand in &call.operands {
            let span = if let Operand::Value(value) = operand { value.span } else { self.statement_in_hand().span };
            match operand {
                Operand::Omitted => values.push(None),
                _ => values.extend(self.operand(operand)?.into_iter().map(|value| Some((value, span)))),
            }
        }
        let is_string = |index| matches!(values.get(index), Some(Some((Expression { ty: Type::Text, .. }, _))));
        let other = FOR_STRINGS.iter().find(|&&(routine, index, _)| routine == call.routine && is_string(index));
        let routine = other.map_or(call.routine, |&(.., other)| other);

        let mut values = values.into_iter();
        let arguments =
            routine.signature().parameters.iter().map(|&parameter| match (values.next().flatten(), parameter) {
                (Some((value, span)), _) => self.convert(value, build::type_of_kind(parameter), span),
                (None, Parameter::Word) => Ok(build::integer(ABSENT)),
                (None, _) => Ok(build::zero(build::type_of_kind(parameter))),
            });
        let arguments: Vec<_> = arguments.collect::<Outcome<_>>()?;
        if routine == Routine::RefuseMachineCode {
            self.warn_of_machine_code(self.statement_in_hand().span);
        }
        self.call(routine, arguments);
        Ok(())
    }

    fn operand(&mut self, operand: &Operand) -> Outcome<Vec<Expression>> {
        Ok(vec![match operand {
            Operand::Omitted => return Ok(Vec::new()),
            Operand::Array(array) => return self.whole_array(array).map(Vec::from),
            Operand::Value(value) => self.value(value)?,
            Operand::Address(address) => self.address(address)?,
            Operand::Constant(constant) => build::integer(*constant),
            Operand::Handler(line) => build::word(ExpressionKind::EntryOf(self.line_label(line)?)),
            Operand::Seed(seed) => build::unary(Unary::ToBytes, Type::Text, self.seed(seed.as_ref())?),
            Operand::Signs => {
                build::text((0..26).map(|letter| self.typing.of_letter(letter).sign() as u8).collect::<Vec<_>>())
            }
        }])
    }

    /// A minus sign widens an integer, even a constant.
    fn seed(&mut self, seed: Option<&syntax::Expression>) -> Outcome<Expression> {
        let Some(seed) = seed else { return Ok(build::query(Routine::AskSeed, [])) };
        let value = super::expression::unwidened(self.number(seed)?);
        let ty = if matches!(seed.form, Form::Negate(_)) { self.widened(value.ty) } else { value.ty };
        self.convert(value, ty, seed.span)
    }

    /// The runtime finds it by name. Only in guest memory does a single or a double keep any bits that it is given.
    fn whole_array(&mut self, array: &Reference) -> Outcome<[Expression; 3]> {
        let key @ (name, ty) = self.key(&array.variable);
        if ty == Type::Text {
            return Err(self.mismatch(array.variable.span, "a numeric array", "one of strings"));
        }
        let id = self.dynamic_array(key, array.variable.span);
        self.program.variables[id].shared = true;
        self.program.variables[id].guest |= ty != Type::Integer;
        let element = match array.subscripts.is_empty() {
            true => build::integer(0),
            false => build::word(ExpressionKind::AddressOf(self.guest_place(array)?)),
        };
        let lowest = if self.outline.bases.contains(&1) { self.base_value() } else { build::integer(0) };
        Ok([build::text(format!("{}{}", self.tree.names[name], ty.sign())), element, lowest])
    }

    fn base_value(&mut self) -> Expression {
        let variable = self.base_variable();
        self.read(variable)
    }

    /// None for a function that is the same as in BASIC-80.
    pub fn gw_function(&mut self, keyword: Keyword, arguments: &[syntax::Expression]) -> Outcome<Option<Expression>> {
        let (routine, last) = match (keyword, arguments) {
            _ if self.options.machine() != Machine::Pc => return Ok(None),
            (Keyword::Eof, _) => (Routine::DosEndOfFile, None),
            (Keyword::Loc, _) => (Routine::DosFilePosition, None),
            (Keyword::Lof, _) => (Routine::DosFileLength, None),
            (Keyword::Rnd, []) => (Routine::GwNextRandom, None),
            (Keyword::Rnd, _) => (Routine::GwRandom, None),
            (Keyword::Point, [_]) => (Routine::LastPoint, None),
            (Keyword::Point, _) => (Routine::ColourAt, None),
            (Keyword::Screen, [_, _]) => (Routine::ReadScreen, Some(ABSENT)),
            (Keyword::Screen, _) => (Routine::ReadScreen, None),
            (Keyword::Stick | Keyword::Exterr, _) => (Routine::ReadAbsentDevice, Some(3)),
            (Keyword::Strig, _) => (Routine::ReadAbsentDevice, Some(7)),
            (Keyword::Pen, _) => (Routine::ReadAbsentDevice, Some(9)),
            (Keyword::Erdev, _) => return Ok(Some(build::zero(Type::Integer))),
            (Keyword::ErdevText, _) => return Ok(Some(build::zero(Type::Text))),
            (_, [argument]) => return self.gw_function_of(keyword, argument),
            _ => return Ok(None),
        };
        Ok(Some(build::query(
            routine,
            self.routine_arguments(routine, arguments)?.into_iter().chain(last.map(build::integer)),
        )))
    }

    fn gw_function_of(&mut self, keyword: Keyword, argument: &syntax::Expression) -> Outcome<Option<Expression>> {
        Ok(Some(match (keyword, &argument.form) {
            (Keyword::Peek, _) => build::query(Routine::PeekSegment, [self.address(argument)?]),
            (Keyword::Inp, _) => build::query(Routine::ReadPort, [self.address(argument)?]),
            (Keyword::Pos, _) => self.with_dummy(Routine::CursorColumn, argument)?,
            (Keyword::EnvironText, _) => match self.value(argument)? {
                name @ Expression { ty: Type::Text, .. } => build::query(Routine::EnvironmentValue, [name]),
                number => {
                    build::query(Routine::EnvironmentEntry, [self.convert(number, Type::Integer, argument.span)?])
                }
            },
            (Keyword::VarptrText, Form::Read(reference)) => {
                let place = self.guest_place(reference)?;
                let size = build::integer(self.type_of(&place).guest_size() as i64);
                build::query(Routine::PointerText, [size, build::word(ExpressionKind::AddressOf(place))])
            }
            (Keyword::VarptrText, _) => return Err(Fault::syntax(argument.span, "`VARPTR$` takes a variable")),
            (Keyword::IoctlText, _) => {
                let message = "`IOCTL$` asks a device driver of DOS, and there are none";
                return Err(Fault::new(
                    error::ADVANCED_FEATURE,
                    Diagnostic::new(Code::UnrecognisedCommand, argument.span, message),
                ));
            }
            _ => return Ok(None),
        }))
    }

    /// `USR`
    pub fn refused_function(&mut self, argument: &syntax::Expression) -> Outcome<Expression> {
        self.warn_of_machine_code(argument.span);
        self.in_line(|checker| {
            let ty = checker.value(argument)?.ty;
            checker.call(Routine::RefuseMachineCode, []);
            Ok(build::zero(ty))
        })
    }

    fn warn_of_machine_code(&mut self, span: Span) {
        let diagnostic = Diagnostic::new(Code::UnrecognisedCommand, span, "8086 machine code cannot be run");
        self.warn(diagnostic.with_label(format!("error {}, if the run gets here", error::ADVANCED_FEATURE)).deferred());
    }

    /// Serves the events that are due, each by a GOSUB, before the statement in hand.
    pub fn take_events(&mut self) {
        let statement = self.statement_in_hand();
        if self.outline.event_handlers.is_empty()
            || statement.joined
            || matches!(statement.kind, Kind::Line(_) | Kind::Else)
        {
            return;
        }
        let (again, done) = (self.program.new_label(), self.program.new_label());
        self.place(again);
        self.branch(build::word(ExpressionKind::Attention), false, done);
        self.branch(build::query(Routine::EventIsDue, []), false, done);
        self.emit(Action::Gosub(Target::Computed(build::query(Routine::EventHandler, []))));
        if self.flow.stacks_any_loop {
            self.call(Routine::DropInnerLoops, []);
        }
        self.jump(again);
        self.place(done);
    }

    /// Lists every variable for the runtime, if a string of DRAW or PLAY may name one.
    pub fn share_with_macros(&mut self) {
        let may_name_variable = |call: &Call| match &call.operands[..] {
            [Operand::Value(syntax::Expression { form: Form::Text(text), .. }), Operand::Signs] => {
                text.iter().any(|byte| b"=Xx".contains(byte))
            }
            operands => matches!(operands, [_, Operand::Signs]),
        };
        if self.tree.statements.iter().flat_map(|statement| statement.kind.calls()).any(may_name_variable) {
            for id in self.program.variables.keys() {
                let variable = &mut self.program.variables[id];
                variable.shared |= variable.name.is_some();
            }
        }
    }
}
