//! The prompt's side of the talk with its child, and with the user.

use std::io::{self, IsTerminal};
use std::os::unix::process::ExitStatusExt;

use abi::prompt::{LetterTypes, Order, Report, purpose};
use abi::routines::ABSENT;
use abi::{Target, error};
use front::dialect::Machine;
use front::lexer::MAX_LINE_NUMBER;
use front::source::{END, StoredLine};
use front::stored::{StoredProgram, crunch};
use host::{Status, console};
use rustix::process::Signal;

use super::child::{Child, Message};
use super::files::{DialectChoice, Loaded, Provenance};
use super::line_editor::LineEditor;
use super::modules::{self, ProgramModule};
use super::{Halt, Outcome, edit_mode, rescue, signals};
use crate::shared::Failure;

const CONTROL_A: u8 = 0x01;
const UNSAVED: &str = "The program has not been saved. SAVE it, or leave again to drop the changes.\n";

/// What the user sees once the run has ended.
#[derive(Clone, Copy, Default)]
pub enum Opening {
    #[default]
    Ok,
    Nothing,
    Edit(u16),
}

enum Ending {
    /// As the user wanted.
    Left(Status),
    CutOff(Status),
}

pub struct Dialogue {
    pub child: Child,
    pub program: StoredProgram,
    pub provenance: Provenance,
    pub choice: DialectChoice,
    target: Target,
    /// Leaving would lose changes.
    pub is_unsaved: bool,
    /// The user has been told so since the last of them.
    is_warned: bool,
    /// The line that `.` stands for.
    pub current_line: u16,
    pub auto_step: u16,
    pub opening: Opening,
    /// Present if both ends of the console are a terminal.
    editor: Option<LineEditor>,
    program_module: ProgramModule,
    /// What the child must do before the first `Ok`.
    first_order: Option<Message<Order>>,
}

impl Dialogue {
    pub fn run(
        Loaded { program, provenance }: Loaded,
        choice: DialectChoice,
        target: Target,
        runs_at_once: bool,
    ) -> Result<Status, Failure> {
        let is_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
        if is_terminal && !runs_at_once {
            console::print(concat!("mbasic ", env!("CARGO_PKG_VERSION"), ". Type SYSTEM to leave.\n"));
        }
        signals::catch().map_err(cannot_start)?;
        let mut dialogue = Dialogue {
            child: Child::start(target, &program).map_err(cannot_start)?,
            program,
            provenance,
            choice,
            target,
            is_unsaved: false,
            is_warned: false,
            current_line: 0,
            auto_step: 10,
            opening: Opening::Ok,
            editor: is_terminal.then(LineEditor::default),
            program_module: ProgramModule::default(),
            first_order: runs_at_once.then(|| Message::new(Order::Start, &[ABSENT, true.into()], [])),
        };
        let ending = dialogue.outlive_children();
        let has_lost_terminal = is_terminal && !io::stdin().is_terminal();
        if dialogue.is_unsaved
            && (signals::was_told_to_end() || has_lost_terminal || !matches!(ending, Ok(Ending::Left(_))))
        {
            rescue::save(&dialogue.program);
        }
        ending.map(|(Ending::Left(status) | Ending::CutOff(status))| status)
    }

    /// Starts a new child whenever one crashes.
    fn outlive_children(&mut self) -> Result<Ending, Failure> {
        loop {
            let first = self.child.receive();
            let has_started = first.is_ok();
            let has_quit = matches!(first.and_then(|report| self.serve(report)), Err(Halt::Quit));
            let status = self.child.finish().map_err(cannot_start)?;
            let outcome = if status.success() { Status::Success } else { Status::Failure };
            match status.signal() {
                _ if signals::was_told_to_end() => return Ok(Ending::CutOff(Status::Failure)),
                // It has said why.
                None if !has_started && status.code() == Some(1) => return Err(Failure::Reported),
                _ if !has_started => return Err(cannot_start(io::Error::other(status.to_string()))),
                Some(signal) if !has_quit && signal != Signal::PIPE.as_raw() => console::note(format!(
                    "\nThe run ended by {status}. The program is still here, but no variable is."
                )),
                // A script has its own copy of what it has typed.
                _ if has_quit || self.editor.is_none() => return Ok(Ending::Left(outcome)),
                _ => return Ok(Ending::CutOff(outcome)),
            }
            self.child = Child::start(self.target, &self.program).map_err(cannot_start)?;
        }
    }

