//! Input, output, DATA and files, as calls of the runtime. Each table of routines is in the order of [`Type`].

use abi::{Routine, Type};
use baslib::Number;

use super::{Checker, Outcome, build};
use crate::diagnostic::{Code, Diagnostic};
use crate::kernel::{Action, Argument, DataItem, Expression, ExpressionKind};
use crate::source::{JOIN, Span};
use crate::syntax::{self, Device, Fault, Kind, LineReference, Origin, PrintItem, Reference};

const PRINT: [Routine; 4] = [Routine::PrintInteger, Routine::PrintSingle, Routine::PrintDouble, Routine::PrintText];
const USING: [Routine; 4] = [Routine::UsingInteger, Routine::UsingSingle, Routine::UsingDouble, Routine::UsingText];
const WRITE: [Routine; 4] = [Routine::WriteInteger, Routine::WriteSingle, Routine::WriteDouble, Routine::WriteText];
const TAKE: [Routine; 4] = [Routine::TakeInteger, Routine::TakeSingle, Routine::TakeDouble, Routine::TakeText];
const READ: [Routine; 4] = [Routine::ReadInteger, Routine::ReadSingle, Routine::ReadDouble, Routine::ReadText];

const MAX_INPUT_TARGETS: usize = 255;

impl Checker<'_> {
    /// An integer that the compiler refuses if it is a constant outside 0..=255.
    pub fn byte(&mut self, expression: &syntax::Expression) -> Outcome<Expression> {
        let value = self.value_as(expression, Type::Integer)?;
        self.check_byte(&value, expression.span)?;
        Ok(value)
    }

    pub fn check_byte(&self, value: &Expression, span: Span) -> Outcome<()> {
        match build::constant(value) {
            Some(Number::Integer(value)) if u8::try_from(value).is_err() && !self.rules.defers_faults => {
                Err(Fault::fatal(Diagnostic::new(Code::Overflow, span, "this must be from 0 to 255")))
            }
            _ => Ok(()),
        }
    }

    /// Calls a routine with one argument. A mistake in that does not hide those in the rest of the statement.
    fn call_with(&mut self, routine: Routine, argument: impl FnOnce(&mut Self) -> Outcome<Expression>) {
        self.attempt(|checker| argument(checker).map(|argument| checker.call(routine, [argument])));
    }

    fn select(&mut self, device: &Device) {
        match device {
            Device::Console => {}
            Device::Printer => self.call(Routine::SelectPrinter, []),
            Device::File(file) => self.call_with(Routine::SelectFile, |checker| checker.byte(file)),
        }
    }

    fn output(&mut self, routines: [Routine; 4], value: &syntax::Expression) {
        self.attempt(|checker| {
            let value = checker.value(value)?;
            match value.kind {
                ExpressionKind::Call(Routine::UsrText, arguments) if routines == PRINT => {
                    checker.emit(Action::Call(Routine::PrintUsrText, arguments))
                }
                _ => checker.call(routines[value.ty as usize], [value]),
            }
            Ok(())
        });
    }

    pub fn print(&mut self, device: &Device, items: &[PrintItem], ends_line: bool) {
        self.select(device);
        let mut routines = PRINT;
        for item in items {
            match item {
                PrintItem::Value(value) => self.output(routines, value),
                PrintItem::Zone => self.call(Routine::PrintZone, []),
                PrintItem::Tab(column) => {
                    self.call_with(Routine::PrintTab, |checker| checker.value_as(column, Type::Integer))
                }
                PrintItem::Spaces(count) => {
                    self.call_with(Routine::PrintSpaces, |checker| checker.value_as(count, Type::Integer))
                }
                PrintItem::Using(format) => {
                    self.call_with(Routine::BeginUsing, |checker| checker.value_as(format, Type::Text));
                    routines = USING;
                }
            }
        }
        if self.statement_in_hand().fault.is_some() {
            return;
        }
        if ends_line {
            self.call(Routine::EndLine, []);
        } else if !matches!(device, Device::Console) {
            self.call(Routine::EndOutput, []);
        }
    }

    pub fn write(&mut self, device: &Device, values: &[syntax::Expression]) {
        self.select(device);
        for (index, value) in values.iter().enumerate() {
            if index > 0 {
                self.call(Routine::WriteComma, []);
            }
            self.output(WRITE, value);
        }
        if self.statement_in_hand().fault.is_none() {
            self.call(Routine::EndWrite, []);
        }
    }

    /// Assigns to each target the result of the routine for its type.
    fn receive(&mut self, routines: [Routine; 4], targets: &[Reference]) {
        for target in targets {
            self.attempt(|checker| {
                let place = checker.place_of(target)?;
                let value = build::query(routines[checker.type_of(&place) as usize], []);
                checker.emit(Action::Assign(place, value));
                Ok(())
            });
        }
    }

    fn type_signs(&self, targets: &[Reference]) -> Expression {
        build::text(targets.iter().map(|target| self.key(&target.variable).1.sign() as u8).collect::<Vec<_>>())
    }

    fn prompt(&mut self, prompt: Option<&syntax::Expression>) -> Outcome<Expression> {
        prompt.map_or(Ok(build::text([])), |prompt| self.value_as(prompt, Type::Text))
    }

    pub fn input(&mut self, from: &Origin, targets: &[Reference]) -> Outcome<()> {
        if let Some(surplus) = targets.get(MAX_INPUT_TARGETS) {
            let message = format!("one `INPUT` can read at most {MAX_INPUT_TARGETS} variables");
            return Err(Fault::fatal(Diagnostic::new(Code::TooComplex, surplus.variable.span, message)));
        }
        match from {
            // An interpreter notices a fault in the list only once it has the reply, and then assigns nothing.
            Origin::Keyboard { prompt, style }
                if self.rules.defers_faults && self.statement_in_hand().fault.is_some() =>
            {
                let prompt = self.prompt(prompt.as_ref())?;
                self.discard(build::query(Routine::LineInput, [prompt, build::integer(*style)]));
            }
            Origin::Keyboard { prompt, style } => {
                let prompt = self.prompt(prompt.as_ref())?;
                self.call(Routine::Input, [prompt, self.type_signs(targets), build::integer(*style)]);
                match self.options.version_451 {
                    true => self.only_if(build::query(Routine::ReplyIsEmpty, []), false, |checker| {
                        checker.receive(TAKE, targets)
                    }),
                    false => self.receive(TAKE, targets),
                }
            }
            Origin::File(file) => {
                let file = self.byte(file)?;
                let file = self.keep(file);
                for group in targets.chunks(if self.rules.left_to_right { 1 } else { MAX_INPUT_TARGETS }) {
                    self.call(Routine::InputFromFile, [file.clone(), self.type_signs(group)]);
                    self.receive(TAKE, group);
                }
            }
        }
        Ok(())
    }

    pub fn line_input(&mut self, from: &Origin, target: &Reference) -> Outcome<()> {
        let line = match from {
            Origin::Keyboard { prompt, style } => {
                build::query(Routine::LineInput, [self.prompt(prompt.as_ref())?, build::integer(*style)])
            }
            Origin::File(file) => build::query(Routine::LineInputFromFile, [self.byte(file)?]),
        };
        let place = self.text_place(target)?;
        self.emit(Action::Assign(place, line));
        Ok(())
    }

    pub fn collect_data(&mut self) {
        for (id, statement) in self.tree.statements.enumerated() {
            let Kind::Data(items) = &statement.kind else { continue };
            if statement.joined && self.rules.only_colons_begin_statements {
                self.warn(Diagnostic::warning(
                    statement.span,
                    "`READ` does not find `DATA` straight after `THEN` or `ELSE`",
                ));
                continue;
            }
            self.data.push((id, self.program.data.len()));
            self.program.data.extend(items.iter().map(|&item| DataItem {
                text: self.source.slice(item).iter().map(|&byte| if byte == JOIN { b'\n' } else { byte }).collect(),
                line: statement.line,
            }));
        }
    }

    pub fn read_data(&mut self, targets: &[Reference]) {
        for (count, target) in (1..).zip(targets) {
            self.receive(READ, std::slice::from_ref(target));
            if self.rules.assigns_before_checking_data {
                self.call(Routine::PassItem, [build::integer(i64::from(count == targets.len()))]);
            }
        }
    }

    pub fn restore(&mut self, line: Option<&LineReference>) -> Outcome<()> {
        let start = line.map(|line| self.line(line)).transpose()?;
        let statement = self.data.get(self.data.partition_point(|&(id, _)| Some(id) < start));
        let item = statement.map_or(self.program.data.len(), |&(_, first)| first);
        self.call(Routine::Restore, [build::integer(item as i64)]);
        Ok(())
    }

    pub fn close(&mut self, files: &[syntax::Expression]) {
        files.iter().for_each(|file| self.call_with(Routine::Close, |checker| checker.byte(file)));
    }

    pub fn field(&mut self, file: &syntax::Expression, fields: &[(syntax::Expression, Reference)]) -> Outcome<()> {
        self.call_with(Routine::BeginField, |checker| checker.byte(file));
        for (width, variable) in fields {
            let arguments = vec![Argument::Value(self.byte(width)?), Argument::Variable(self.text_place(variable)?)];
            self.emit(Action::Call(Routine::BindField, arguments));
        }
        Ok(())
    }
}
