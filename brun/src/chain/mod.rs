//! CHAIN and RUN: another program takes this one's place in the process.

#![allow(unsafe_code)]

mod by_name;
mod common;
mod compile;
mod parcel;
mod target;

use core::convert::Infallible;

use abi::{Entry, Program};
use by_name::Luggage;
pub use by_name::crosses;
use common::Common;
use compile::{Cache, Merge};
use rustix::io::Errno;
use target::{Needs, Target, find_compiled, find_linked};

use crate::ending::{self, Ending};
use crate::errors::{Result, Stop, code, fail};
use crate::files::names::names;
use crate::files::path::Path;
use crate::line::Line;
use crate::loader::{Refusal, Successor};
use crate::program::{has_option, items};
use crate::runtime::Runtime;
use crate::sandbox;
use crate::sys::List;

/// What lasts from one program to the next.
#[derive(Default)]
pub struct Chain {
    has_begun: bool,
    /// The names and paths of the files that the first program was told about.
    companions: List<(Line, Line)>,
    luggage: Luggage,
    cache: Cache,
}

impl Chain {
    fn companion(&self, wanted: &[u8]) -> Option<Path> {
        Path::new(&self.companions.iter().find(|(name, _)| name[..] == *wanted)?.1).ok()
    }

    /// The `bascom` whose `run` has started this process.
    fn compiler(&self) -> Option<Path> {
        self.companion(b"BASCOM")
    }

    pub fn drop_luggage(&mut self) {
        self.luggage = Luggage::default();
    }
}

/// Only a missing file can be trapped. The other messages name no line, as in the original.
fn refuse(runtime: &mut Runtime, refusal: Refusal) -> Stop {
    let stop = match refusal {
        Refusal::NotFound => return Errno::NOENT.into(),
        Refusal::BadFormat => runtime.errors.fatal(&[b"Bad load format"]),
        Refusal::WrongBrun => runtime.errors.fatal(&[b"The next program needs a newer BRUN.COM: link this one again"]),
        Refusal::Outdated => runtime.errors.fatal(&[b"The next program is from an older l80: link it again"]),
        Refusal::Forbidden => runtime.errors.fatal(&[b"The next program lies where no code may run (a noexec mount)"]),
        Refusal::NoMemory => runtime.errors.fatal(&[b"Out of memory for the next program"]),
    };
    ending::finish(runtime, Ending::Stopped(stop), None)
}

/// Replaces the program, and lets `arrive` fill in its variables and say where it starts. There is no way back.
fn replace(
    runtime: &mut Runtime,
    Target { program: successor, file }: Target<Successor>,
    arrive: impl FnOnce(&mut Runtime) -> Result<Entry>,
) -> Result<Infallible> {
    runtime.files.move_records_to_host()?;
    runtime.forget_progress();
    runtime.errors.forget_last();
    runtime.is_tracing = false;
    names(runtime).disks.program = Some(file);
    let (old_dialect, old_frame_size) = (runtime.program.dialect, runtime.program.frame_size);
    // SAFETY: the routine never returns to the old program, and what the runtime keeps of it has been copied.
    if let Err(refusal) = unsafe { successor.replace_program() } {
        refuse(runtime, refusal);
    }
    match runtime.succeed_program(old_dialect, old_frame_size).and_then(|()| arrive(runtime)) {
        Ok(entry) => Err(Stop::Enter(entry)),
        Err(stop) => ending::finish(runtime, Ending::Stopped(stop), None),
    }
}

fn chain_linked(runtime: &mut Runtime, name: &[u8]) -> Result<Infallible> {
    if has_option(runtime.program, Program::STAND_ALONE) {
        return run_linked(runtime, name);
    }
    let Target { program: path, file } = find_linked(runtime, name)?;
    let program = Successor::open(path.as_c_str()).map_err(|refusal| refuse(runtime, refusal))?;
    let common = Common::save(runtime)?;
    replace(runtime, Target { program, file }, |runtime| common.restore(runtime).and(Ok(runtime.program.start)))
}

fn run_linked(runtime: &mut Runtime, name: &[u8]) -> Result<Infallible> {
    let Target { program: path, file } = find_linked(runtime, name)?;
    runtime.close(runtime.close_files)?;
    let refusal = match Successor::open(path.as_c_str()) {
        Ok(program) => {
            runtime.reset_devices();
            runtime.machine = Default::default();
            return replace(runtime, Target { program, file }, |runtime| Ok(runtime.program.start));
        }
        Err(refusal) => refusal,
    };
    sandbox::forbid()?;
    ending::close_everything(runtime)?;
    runtime.finish_guard(true);
    runtime.invocation.hand_over(path.as_c_str(), runtime.console.keyboard.ahead());
    Err(refuse(runtime, refusal))
}

fn entry_of_line(program: &Program, line: Option<u16>) -> Result<Entry> {
    let Some(line) = line else { return Ok(program.start) };
    let found = items(&program.lines).iter().find(|known| known.line == line);
    found.map_or(fail(code::UNDEFINED_LINE), |known| Ok(known.entry))
}

pub mod routines {
    use abi::routines::ABSENT;
    use abi::routines::chain_option::MERGE;

    use super::*;
    use crate::files::routines::naming;

    /// Names the target if `action` fails while the old program is still there.
    fn leaving_for(
        runtime: &mut Runtime,
        name: &Line,
        action: impl FnOnce(&mut Runtime) -> Result<Infallible>,
    ) -> Stop {
        let Err(stop) = action(runtime);
        if let Stop::Error { .. } = stop {
            runtime.errors.cause = *name;
        }
        stop
    }

    pub fn chain(runtime: &mut Runtime, name: Line) -> Stop {
        leaving_for(runtime, &name, |runtime| chain_linked(runtime, &name))
    }

    pub fn run_program(runtime: &mut Runtime, name: Line) -> Stop {
        leaving_for(runtime, &name, |runtime| run_linked(runtime, &name))
    }

    pub fn chain_source(runtime: &mut Runtime, name: Line, line: i64, options: i64, from: i64, to: i64) -> Stop {
        let given = |number| (number != ABSENT).then_some(number as u16);
        let merge = (options & MERGE != 0).then_some(Merge { delete: given(from).zip(given(to)) });
        leaving_for(runtime, &name, |runtime| {
            let mut luggage = Luggage::pack(runtime, &runtime.chain.luggage, options)?;
            let needs = Needs { takes_variables: !luggage.is_empty(), line: given(line), merge };
            let successor = find_compiled(runtime, &name, needs)?;
            replace(runtime, successor, |runtime| {
                luggage.unpack(runtime)?;
                runtime.chain.luggage = luggage;
                entry_of_line(runtime.program, given(line))
            })
        })
    }

    pub fn require_source(runtime: &mut Runtime, name: &[u8]) -> Result {
        naming(runtime, name, |runtime| target::require_source(runtime, name))
    }

    pub fn run_source(runtime: &mut Runtime, name: Line, keep_files: i64) -> Stop {
        leaving_for(runtime, &name, |runtime| {
            let successor = find_compiled(runtime, &name, Needs::default())?;
            if keep_files == 0 {
                runtime.close(runtime.close_files)?;
            }
            runtime.chain.drop_luggage();
            replace(runtime, successor, |runtime| Ok(runtime.program.start))
        })
    }
}
