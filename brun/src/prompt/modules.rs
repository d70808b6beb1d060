//! The program and the direct statement are two linked modules, which take turns in the one place for a program.

#![allow(unsafe_code)]

use core::convert::Infallible;

use abi::Entry;
use abi::prompt::{Part, TRAP_LINE};
use rustix::fd::OwnedFd;

use super::store::Store;
use crate::errors::routines::on_error;
use crate::errors::{Result, Stop, code, fail};
use crate::files::path::Path;
use crate::loader::Successor;
use crate::program::{self, items};
use crate::runtime::Runtime;
use crate::sys::process::exit;
use crate::sys::signal::{self, Signal};
use crate::{ending, sys};

/// Where in a module control goes.
#[derive(Clone, Copy)]
pub enum Place {
    Line(u16),
    Entry(Entry),
}

pub fn hold(module: &[u8]) -> Result<OwnedFd> {
    Ok(sys::file_holding(c"module", module)?)
}

pub fn entry_of_line(runtime: &Runtime, line: u16) -> Result<Entry> {
    let lines = items(&runtime.program.lines);
    lines.binary_search_by_key(&line, |known| known.line).map_or(fail(code::UNDEFINED_LINE), |at| Ok(lines[at].entry))
}

/// Saves what the module in place holds, after which it cannot run on.
pub fn retire(runtime: &mut Runtime) -> Result {
    if core::mem::replace(&mut runtime.prompt.is_spent, true) {
        return Ok(());
    }
    if runtime.prompt.in_place == Part::Program {
        runtime.prompt.gosubs.clear();
        runtime.prompt.gosubs.extend(program::gosub_stack(runtime.program))?;
    }
    Store::save(runtime)
}

/// A module that comes anew is entered at its start, where it sets up the runtime and then asks where to go.
pub fn enter(runtime: &mut Runtime, part: Part, place: Place) -> Result<Infallible> {
    let is_there = runtime.prompt.in_place == part && !runtime.prompt.is_spent;
    if !is_there {
        retire(runtime)?;
        replace(runtime, part)?;
    }
    let entry = match place {
        Place::Line(line) => entry_of_line(runtime, line)?,
        Place::Entry(entry) => entry,
    };
    runtime.prompt.destination = Some(entry);
    Err(Stop::Enter(if is_there { entry } else { runtime.program.start }))
}

fn replace(runtime: &mut Runtime, part: Part) -> Result {
    let file = if part == Part::Program { &runtime.prompt.program } else { &runtime.prompt.direct };
    let path = Path::of_descriptor(file.as_ref().ok_or(Stop::End)?)?;
    let successor = Successor::open(path.as_c_str()).or(fail(code::INTERNAL))?;
    let (old_dialect, old_frame_size) = (runtime.program.dialect, runtime.program.frame_size);
    // SAFETY: the routine never returns to the old module, and what the runtime keeps of it has been copied.
    if unsafe { successor.replace_program() }.is_err() {
        ending::die(Signal::ABORT);
    }
    if runtime.succeed_program(old_dialect, old_frame_size).is_err() {
        exit(1);
    }
    runtime.memory.reset_guest_heap();
    program::set_attention(signal::wants_break());
    // A direct statement has the stack too, as its loops must count as being at the same depth.
    program::set_gosub_stack(runtime.program, &runtime.prompt.gosubs);
    (runtime.prompt.in_place, runtime.prompt.is_spent) = (part, false);
    if runtime.errors.has_trap() {
        on_error(runtime, entry_of_line(runtime, TRAP_LINE)?.0.into())?;
    }
    Store::load(runtime)
}
