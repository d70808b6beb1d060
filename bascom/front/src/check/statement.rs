//! The walk over the program, the choice among statements, and assignments.

use abi::dialect::Machine;
use abi::routines::{self, ABSENT};
use abi::{Routine, Type};

use super::{Checker, Outcome, build};
use crate::diagnostic::{Code, Diagnostic};
use crate::index::Id;
use crate::kernel::{Action, ExpressionKind, Site, SiteId, Unary};
use crate::syntax::{Expression, Keyword, Kind, Reference, Variable};

impl Checker<'_> {
    pub fn statements(&mut self) {
        self.program.sites.push(Site { line: self.statement_in_hand().line, position: 0, retry: None, next: None });
        self.collect_data();
        if self.rules.passes_common_by_name {
            self.collect_commons();
        }
        let mut starts = Vec::with_capacity(self.tree.statements.len());
        for id in self.tree.statements.ids() {
            starts.push(self.program.actions.len());
            self.here = id;
            self.statement();
        }
        self.leave_loops();
        self.open_to_prompt();
        for &number in &self.options.entry_lines {
            if let Some(line) = self.outline.line(number) {
                let label = self.label(line);
                self.program.line_entries.push((number, label));
            }
        }
        self.program.line_entries.sort_unstable();
        self.program.line_entries.dedup();
        self.assemble(&starts);
        self.share_with_macros();
        self.place_commons();
        self.check_memory();
    }

    /// Puts the calls that set up the runtime in front of the program, and each label in front of its statement.
    fn assemble(&mut self, starts: &[usize]) {
        let body_length = self.program.actions.len();
        self.emit(Action::At(SiteId::new(0)));
        if self.rules.has_interpreter_messages {
            self.call(Routine::UseInterpreter, []);
        }
        if self.options.machine() == Machine::Pc {
            self.call(Routine::UseGw, []);
        }
        if self.outline.calls_routines && self.outline.names_ncrgraf && !self.rules.links_routines {
            self.call(Routine::UseNcrgraf, []);
        }
        if self.uses_record_addresses {
            self.call(Routine::UseGuestRecords, []);
        }
        self.arrive_from_prompt();
        let prologue = self.program.actions.drain(body_length..).map(|action| (0, action));
        let labels =
            starts.iter().zip(self.labels.iter()).filter_map(|(&start, label)| Some((start, Action::Label((*label)?))));
        let insertions = prologue.chain(labels).collect();
        insert_all(&mut self.program.actions, insertions);
    }

    fn statement(&mut self) {
        let statement = self.statement_in_hand();
        if matches!(statement.kind, Kind::Line(number) if number.is_none() || !self.outline.traces) {
            return;
        }
        self.note_order();
        let may_fail = || matches!(statement.kind, Kind::Dim(_)) || self.outline.may_fail(self.tree, self.here);
        self.site_in_hand = self.site(self.outline.traps && may_fail());
        self.emit(Action::At(self.site_in_hand));
        self.take_events();
        self.pace(self.rules.token_time.saturating_mul(statement.length));
        self.functions.statement_growth = 0;
        self.attempt(|checker| {
            checker.for_each_typing(|checker| {
                checker.attempt(Self::translate);
                checker.early_operands();
            })
        });
        if let Some(fault) = &statement.fault {
            self.fail(fault.clone());
        }
    }

    /// The statement has its message already, so mistakes in these get none.
    fn early_operands(&mut self) {
        let was_speculative = std::mem::replace(&mut self.is_speculative, true);
        for operand in self.tree.early_operands.get(&self.here).into_iter().flatten() {
            self.attempt(|checker| checker.value(operand).map(|value| checker.discard(value)));
        }
        self.is_speculative = was_speculative;
    }

    fn translate(&mut self) -> Outcome<()> {
        if self.options.prompt.is_some() && self.translate_for_prompt()? {
            return Ok(());
        }
        let runs_declarations = self.rules.runs_declarations;
        match &self.statement_in_hand().kind {
            Kind::Line(number) => self.call(Routine::TraceLine, number.map(|number| build::integer(number.into()))),
            Kind::EndOfText => self.call(Routine::RunOffEnd, []),
            Kind::Broken(_) | Kind::Data(_) => {}

            Kind::Assign(target, value) => self.assignment(target, value)?,
            Kind::Overwrite { target, start, length, value } => {
                let (place, start) = (self.text_place(target)?, self.value_as(start, Type::Integer)?);
                let length = length.as_deref().map(|length| self.value_as(length, Type::Integer)).transpose()?;
                let value = self.value_as(value, Type::Text)?;
                self.emit(Action::Overwrite { place, start, length, value });
            }
            Kind::Justify(side, target, value) => {
                let (place, value) = (self.text_place(target)?, self.value_as(value, Type::Text)?);
                self.emit(Action::Justify { place, side: *side, value });
            }
            Kind::Swap(first, second) => self.swap(first, second)?,
            Kind::Poke(address, value) => {
                let (address, value) = (self.address(address)?, self.byte(value)?);
                self.emit(Action::Poke { address, value });
            }
            Kind::Command(routine, arguments) => self.command(*routine, arguments)?,
            Kind::Calls(calls) => self.calls(calls)?,
            Kind::Call { routine, arguments } => self.machine_call(routine, arguments)?,
            Kind::DefUsr { digit, address } => {
                let address = self.unsigned(address)?;
                self.call(Routine::DefineUsr, [build::integer((*digit).into()), address]);
            }

            Kind::If { condition: Some(condition), otherwise } => self.if_statement(condition, *otherwise)?,
            Kind::If { condition: None, .. } => {}
            Kind::Else => self.jump_to(self.outline.next_line(self.here)),
            Kind::Goto(line) => self.goto(line)?,
            Kind::Gosub(line) => self.gosub(line)?,
            Kind::Return(line) => {
                let label = line.as_ref().map(|line| self.line_label(line)).transpose()?;
                self.emit(Action::Return(label));
            }
            Kind::On { selector, gosub, targets } => self.on(selector, *gosub, targets)?,
            Kind::For(head) => self.for_loop(head)?,
            Kind::Next(variable) => self.next(variable.as_ref())?,
            Kind::While(condition) => self.while_loop(condition)?,
            Kind::Wend => self.wend()?,
            Kind::OnError(handler) => self.on_error(handler.as_ref())?,
            Kind::Resume(form) => self.resume(form)?,
            Kind::Trace(on) if self.options.checked() => self.call(Routine::SetTrace, [build::integer((*on).into())]),
            Kind::Trace(on) => {
                self.ignore(if *on { Keyword::Tron } else { Keyword::Troff }, "compile with /D to trace lines")
            }
            Kind::Clear(sizes) => self.clear(sizes)?,
            Kind::Run(line) => self.run(line.as_ref())?,
            Kind::RunFile { name, keep_files } => self.run_file(name, *keep_files)?,
            Kind::Chain(chain) => self.chain(chain)?,
            Kind::Editing { keyword, name, ends_run } => self.editing(*keyword, name.as_ref(), *ends_run)?,

            Kind::Dim(arrays) => arrays.iter().for_each(|array| self.attempt(|checker| checker.dim(array))),
            Kind::Erase(arrays) if runs_declarations => arrays.iter().for_each(|array| self.erase(array)),
            Kind::Erase(_) => {
                self.ignore(Keyword::Erase, "compiled arrays last for the whole run; --dialect mbasic can erase them")
            }
            Kind::OptionBase(base) if runs_declarations => self.run_base(*base)?,
            Kind::OptionBase(base) => self.declare_base(*base)?,
            Kind::DefType(ty, letters) if runs_declarations => self.def_type(*ty, *letters),
            Kind::DefType(..) => {}
            Kind::DefFn(function) if runs_declarations => self.run_definition(function),
            Kind::DefFn(function) => self.declare_function(function)?,
            Kind::Common { .. } if self.rules.passes_common_by_name => {}
            Kind::Common { block, members } => self.common(*block, members)?,

            Kind::Read(targets) => self.read_data(targets),
            Kind::Restore(line) => self.restore(line.as_ref())?,
            Kind::Print { device, items, ends_line } => self.print(device, items, *ends_line),
            Kind::Write { device, values } => self.write(device, values),
            Kind::Input { from, targets } => self.input(from, targets)?,
            Kind::LineInput { from, target } => self.line_input(from, target)?,
            Kind::Close(files) => self.close(files),
            Kind::Field { file, fields } => self.field(file, fields)?,
        }
        Ok(())
    }

    fn ignore(&mut self, keyword: Keyword, remedy: &str) {
        let diagnostic =
            Diagnostic::new(Code::StatementIgnored, self.statement_in_hand().span, format!("{keyword} is ignored"));
        self.diagnostics.push(diagnostic.with_remedy(remedy));
    }

    fn assignment(&mut self, target: &Reference, source: &Expression) -> Outcome<()> {
        let (place, value) = (self.place_of(target)?, self.value(source)?);
        let value = self.convert(value, self.type_of(&place), source.span);
        let value = value.map_err(|fault| fault.map(|diagnostic| self.with_type(diagnostic, &target.variable)))?;
        self.emit(Action::Assign(place, value));
        Ok(())
    }

    /// Adds a label that says what type a variable has, and why if its name does not.
    fn with_type(&self, diagnostic: Diagnostic, variable: &Variable) -> Diagnostic {
        let ty = self.key(variable).1;
        let noun = ["an integer", "a single", "a double", "a string"][ty as usize];
        let reason = match variable.sign {
            None if ty != Type::Single => {
                format!(": a `DEF{}` gives it the sign `{}`", ["INT", "SNG", "DBL", "STR"][ty as usize], ty.sign())
            }
            _ => String::new(),
        };
        diagnostic.with_secondary(variable.span, format!("this holds {noun}{reason}"))
    }

    fn swap(&mut self, first: &Reference, second: &Reference) -> Outcome<()> {
        let (left, right) = (self.place_of(first)?, self.place_of(second)?);
        if self.type_of(&left) != self.type_of(&right) {
            let fault = self.mismatch(second.variable.span, "a variable of the same type", "one of another type");
            return Err(fault.map(|diagnostic| self.with_type(diagnostic, &first.variable)));
        }
        self.emit(Action::Swap(left, right));
        Ok(())
    }

    /// Every integer that such a statement takes is a byte, except a seed.
    fn command(&mut self, routine: Routine, arguments: &[Expression]) -> Outcome<()> {
        let mut values = self.routine_arguments(routine, arguments)?;
        if matches!(routine, Routine::PortOut | Routine::PortWait) {
            self.warn_of_empty_bus();
        }
        let operands = routine.signature().parameters.iter().zip(&values).zip(arguments);
        for ((_, value), argument) in
            operands.filter(|((kind, _), _)| **kind == routines::Kind::Integer && routine != Routine::Randomize)
        {
            self.check_byte(value, argument.span)?;
        }
        values.resize_with(routine.signature().parameters.len(), || match routine {
            Routine::ListFiles => build::text("*.*"),
            Routine::Randomize => build::query(Routine::AskSeed, []),
            Routine::PortWait => build::integer(0),
            _ => build::integer(ABSENT),
        });
        self.call(routine, values);
        Ok(())
    }

    /// `CALL`. Subscripts are computed first, as they may run machine code themselves.
    fn machine_call(&mut self, routine: &Variable, arguments: &[Reference]) -> Outcome<()> {
        let (callee, target) = if self.rules.links_routines {
            let name = self.tree.names[routine.name].as_str();
            (Routine::CallGlobal, vec![build::word(ExpressionKind::External(name.to_owned())), build::text(name)])
        } else {
            let variable = self.scalar(routine);
            (Routine::CallAddress, vec![self.address_from(self.read(variable), routine.span)?])
        };
        let mut addresses = Vec::new();
        for argument in arguments {
            let mut place = self.guest_place(argument)?;
            place.subscripts = place.subscripts.into_iter().map(|subscript| self.keep(subscript)).collect();
            let address = build::word(ExpressionKind::AddressOf(place));
            if !argument.subscripts.is_empty() {
                // A subscript that is out of range must fail before any argument has been passed.
                self.discard(build::unary(Unary::Wrap, Type::Integer, address.clone()));
            }
            addresses.push(address);
        }
        addresses.into_iter().for_each(|address| self.call(Routine::CallArgument, [address]));
        self.call(callee, target);
        Ok(())
    }
}

/// Puts each action in front of the one that had its index. The indices rise. Nothing moves twice.
fn insert_all(actions: &mut Vec<Action>, insertions: Vec<(usize, Action)>) {
    let mut end = actions.len();
    actions.resize(end + insertions.len(), Action::Return(None));
    for (earlier, (start, action)) in insertions.into_iter().enumerate().rev() {
        (start..end).rev().for_each(|index| actions.swap(index, index + earlier + 1));
        actions[start + earlier] = action;
        end = start;
    }
}
