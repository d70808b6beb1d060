//! The state of a run, and the ways in which it starts again.

use alloc::boxed::Box;

use abi::{Dialect, Program};
use baslib::Random;

use crate::chain::Chain;
use crate::console::carriage::{Carriage, Habits};
use crate::console::{self, Console, KeySource};
use crate::data;
use crate::dialect::{self, Rules};
use crate::errors::{self, Errors, Result};
use crate::files::Files;
use crate::gw::Pc;
use crate::input::Reply;
use crate::loops::Loops;
use crate::machine::Machine;
use crate::memory::{self, Memory};
use crate::output::printer::Printer;
use crate::output::using::Format;
use crate::output::{Device, Item};
use crate::pace::Pace;
use crate::program::{self, has_option};
use crate::prompt::Prompt;
use crate::sys::process::Invocation;

/// Finishes with something that the program has opened.
pub type Closer = Option<fn(&mut Runtime) -> Result>;

pub struct Runtime {
    pub invocation: Invocation,
    pub program: &'static Program,
    /// The program's start hooks have yet to be called. They are routines, so that must wait until none is running.
    pub are_hooks_due: bool,
    pub rules: &'static Rules,
    pub habits: Habits,
    pub errors: Errors,
    pub console: Console,
    /// Shows what is meant for the console.
    pub screen: Device,
    /// What stands in for the console's keyboard.
    pub keys: Option<&'static KeySource>,
    /// The second argument says that a signal has ended the run.
    pub close_screen: Option<fn(&mut Runtime, bool) -> Result>,
    pub pc: Option<Box<Pc>>,
    /// Where the statement in progress prints, if not on the screen.
    pub selected: Option<Device>,
    pub format: Format,
    pub printer: Printer,
    pub close_printer: Closer,
    pub files: Files,
    pub close_files: Closer,
    pub reply: Reply,
    pub data: data::Cursor,
    pub random: Random,
    pub is_tracing: bool,
    pub loops: Loops,
    pub memory: Memory,
    pub machine: Machine,
    pub pace: Pace,
    pub chain: Chain,
    pub prompt: Prompt,
}

impl Runtime {
    pub fn new(invocation: Invocation, program: &'static Program) -> Runtime {
        Runtime {
            invocation,
            program,
            are_hooks_due: false,
            rules: &dialect::COMPILER,
            habits: Habits::Compiler,
            errors: Errors::default(),
            console: Console::new(invocation),
            screen: console::print,
            keys: None,
            close_screen: None,
            pc: None,
            selected: None,
            format: Format::default(),
            printer: Printer::default(),
            close_printer: None,
            files: Files::default(),
            close_files: None,
            reply: Reply::default(),
            data: data::Cursor::default(),
            random: Random::START,
            is_tracing: false,
            loops: Loops::default(),
            memory: Memory::default(),
            machine: Machine::default(),
            pace: Pace::default(),
            chain: Chain::default(),
            prompt: Prompt::default(),
        }
    }

    pub fn start(&mut self) -> Result {
        memory::guest::map(self.invocation)?;
        self.console.keyboard.inherit(self.invocation.inherited_keys().unwrap_or_default())?;
        self.adopt_program(0)
    }

    /// Gives the program its memory, in place of a frame of `old_frame_size` bytes.
    fn adopt_program(&mut self, old_frame_size: u32) -> Result {
        self.habits = match self.program.dialect {
            Dialect::Bascom if has_option(self.program, Program::VERSION_451) => Habits::Compiler451,
            Dialect::Bascom => Habits::Compiler,
            Dialect::Mbasic | Dialect::Gw => Habits::Interpreter,
        };
        self.are_hooks_due = true;
        crate::loader::load_guest();
        program::map_frame(self.program, old_frame_size, errors::on_fault)
    }

    pub fn is_interpreter(&self) -> bool {
        self.habits == Habits::Interpreter
    }

    /// Prints on the console, whatever is selected.
    pub fn show(&mut self, item: Item) -> Result {
        (self.screen)(self, item)
    }

    /// After an error, or any other stop in the middle of a statement.
    pub fn abandon_statement(&mut self) {
        self.selected = None;
        self.data.abandon_statement();
        if self.program.dialect == abi::Dialect::Mbasic && self.printer.carriage.column > 0 {
            // A printer that fails now will do so again at its next line, or at the end.
            _ = self.close(self.close_printer);
        }
    }

    pub fn close(&mut self, closer: Closer) -> Result {
        closer.map_or(Ok(()), |close| close(self))
    }

    /// Lets go of the old versions of files that were set aside during the run.
    pub fn finish_guard(&mut self, is_complete: bool) {
        if let Some(finish) = self.files.finish_guard {
            finish(self, is_complete);
        }
    }

    /// Takes the program that the loader has put in place of the running one. Its first statements set up its dialect.
    pub fn succeed_program(&mut self, old_dialect: Dialect, old_frame_size: u32) -> Result {
        self.program = crate::loader::program();
        if self.program.dialect != old_dialect {
            self.rules.leave.inspect(|leave| leave(self));
            self.rules = &dialect::COMPILER;
        }
        self.adopt_program(old_frame_size)
    }

    /// Drops what neither CLEAR nor CHAIN keeps, apart from the variables themselves.
    pub fn forget_progress(&mut self) {
        self.errors.drop_trap();
        self.data = data::Cursor::default();
        self.loops = Loops::default();
        self.memory = Memory::default();
        self.files.forget_guest_records();
        if let Some(restart) = self.rules.restart {
            restart(self);
        }
        if self.is_interpreter() {
            self.random = Random::START;
        } else {
            self.errors.forget_last();
        }
    }

    /// Puts back what a compiled program finds when CP/M starts it.
    pub fn reset_devices(&mut self) {
        self.console.carriage = Carriage::CONSOLE;
        self.console.display.nulls = 0;
        self.printer.carriage = Carriage::PRINTER;
        self.random = Random::START;
    }
}
