//! The child of the `Ok` prompt, whose run never ends: where a program would, it pauses and takes [`orders`].
//!
//! Control and variables pass between two [`modules`], the program and the latest direct statement, by way of the
//! [`store`]. [`abi::prompt`] has the messages.

#![allow(unsafe_code)]

mod channel;
mod modules;
mod orders;
mod store;

use core::ffi::c_void;

use abi::Entry;
use abi::program::Site;
use abi::prompt::{DIRECT_LINE, Part, Report};
use abi::routines::ABSENT;
use channel::Channel;
use rustix::fd::{BorrowedFd, OwnedFd};
use rustix::process::set_parent_process_death_signal;
use store::Store;

use crate::errors::{Result, Stop, code, fail};
use crate::line::Line;
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sys::List;
use crate::sys::signal::{self, Context, Signal};
use crate::{driver, program};

#[derive(Default)]
pub struct Prompt {
    /// Takes the place of the end of the run. It returns only if the process must end after all.
    pub pause: Option<fn(&mut Runtime, Stop, Option<Site>)>,
    pub is_reading_command: bool,
    channel: Option<Channel>,
    store: Store,

    program: Option<OwnedFd>,
    direct: Option<OwnedFd>,
    in_place: Part,
    /// The variables of the module in place have been saved or forgotten.
    is_spent: bool,
    /// Where the module that has just come goes first.
    destination: Option<Entry>,

    /// The program's GOSUB stack, while that is not in place.
    gosubs: List<Entry>,
    /// Where CONT goes, in the program.
    continuation: Option<Entry>,
    /// What that will be, as the statement that is stopping has said. After any other, it is that statement again.
    onward: Option<Entry>,
    /// Where the direct statement goes on after its GOSUB.
    way_back: Option<Entry>,
    /// The direct statement's GOSUB has yet to be put on the stack.
    is_calling: bool,
    handler_line: u16,
    /// The module to which RESUME goes back, if it is still there.
    failed_in: Option<Part>,
}

fn forget_run(runtime: &mut Runtime) {
    let prompt = &mut runtime.prompt;
    (prompt.continuation, prompt.way_back, prompt.failed_in) = (None, None, None);
    prompt.gosubs.clear();
}

/// The first Control-C waits for the program's next poll, or for it to want a key. A second one also ends a routine
/// that takes long, such as machine code.
extern "C" fn on_interrupt(interrupt: Signal, _: *const c_void, _: Context) {
    if signal::set_wants_break(true) && signal::is_busy() {
        signal::set_pending(signal::pending().or(Some(interrupt)));
    }
    program::set_attention(true);
}

/// Whether an interruption was Control-C, which is hereby dealt with, rather than a signal to end.
fn take_break() -> bool {
    signal::set_wants_break(false);
    program::set_attention(false);
    signal::set_pending(signal::pending().filter(|&pending| pending != Signal::INT));
    signal::pending().is_none()
}

fn pause(runtime: &mut Runtime, mut stop: Stop, mut site: Option<Site>) {
    loop {
        // Control-D at an INPUT only breaks off the run.
        let has_lost_input = stop == Stop::EndOfInput && !runtime.console.keyboard.is_terminal();
        if !take_break() || has_lost_input || matches!(stop, Stop::OutputFailed(_)) {
            return;
        }
        runtime.selected = None;
        let waited = announce(runtime, stop, site.take()).and_then(|faulty_line| {
            let types = Store::letter_types(runtime);
            orders::consult(runtime, Report::Ready, &[faulty_line.map_or(ABSENT, i64::from)], &[&types])
        });
        stop = match waited {
            Err(Stop::Enter(entry)) => driver::unwind_to(entry),
            waited => waited.err().unwrap_or(Stop::End),
        };
    }
}

/// Says why the run has stopped, and notes what CONT would do. Returns the line, if it has a syntax error.
fn announce(runtime: &mut Runtime, stop: Stop, site: Option<Site>) -> Result<Option<u16>> {
    let line = site.map(|site| site.line).filter(|&line| line != DIRECT_LINE);
    let prompt = &mut runtime.prompt;
    let onward = prompt.onward.take();
    if line.is_some() && prompt.in_place == Part::Program && !prompt.is_spent {
        let retry = site.map(|site| site.retry).filter(|&retry| retry != Entry::NONE);
        prompt.continuation = onward.or(if stop == Stop::End { prompt.continuation } else { retry });
    }
    let message = match stop {
        Stop::Error { number, .. } => {
            runtime.errors.give_up(if number == code::SYNTAX { 0 } else { number }, line.unwrap_or(DIRECT_LINE));
            Line::new(runtime.rules.message(number))
        }
        Stop::Fatal => runtime.errors.cause,
        Stop::Break | Stop::Interrupted | Stop::EndOfInput => Line::new(runtime.rules.stop),
        Stop::End | Stop::Enter(_) | Stop::OutputFailed(_) => Line::default(),
    };
    runtime.console.prepare_for_keys();
    if stop == Stop::Interrupted {
        runtime.show(Item::Text(b"^C"))?;
    }
    if crate::output::routines::position(runtime)? > 1 {
        runtime.show(Item::LineEnd)?;
    }
    if !message.is_empty() {
        let place = line.map(|line| Line::joined(&[runtime.rules.before_line, &Line::decimal(line)]));
        runtime.show(Item::Text(&Line::joined(&[&message, &place.unwrap_or_default()])))?;
        runtime.show(Item::LineEnd)?;
    }
    Ok(line.filter(|_| stop == Stop::error(code::SYNTAX)))
}

pub mod routines {
    use core::convert::Infallible;

    use abi::prompt::{RETURN_LINE, pause};

