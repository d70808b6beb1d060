//! Modules for the `Ok` prompt, where a run may stop at any statement and go on at any line.
//!
//! The program is one module and each direct statement another. The tree of a direct statement ends with those lines of
//! the program that it refers to; to reach one of them is to go there in the program.

use std::collections::HashMap;

use abi::prompt::{DIRECT_LINE, LetterTypes, RETURN_LINE, TRAP_LINE, pause};
use abi::routines::ABSENT;
use abi::{Routine, Text, Type, error};

use super::array::PASSING_RANK;
use super::flow::{Bits, Flow};
use super::typing::{CODES, Typing};
use super::{Checker, Outcome, build, following};
use crate::dialect::{Options, Prompt};
use crate::index::Id;
use crate::kernel::{Action, Expression, ExpressionKind, Label, Shape, SiteId, Target};
use crate::syntax::{self, Keyword, Kind, LineReference, Resume, StatementId, Tree};

/// The types of letters for which each line of the program has been compiled.
#[derive(Debug, Default)]
pub struct Expectations(HashMap<u16, [u32; 4]>);

impl Expectations {
    pub(super) fn new(tree: &Tree, options: &Options, flow: &Flow) -> Expectations {
        if options.prompt.is_none() {
            return Expectations::default();
        }
        let unused = Bits([!tree.statements.iter().fold(0, |all, statement| all | statement.letters); 4]);
        let lines = tree.statements.enumerated().filter(|(_, statement)| matches!(statement.kind, Kind::Line(_)));
        Expectations(lines.map(|(id, statement)| (statement.line, (flow.typing[id] | unused).0)).collect())
    }

    pub fn are_met(&self, line: u16, types: &LetterTypes) -> bool {
        self.0.get(&line).is_some_and(|&expected| typing_of(types).without(Bits(expected)) == Bits::default())
    }
}

pub fn typing_of(types: &LetterTypes) -> Typing {
    let letters = types.iter().enumerate().map(|(letter, &code)| Typing::of(CODES[usize::from(code) % 4], 1 << letter));
    letters.fold(Bits::default(), |all, letter| all | letter)
}

/// The types with which a module may be entered.
pub fn first_typing(prompt: &Prompt) -> Typing {
    prompt.types.iter().fold(Bits::default(), |all, types| all | typing_of(types))
}

fn entry_of(label: Label) -> Expression {
    build::word(ExpressionKind::EntryOf(label))
}

