//! Jumps, error traps, and the statements that start a program again or start another.

use abi::routines::{ABSENT, chain_option};
use abi::{Entry, Routine, Type, error};

use super::{Checker, Outcome, build, following};
use crate::diagnostic::{Code, Diagnostic};
use crate::index::Id;
use crate::kernel::{Action, ExpressionKind, Label, Target};
use crate::syntax::{Chain, Expression, Fault, Keyword, LineReference, Resume, StatementId};

impl Checker<'_> {
    pub fn line(&self, line: &LineReference) -> Outcome<StatementId> {
        self.outline.line(line.number).ok_or_else(|| {
            let mut diagnostic = Diagnostic::new(
                Code::UndefinedLine(line.number),
                line.span,
                format!("there is no line {}", line.number),
            );
            if let Some((number, id)) = self.outline.line_from(line.number) {
                diagnostic =
                    diagnostic.with_secondary(self.tree.statements[id].span, format!("the next line is {number}"));
            }
            Fault::new(error::UNDEFINED_LINE, diagnostic)
        })
    }

    pub fn line_label(&mut self, line: &LineReference) -> Outcome<Label> {
        self.line(line).map(|id| self.label(id))
    }

    pub fn if_statement(&mut self, condition: &Expression, otherwise: Option<StatementId>) -> Outcome<()> {
        let condition = self.number(condition)?;
        let skip = self.label(self.outline.false_branch(self.here, otherwise));
        self.branch(condition, false, skip);
        Ok(())
    }

    pub fn goto(&mut self, line: &LineReference) -> Outcome<()> {
        self.line(line).map(|id| self.jump_to(id))
    }

    pub fn gosub(&mut self, line: &LineReference) -> Outcome<()> {
        if self.options.is_direct() {
            return self.gosub_into_program(line);
        }
        let label = self.line_label(line)?;
        self.emit(Action::Gosub(Target::Label(label)));
        if self.flow.stacks_any_loop {
            self.call(Routine::DropInnerLoops, []);
        }
        Ok(())
    }

    /// A target that is more than a jump gets a few actions of its own behind the switch.
    pub fn on(&mut self, selector: &Expression, gosub: bool, lines: &[Option<LineReference>]) -> Outcome<()> {
        let selector = self.value_as(selector, Type::Integer)?;
        let mut stubs = Vec::new();
        let targets = lines.iter().map(|line| match line.and_then(|line| self.outline.line(line.number)) {
            Some(id) if !gosub => self.label(id),
            _ => {
                stubs.push((self.program.new_label(), line));
                stubs[stubs.len() - 1].0
            }
        });
        let targets = targets.collect();
        self.emit(Action::Switch { selector, targets });
        if stubs.is_empty() {
            return Ok(());
        }
        let passed = self.program.new_label();
        self.jump(passed);
        for (stub, line) in stubs {
            self.place(stub);
            match line {
                Some(line) => self.attempt(|checker| checker.gosub(line)),
                None => {
                    self.fail(Fault::syntax(self.statement_in_hand().span, "a line number is missing from this list"))
                }
            }
            self.jump_to(following(self.here));
        }
        self.place(passed);
        Ok(())
    }

    /// Only the first miss gets a message, as its remedy serves for all.
    fn require_switch(&mut self, is_given: bool, code: Code, what: &str, remedy: &str) {
        if self.rules.needs_switches && !is_given {
            let switch = code.letters().unwrap_or_default();
            let diagnostic =
                Diagnostic::new(code, self.statement_in_hand().span, format!("{what} needs the switch {switch}"));
            let consequence = std::mem::replace(&mut self.misses_switch, true);
            self.diagnostics.push(Diagnostic { consequence, ..diagnostic.with_remedy(remedy) });
        }
    }

    pub fn on_error(&mut self, handler: Option<&LineReference>) -> Outcome<()> {
        let remedy = if self.outline.retries || self.outline.resumes_next {
            "compile with /X, which includes /E"
        } else {
            "compile with /E"
        };
        self.require_switch(self.options.traps || self.options.resumes, Code::MissingE, "`ON ERROR GOTO`", remedy);
        let entry = match handler {
            Some(line) => build::word(ExpressionKind::EntryOf(self.line_label(line)?)),
            None => build::integer(Entry::NONE.0.into()),
        };
        self.call(Routine::OnError, [entry]);
        Ok(())
    }

    pub fn resume(&mut self, form: &Resume) -> Outcome<()> {
        let (routine, what) = match form {
            Resume::Retry => (Routine::Resume, "`RESUME` without a line"),
            Resume::Next => (Routine::ResumeNext, "`RESUME NEXT`"),
            Resume::At(line) => {
                self.call(Routine::ResumeAtLine, []);
                return self.goto(line);
            }
        };
        self.require_switch(self.options.resumes, Code::MissingX, what, "compile with /X");
        self.emit(Action::Jump(Target::Computed(build::query(routine, []))));
        Ok(())
    }

    pub fn clear(&mut self, sizes: &[Expression]) -> Outcome<()> {
        for size in sizes {
            let size = self.unsigned(size)?;
            self.discard(size);
        }
        self.call(Routine::Clear, []);
        Ok(())
    }

    pub fn run(&mut self, line: Option<&LineReference>) -> Outcome<()> {
        self.call(Routine::Restart, []);
        let start = line.map_or(Ok(StatementId::new(0)), |line| self.line(line))?;
        self.jump_to(start);
        Ok(())
    }

    pub fn run_file(&mut self, name: &Expression, keep_files: bool) -> Outcome<()> {
        let name = self.value_as(name, Type::Text)?;
        match self.rules.chains_sources {
            true => self.call(self.adapted(Routine::RunSource), [name, build::integer(keep_files.into())]),
            false => self.call(Routine::RunProgram, [name]),
        }
        Ok(())
    }

    pub fn chain(&mut self, chain: &Chain) -> Outcome<()> {
        let name = self.value_as(&chain.name, Type::Text)?;
        if !self.rules.chains_sources {
            self.call(Routine::Chain, [name]);
            return Ok(());
        }
        let line = chain.line.as_ref().map_or(Ok(build::integer(ABSENT)), |line| self.address(line))?;
        let options = i64::from(chain.all) * chain_option::ALL + i64::from(chain.merge) * chain_option::MERGE;
        let (first, last) = chain.delete.map_or((ABSENT, ABSENT), |(first, last)| (first.into(), last.into()));
        self.call(
            self.adapted(Routine::ChainSource),
            [name, line].into_iter().chain([options, first, last].map(build::integer)),
        );
        Ok(())
    }

    pub fn editing(&mut self, keyword: Keyword, name: Option<&Expression>, ends_run: bool) -> Outcome<()> {
        if let (Keyword::Load | Keyword::Merge, Some(name)) = (keyword, name) {
            let name = self.value_as(name, Type::Text)?;
            self.call(Routine::RequireSource, [name]);
        }
        let effect = if ends_run { "only ends the run" } else { "does nothing" };
        let message = format!("{keyword} is for the interpreter's prompt; in a compiled program it {effect}");
        self.warn(Diagnostic::new(Code::StatementIgnored, self.statement_in_hand().span, message));
        if ends_run {
            self.call(Routine::End, []);
        }
        Ok(())
    }
}