    use super::modules::{Place, enter, entry_of_line};
    use super::orders::consult;
    use super::*;
    use crate::errors::routines::{resume, resume_next, run_off_end};

    fn leaving(action: impl FnOnce() -> Result<Infallible>) -> Stop {
        let Err(stop) = action();
        stop
    }

    pub fn arrive(runtime: &mut Runtime, channel: i64) -> Result<i64> {
        let prompt = &mut runtime.prompt;
        if prompt.channel.is_none() {
            // SAFETY: the prompt has left this socket open for its child, which never closes it.
            prompt.channel = Some(Channel(unsafe { BorrowedFd::borrow_raw(channel as i32) }));
            prompt.pause = Some(super::pause);
            runtime.console.keyboard.spares_input = true;
            signal::catch(Signal::INT, on_interrupt);
            set_parent_process_death_signal(Some(Signal::TERM))?;
        }
        if core::mem::take(&mut runtime.prompt.is_calling) {
            runtime.prompt.gosubs.push(entry_of_line(runtime, RETURN_LINE)?)?;
            program::set_gosub_stack(runtime.program, &runtime.prompt.gosubs);
        }
        runtime.prompt.destination.map_or(Err(Stop::End), |entry| Ok(entry.0.into()))
    }

    pub fn go_to_line(runtime: &mut Runtime, line: i64) -> Stop {
        leaving(|| orders::go_to_line(runtime, line))
    }

    pub fn gosub_line(runtime: &mut Runtime, line: i64, back: i64) -> Stop {
        runtime.prompt.way_back = Some(Entry(back as u32));
        let stop = go_to_line(runtime, line);
        runtime.prompt.is_calling = matches!(stop, Stop::Enter(_));
        stop
    }

    pub fn return_to_direct(runtime: &mut Runtime) -> Stop {
        let Some(back) = runtime.prompt.way_back.take() else { return Stop::End };
        leaving(|| enter(runtime, Part::Direct, Place::Entry(back)))
    }

    pub fn return_to_program(runtime: &mut Runtime) -> Stop {
        let gosubs = &mut runtime.prompt.gosubs;
        let Some(&back) = gosubs.last() else { return Stop::error(code::RETURN_WITHOUT_GOSUB) };
        gosubs.truncate(gosubs.len() - 1);
        leaving(|| enter(runtime, Part::Program, Place::Entry(back)))
    }

    pub fn trap_at_line(runtime: &mut Runtime, line: i64) -> Result {
        runtime.prompt.handler_line = line as u16;
        Ok(())
    }

    pub fn go_to_handler(runtime: &mut Runtime) -> Stop {
        let line = runtime.prompt.handler_line;
        runtime.prompt.failed_in = Some(runtime.prompt.in_place);
        match runtime.prompt.in_place {
            Part::Program => leaving(|| enter(runtime, Part::Program, Place::Line(line))),
            Part::Direct => go_to_line(runtime, line.into()),
        }
    }

    pub fn resume_anywhere(runtime: &mut Runtime, next: i64) -> Stop {
        leaving(|| {
            let entry = if next != 0 { resume_next(runtime) } else { resume(runtime) }?;
            let part = runtime.prompt.failed_in.take().ok_or(Stop::End)?;
            enter(runtime, part, Place::Entry(Entry(entry as u32)))
        })
    }

    pub fn continue_run(runtime: &mut Runtime) -> Stop {
        match runtime.prompt.continuation.filter(|_| runtime.prompt.in_place == Part::Direct) {
            Some(entry) => leaving(|| enter(runtime, Part::Program, Place::Entry(entry))),
            None => Stop::error(code::CANNOT_CONTINUE),
        }
    }

    pub fn pause(runtime: &mut Runtime, reason: i64, onward: i64) -> Stop {
        runtime.prompt.onward = Some(Entry(onward as u32));
        match reason {
            pause::STOP => Stop::Break,
            pause::END => {
                runtime.errors.stop_handling();
                runtime.close(runtime.close_files).err().unwrap_or(Stop::End)
            }
            _ if runtime.prompt.in_place == Part::Program => run_off_end(runtime),
            _ => Stop::End,
        }
    }

    pub fn take_break(runtime: &mut Runtime, onward: i64) -> Result {
        if signal::wants_break() {
            runtime.prompt.onward = Some(Entry(onward as u32));
            return Err(Stop::Interrupted);
        }
        Ok(())
    }

    pub fn forget_variables(runtime: &mut Runtime) -> Result {
        runtime.prompt.store = Store::default();
        forget_run(runtime);
        Ok(())
    }

    pub fn refuse_other_arrays(runtime: &mut Runtime) -> Result {
        if runtime.prompt.store.has_arrays() { fail(code::DUPLICATE_DEFINITION) } else { Ok(()) }
    }

    pub fn prompt_command(runtime: &mut Runtime, statement: &[u8], name: &[u8]) -> Result {
        consult(runtime, Report::Command, &[statement.len() as i64], &[statement, name])
    }

    pub fn run_at_prompt(runtime: &mut Runtime, name: Line, keep_files: i64) -> Stop {
        let is_direct = runtime.prompt.in_place == Part::Direct;
        leaving(|| {
            consult(runtime, Report::Run, &[keep_files, is_direct.into()], &[&name]).and_then(|()| fail(code::INTERNAL))
        })
    }

    pub fn chain_at_prompt(runtime: &mut Runtime, name: Line, line: i64, options: i64, from: i64, to: i64) -> Stop {
        let numbers = [line, options, from, to];
        leaving(|| consult(runtime, Report::Chain, &numbers, &[&name]).and_then(|()| fail(code::INTERNAL)))
    }
}
