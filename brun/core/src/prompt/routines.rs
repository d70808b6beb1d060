//! The routines that only modules for the `Ok` prompt call.

use core::convert::Infallible;

use abi::Entry;
use abi::prompt::{RETURN_LINE, Report, pause, purpose};
use platform::prelude::*;

use super::channel::Channel;
use super::modules::Place;
use super::store::Store;
use super::{Prompt, Slot};
use crate::console::Listener;
use crate::errors::{Grow, Result, Stop, code, fail};
use crate::files::names::Home;
use crate::run::Run;
use crate::statements::errors::{resume, resume_next, run_off_end};

/// What passing control between modules needs.
type Switching<'a> = (&'a mut Prompt, &'a mut Run);

fn leaving(left: Result<Infallible>) -> Stop {
    let Err(stop) = left;
    stop
}

pub fn arrive((prompt, run): Switching, channel: i64) -> Result<Entry> {
    if prompt.channel.is_none() {
        prompt.channel = Some(Channel(Os::channel_to_parent(channel as i32)?));
        run.devices.console.listener = Listener::ProgramAtPrompt;
        run.devices.console.keyboard.spares_input = true;
        run.files.names.home = Home::None;
        Os::make_control_c_a_break();
    }
    if core::mem::take(&mut prompt.is_calling) {
        prompt.gosubs.try_push(run.program.image.entry_of_line(RETURN_LINE)?)?;
        run.program.memory.set_gosub_stack(&prompt.gosubs);
    }
    prompt.destination.ok_or(Stop::End)
}

pub fn go_to_line((prompt, run): Switching, line: i64) -> Stop {
    prompt.go_to_line(run, line, purpose::GOTO)
}

pub fn gosub_line((prompt, run): Switching, line: i64, back: Entry) -> Stop {
    prompt.way_back = Some(back);
    let stop = prompt.go_to_line(run, line, purpose::GOTO);
    prompt.is_calling = matches!(stop, Stop::Enter(_));
    stop
}

pub fn return_to_direct((prompt, run): Switching) -> Stop {
    let Some(back) = prompt.way_back.take() else { return Stop::End };
    leaving(prompt.enter(run, Slot::Direct, Place::Entry(back)))
}

pub fn return_to_program((prompt, run): Switching) -> Stop {
    let Some(back) = prompt.gosubs.pop() else { return Stop::error(code::RETURN_WITHOUT_GOSUB) };
    prompt.go_on_at(run, back)
}

pub fn trap_at_line(prompt: &mut Prompt, line: i64) -> Result {
    prompt.handler_line = line as u16;
    Ok(())
}

pub fn go_to_handler((prompt, run): Switching) -> Stop {
    prompt.failed_in = Some(prompt.in_place);
    match prompt.in_place {
        Slot::Program => leaving(prompt.enter(run, Slot::Program, Place::Line(prompt.handler_line))),
        Slot::Direct => prompt.go_to_line(run, prompt.handler_line.into(), purpose::GOTO),
    }
}

pub fn resume_anywhere((prompt, run): Switching, next: i64) -> Stop {
    let resumed = if next != 0 { resume_next(&mut run.traps) } else { resume(&mut run.traps) };
    match resumed.map(|entry| (prompt.failed_in.take(), entry)) {
        Ok((Some(Slot::Program), entry)) => prompt.go_on_at(run, entry),
        Ok((Some(Slot::Direct), entry)) => leaving(prompt.enter(run, Slot::Direct, Place::Entry(entry))),
        Ok((None, _)) => Stop::End,
        Err(stop) => stop,
    }
}

pub fn continue_run((prompt, run): Switching) -> Stop {
    match prompt.continuation.filter(|_| prompt.in_place == Slot::Direct) {
        Some(entry) => prompt.go_on_at(run, entry),
        None => Stop::error(code::CANNOT_CONTINUE),
    }
}

pub fn pause((prompt, run): Switching, reason: i64, onward: Entry) -> Stop {
    if reason == pause::RUN {
        return prompt.run_from(run, onward.0.into());
    }
    if let Some(handover) = &mut prompt.handover {
        return handover.take(run, Entry((onward.0 as u16).into())).err().unwrap_or(Stop::End);
    }
    prompt.onward = Some(onward);
    match reason {
        pause::STOP => Stop::Break,
        pause::CONTROL_C => Stop::Interrupted,
        pause::END => {
            run.traps.stop_handling();
            run.files.channels.close_all().err().unwrap_or(Stop::End)
        }
        _ if prompt.in_place == Slot::Program => run_off_end(&mut run.traps),
        _ => Stop::End,
    }
}

pub fn take_break(prompt: &mut Prompt, onward: Entry) -> Result {
    if Os::wants_break() {
        prompt.onward = Some(onward);
        return Err(Stop::Interrupted);
    }
    Ok(())
}

pub fn forget_variables(prompt: &mut Prompt) -> Result {
    prompt.store = Store::default();
    prompt.forget_run();
    Ok(())
}

pub fn refuse_other_arrays(prompt: &mut Prompt) -> Result {
    if prompt.store.has_arrays() { fail(code::DUPLICATE_DEFINITION) } else { Ok(()) }
}

pub fn prompt_command((prompt, run): Switching, statement: &[u8], name: &[u8]) -> Result {
    prompt.consult(run, Report::Command, &[statement.len() as i64], &[statement, name])
}

pub fn run_at_prompt((prompt, run): Switching, name: &[u8], keep_files: i64) -> Stop {
    prompt.ask_to_leave(run, Report::Run, &[keep_files, (prompt.in_place == Slot::Direct).into()], name)
}

pub fn chain_at_prompt((prompt, run): Switching, name: &[u8], line: i64, options: i64, from: i64, to: i64) -> Stop {
    prompt.ask_to_leave(run, Report::Chain, &[line, options, from, to], name)
}