    /// Answers the child until it has gone, or the user leaves.
    fn serve(&mut self, mut report: Message<Report>) -> Outcome {
        loop {
            let order = match self.answer(report) {
                Ok(order) => order,
                Err(Halt::Error(number)) => Message::new(Order::Raise, &[number.into()], []),
                Err(Halt::Break) => self.child.show("^C\n").map(|()| Message::bare(Order::Halt))?,
                Err(Halt::Quit | Halt::EndOfInput) if self.editor.is_some() && self.is_unsaved && !self.is_warned => {
                    self.is_warned = true;
                    self.child.show(UNSAVED).map(|()| Message::bare(Order::Halt))?
                }
                Err(Halt::Quit | Halt::EndOfInput) => return Err(Halt::Quit),
                Err(Halt::Gone) => return Err(Halt::Gone),
            };
            report = self.child.exchange(order)?;
        }
    }

    fn answer(&mut self, Message { kind, numbers, bytes }: Message<Report>) -> Outcome<Message<Order>> {
        let given = |number: i64| (number != ABSENT).then_some(number as u16);
        let types = || LetterTypes::try_from(&bytes[..]).or(Err(Halt::Gone));
        let [first, second, third, fourth] = numbers;
        match kind {
            Report::Ready => match self.first_order.take() {
                Some(order) => Ok(order),
                None => self.command_level(given(first), types()?),
            },
            Report::WantsLine => self.enter(given(first), second != 0, third, types()?),
            Report::Command => {
                let (statement, name) = bytes.split_at_checked(first as usize).ok_or(Halt::Gone)?;
                self.command(statement, name).map(Message::bare)
            }
            Report::Run => self
                .load(&bytes, first != 0, second == 0)
                .map(|()| Message::new(Order::Start, &[ABSENT, true.into()], [])),
            Report::Chain => {
                self.chain(&bytes, second, given(third).zip(given(fourth)))?;
                Ok(Message::new(Order::Start, &[first], []))
            }
            _ => Err(Halt::Gone),
        }
    }

    fn enter(
        &mut self,
        line: Option<u16>,
        has_program: bool,
        purpose: i64,
        types: LetterTypes,
    ) -> Outcome<Message<Order>> {
        let Some(line) = line.or(self.program.lines.keys().next().copied()) else {
            return Ok(Message::bare(Order::Halt));
        };
        if purpose != purpose::GO_ON && !self.program.lines.contains_key(&line) {
            return Err(Halt::Error(error::UNDEFINED_LINE));
        }
        if !has_program {
            self.check_lof_unit()?;
            self.program_module = ProgramModule::default();
        }
        let module = self.program_module.prepare(self.target, &self.program, line, purpose, types)?;
        let is_fresh_run = self.program_module.is_fresh_run();
        Ok(Message::new(Order::Enter, &[line.into(), is_fresh_run.into()], module.unwrap_or_default()))
    }

    /// Takes lines until one is a direct statement.
    fn command_level(&mut self, faulty_line: Option<u16>, mut types: LetterTypes) -> Outcome<Message<Order>> {
        let mut line_to_edit = match std::mem::take(&mut self.opening) {
            Opening::Ok => self.child.show("Ok\n").map(|()| faulty_line.filter(|_| !self.provenance.is_protected))?,
            Opening::Nothing => None,
            Opening::Edit(number) => Some(number),
        };
        loop {
            let typed = match line_to_edit.take() {
                Some(number) => self.edit(number),
                None => self.read_line("").map(Some),
            };
            let line = match typed {
                Ok(Some(line)) => line,
                Ok(None) => return Ok(Message::bare(Order::Halt)),
                Err(Halt::Break) => self.child.show("^C\n").map(|()| Vec::new())?,
                Err(halt) => return Err(halt),
            };
            match split_number(&line) {
                (Some(number), body) => self.store(number, body).map(|()| types = LetterTypes::default())?,
                (None, body) if body.trim_ascii().is_empty() => {}
                (None, body) => {
                    self.crunch_typed(body)?;
                    let module = modules::direct(self.target, &self.program, body, types)?;
                    return Ok(Message::new(Order::Execute, &[], module));
                }
            }
        }
    }