impl Checker<'_> {
    /// The routine that takes this one's place.
    pub fn adapted(&self, routine: Routine) -> Routine {
        match (routine, &self.options.prompt) {
            (Routine::RunSource, Some(_)) => Routine::RunAtPrompt,
            (Routine::ChainSource, Some(_)) => Routine::ChainAtPrompt,
            _ => routine,
        }
    }

    /// Returns whether it has dealt with the statement in hand.
    pub fn translate_for_prompt(&mut self) -> Outcome<bool> {
        let (statement, is_direct) = (self.statement_in_hand(), self.options.is_direct());
        self.poll_for_break();
        match &statement.kind {
            Kind::Line(Some(DIRECT_LINE)) => {}
            Kind::Line(Some(number)) if is_direct => self.call(Routine::GoToLine, [build::integer((*number).into())]),
            Kind::EndOfText => self.pause(pause::END_OF_TEXT, self.here),
            Kind::Command(Routine::Stop, _) => self.pause(pause::STOP, following(self.here)),
            Kind::Command(Routine::End, _) if self.source.slice(statement.span).eq_ignore_ascii_case(b"SYSTEM") => {
                self.prompt_command(None)?
            }
            Kind::Command(Routine::End, _) => self.pause(pause::END, following(self.here)),
            Kind::Editing { keyword: Keyword::Cont, .. } => self.call(Routine::Continue, []),
            Kind::Editing { name, .. } => self.prompt_command(name.as_ref())?,
            Kind::Clear(sizes) => {
                self.clear(sizes)?;
                self.call(Routine::ForgetVariables, []);
            }
            Kind::OptionBase(base) => {
                self.call(Routine::RefuseOtherArrays, []);
                self.run_base(*base)?;
            }
            Kind::Run(line) => self.run_again(line.as_ref())?,
            Kind::OnError(Some(line)) => {
                self.line(line)?;
                self.call(Routine::TrapAtLine, [build::integer(line.number.into())]);
                let trap = self.special_entry(TRAP_LINE);
                self.call(Routine::OnError, [entry_of(trap)]);
            }
            Kind::Resume(form @ (Resume::Retry | Resume::Next)) => {
                self.call(Routine::ResumeAnywhere, [build::integer(matches!(form, Resume::Next).into())])
            }
            Kind::Return(None) if is_direct => self.call(Routine::ReturnToProgram, []),
            Kind::Return(Some(_)) | Kind::DefFn(_) if is_direct => self.raise(error::ILLEGAL_DIRECT),
            kind if is_direct && kind.event_handler().is_some() => self.raise(error::ILLEGAL_DIRECT),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// No loop can do without one of these statements.
    fn poll_for_break(&mut self) {
        use Kind::{Gosub, Goto, Next, On, Resume, Return, Run, Wend};
        let statement = self.statement_in_hand();
        if matches!(&statement.kind, Goto(line) if line.number > statement.line) {
            return;
        }
        if let Goto(_) | Gosub(_) | On { .. } | Next(_) | Wend | Resume(_) | Run(_) | Return(Some(_)) = statement.kind {
            let onward = entry_of(self.label(self.here));
            self.only_if(build::word(ExpressionKind::Attention), true, |it| it.call(Routine::TakeBreak, [onward]));
        }
    }

    fn pause(&mut self, reason: i64, onward: StatementId) {
        let onward = entry_of(self.label(onward));
        self.call(Routine::Pause, [build::integer(reason), onward]);
    }

    fn prompt_command(&mut self, name: Option<&syntax::Expression>) -> Outcome<()> {
        let name = name.map_or(Ok(build::text("")), |name| self.value_as(name, Type::Text))?;
        let statement = self.source.slice(self.statement_in_hand().span);
        self.call(Routine::PromptCommand, [build::text(&statement[..statement.len().min(Text::MAX_LENGTH)]), name]);
        Ok(())
    }

    fn run_again(&mut self, line: Option<&LineReference>) -> Outcome<()> {
        self.call(Routine::Restart, []);
        self.call(Routine::ForgetVariables, []);
        match line {
            Some(line) => self.goto(line)?,
            None if self.options.is_direct() => self.call(Routine::GoToLine, [build::integer(ABSENT)]),
            None => self.jump_to(StatementId::new(0)),
        }
        Ok(())
    }

    pub fn gosub_into_program(&mut self, line: &LineReference) -> Outcome<()> {
        self.line(line)?;
        let back = self.program.new_label();
        self.call(Routine::GosubLine, [build::integer(line.number.into()), entry_of(back)]);
        self.place(back);
        self.call(Routine::DropInnerLoops, []);
        Ok(())
    }

    fn special_entry(&mut self, line: u16) -> Label {
        let known = self.program.line_entries.iter().find(|&&(number, _)| number == line).map(|&(_, label)| label);
        known.unwrap_or_else(|| {
            let label = self.program.new_label();
            self.program.line_entries.push((line, label));
            label
        })
    }

    /// Adds the ways in, and has the runtime keep all that lasts from one statement to the next.
    pub fn open_to_prompt(&mut self) {
        if self.options.prompt.is_none() {
            return;
        }
        self.emit(Action::At(SiteId::new(0)));
        for (line, routine) in [(TRAP_LINE, Routine::GoToHandler), (RETURN_LINE, Routine::ReturnToDirect)] {
            let label = self.special_entry(line);
            self.place(label);
            self.call(routine, []);
        }
        let is_direct = self.options.is_direct();
        for (id, statement) in self.tree.statements.enumerated() {
            if matches!(statement.kind, Kind::Line(_)) && is_direct == (statement.line == DIRECT_LINE) {
                let label = self.label(id);
                self.program.line_entries.push((statement.line, label));
            }
        }
        for bound in self.loop_bounds() {
            let variable = &mut self.program.variables[bound];
            let name = format!("{}{}", if is_direct { '?' } else { '#' }, bound.index());
            (variable.name, variable.shared) = (Some(name), true);
        }
        for variable in self.program.variables.values_mut() {
            if let Shape::Dynamic { rank, .. } = &mut variable.shape {
                *rank = PASSING_RANK.max(*rank);
            }
        }
    }

    /// Follows the calls that set up the runtime.
    pub fn arrive_from_prompt(&mut self) {
        if let Some(prompt) = &self.options.prompt {
            let destination = build::query(Routine::Arrive, [build::integer(prompt.channel.into())]);
            self.emit(Action::Jump(Target::Computed(destination)));
        }
    }
}
