//! The program and the direct statement are two linked modules, which take turns in the one place for a program.

use core::convert::Infallible;

use abi::Entry;
use abi::prompt::{LetterTypes, TRAP_LINE, purpose};
use platform::prelude::*;

use super::{Prompt, Slot};
use crate::errors::{Grow, Result, Stop, code, fail};
use crate::program::Program;
use crate::run::Run;

/// Where in a module control goes.
#[derive(Clone, Copy)]
pub enum Place {
    Line(u16),
    Entry(Entry),
}

impl Prompt {
    /// What DEFtype has done so far.
    pub(super) fn letter_types(&self, program: &Program) -> LetterTypes {
        self.store.letter_types(program, !self.is_spent)
    }

    /// Saves what the module in place holds, after which it cannot run on.
    pub(super) fn retire(&mut self, program: &mut Program) -> Result {
        if core::mem::replace(&mut self.is_spent, true) {
            return Ok(());
        }
        if self.in_place == Slot::Program {
            self.gosubs.clear();
            self.gosubs.try_extend(program.memory.gosub_stack())?;
        }
        self.store.save(program)
    }

    /// A module that comes anew is entered at its start, where it sets up the runtime and then asks where to go.
    pub(super) fn enter(&mut self, run: &mut Run, slot: Slot, place: Place) -> Result<Infallible> {
        let is_there = self.in_place == slot && !self.is_spent;
        if !is_there {
            self.retire(&mut run.program)?;
            self.replace(run, slot)?;
        }
        let entry = match place {
            Place::Line(line) => run.program.image.entry_of_line(line)?,
            Place::Entry(entry) => entry,
        };
        self.destination = Some(entry);
        Err(Stop::Enter(if is_there { entry } else { run.program.image.description.start }))
    }

    /// Goes to a place in the program that has been kept.
    pub(super) fn go_on_at(&mut self, run: &mut Run, place: Entry) -> Stop {
        if self.has_marks {
            return self.go_to_line(run, place.0.into(), purpose::GO_ON);
        }
        let Err(stop) = self.enter(run, Slot::Program, Place::Entry(place));
        stop
    }

    fn replace(&mut self, run: &mut Run, slot: Slot) -> Result {
        let file = if slot == Slot::Program { &self.program } else { &self.direct };
        let next = run.program.image.successor(&file.as_ref().ok_or(Stop::End)?.path()).or(fail(code::INTERNAL))?;
        run.replace_program(next).map_err(|_| self.leave(Stop::error(code::OUT_OF_MEMORY)))?;
        Os::set_attention(false);
        if slot == Slot::Program && self.has_marks {
            self.take_over(run);
        }
        // A direct statement has the stack too, as its loops must count as being at the same depth.
        run.program.memory.set_gosub_stack(&self.gosubs);
        (self.in_place, self.is_spent) = (slot, false);
        if run.traps.is_set() {
            run.traps.set(Some(run.program.image.entry_of_line(TRAP_LINE)?))?;
        }
        self.store.load(&mut run.program)
    }
}