    pub fn read_line(&mut self, lead: &str) -> Outcome<Vec<u8>> {
        if let Some(editor) = self.editor.as_mut().filter(|_| self.program.dialect.machine() == Machine::Cpm) {
            return editor.read(&mut self.child, lead, Vec::new());
        }
        if !lead.is_empty() {
            self.child.show(lead)?;
        }
        let mut line = self.child.ask(Message::bare(Order::ReadLine))?.bytes;
        self.child.show("\n")?;
        match line.pop_if(|last| *last == CONTROL_A) {
            Some(_) => edit_mode::edit(&mut self.child, None, "! ", &line).map(Option::unwrap_or_default),
            None => Ok(line),
        }
    }

    /// The line with its number, or none if the user quits.
    fn edit(&mut self, number: u16) -> Outcome<Option<Vec<u8>>> {
        self.current_line = number;
        let (lead, listing) = (format!("{number} "), self.program.listing(number..=number));
        let body =
            listing.get(lead.len()..listing.len().saturating_sub(1)).ok_or(Halt::Error(error::UNDEFINED_LINE))?;
        let edited = edit_mode::edit(&mut self.child, self.editor.as_mut(), &lead, body)?;
        Ok(edited.map(|body| [lead.as_bytes(), &body].concat()))
    }

    /// Stores a line that has been typed, or deletes it.
    pub fn store(&mut self, number: u16, body: &[u8]) -> Outcome {
        self.refuse_if_protected()?;
        let line = self.crunch_typed(body.strip_prefix(b" ").unwrap_or(body))?;
        self.current_line = number;
        if !self.program.enter(number, line) {
            return Err(Halt::Error(error::UNDEFINED_LINE));
        }
        self.note_change()
    }

    /// A constant that is out of range shows as soon as it is typed.
    fn crunch_typed(&mut self, body: &[u8]) -> Outcome<StoredLine> {
        let row = crunch(&[b"0 ", body, &[END]].concat(), &self.program.options()).pop().unwrap_or_default();
        if row.overflows {
            self.child.show("Overflow\n")?;
        }
        row.error.map_or(Ok(row.line), |error| Err(Halt::Error(error)))
    }

    /// A change to the text ends the run for good, and clears the variables.
    pub fn note_change(&mut self) -> Outcome {
        (self.is_unsaved, self.is_warned) = (!self.program.lines.is_empty(), false);
        self.child.ask(Message::new(Order::Forget, &[false.into(), true.into()], [])).map(drop)
    }

    pub fn refuse_if_protected(&self) -> Outcome {
        if self.provenance.is_protected { Err(Halt::Error(error::ILLEGAL_FUNCTION_CALL)) } else { Ok(()) }
    }
}

fn cannot_start(cause: io::Error) -> Failure {
    Failure::new(format!("cannot start the runtime: {cause}")).with_remedy("`mbasic` needs /proc and files in memory")
}

/// The line number in front, and what follows its last digit. Blanks between digits do not count, and the number ends
/// where one more digit would make it too large.
pub fn split_number(text: &[u8]) -> (Option<u16>, &[u8]) {
    let (mut number, mut rest) = (None, text);
    while let [digit @ b'0'..=b'9', behind @ ..] = rest.trim_ascii_start()
        && number.is_none_or(|number| number <= MAX_LINE_NUMBER / 10)
    {
        (number, rest) = (Some(number.unwrap_or(0) * 10 + u16::from(digit - b'0')), behind);
    }
    (number, rest)
}
