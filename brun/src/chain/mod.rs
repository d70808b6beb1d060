//! CHAIN and RUN: another program takes this one's place in the process.

#![allow(unsafe_code)]

mod by_name;
mod common;
mod compile;
mod parcel;

use core::convert::Infallible;

use by_name::Luggage;
pub use by_name::crosses;
use common::Common;
use compile::{Cache, Merge};
use interface::{Entry, Program};
use rustix::io::Errno;

use crate::ending::{self, Ending};
use crate::errors::{Result, Stop, code, fail};
use crate::files::name::{Name, home};
use crate::files::path::Path;
use crate::line::Line;
use crate::loader::{self, Refusal, Successor};
use crate::program::{has_option, items};
use crate::runtime::Runtime;
use crate::sandbox;
use crate::sys::List;

/// What lasts from one program to the next.
#[derive(Default)]
pub struct Chain {
    /// The folder of the first program.
    home: List<u8>,
    /// The names and paths of the programs that the first one was told about.
    companions: List<(Line, Line)>,
    luggage: Luggage,
    cache: Cache,
}

impl Chain {
    pub fn first_home(&self) -> Option<&[u8]> {
        Some(&self.home[..]).filter(|home| !home.is_empty())
    }

    fn companion(&self, file_name: &[u8]) -> Option<Path> {
        Path::new(&self.companions.iter().find(|(name, _)| name.eq_ignore_ascii_case(file_name))?.1).ok()
    }

    pub fn drop_luggage(&mut self) {
        self.luggage = Luggage::default();
    }
}

/// Copies what only the first program's file says, before that file goes.
fn remember_first_program(runtime: &mut Runtime) -> Result {
    if runtime.chain.home.is_empty() {
        let home = home(runtime);
        runtime.chain.home.extend(home.as_ref().map_or(b".", Path::as_bytes))?;
        for companion in items(&loader::header().companions) {
            runtime.chain.companions.push((Line::new(items(&companion.name)), Line::new(items(&companion.path))))?;
        }
    }
    Ok(())
}

/// In the sandbox, an executable on the disk is never taken: it could hold any code.
fn find_program(runtime: &Runtime, name: &Name) -> Result<Option<Path>> {
    match runtime.chain.companion(&name.file_name()) {
        None if !sandbox::is_on() => name.find(runtime),
        companion => Ok(companion),
    }
}

fn find_linked(runtime: &mut Runtime, name: &[u8]) -> Result<Path> {
    remember_first_program(runtime)?;
    let name = Name::parse(runtime, name)?;
    if let Some(path) = find_program(runtime, &name.clone().or_extension(b"COM"))? {
        return Ok(path);
    }
    sandbox::forbid()?;
    // An executable needs no extension on Linux.
    let is_executable = |path: &Path| path.status().is_some_and(|status| status.st_mode & 0o111 != 0);
    Ok(name.find(runtime)?.filter(is_executable).ok_or(Errno::NOENT)?)
}

/// The program for a BASIC file: one that was built with this one, an up-to-date one beside the file, or a new one.
fn find_compiled(runtime: &mut Runtime, name: &[u8], merge: Option<Merge>) -> Result<Successor> {
    remember_first_program(runtime)?;
    runtime.files.flush();
    let name = Name::parse(runtime, name)?.or_extension(b"BAS");
    let source = name.find(runtime)?;
    let is_plain = name.extension.is_some_and(|extension| extension.eq_ignore_ascii_case(b"BAS"));
    if merge.is_none() && is_plain {
        let changed = |path: &Path| path.status().map(|status| (status.st_mtime, status.st_mtime_nsec));
        let built = find_program(runtime, &Name { extension: Some(Line::new(b"COM")), ..name })?;
        let built = built.filter(|built| changed(built) >= source.as_ref().and_then(changed));
        if let Some(successor) = built.and_then(|built| Successor::open(built.as_c_str()).ok()) {
            return Ok(successor);
        }
    }
    let compiled = compile::compile(runtime, &source.ok_or(Errno::NOENT)?, merge)?;
    Successor::open(compiled.as_c_str()).map_err(|refusal| refuse(runtime, refusal))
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
    successor: Successor,
    arrive: impl FnOnce(&mut Runtime) -> Result<Entry>,
) -> Result<Infallible> {
    runtime.files.move_records_to_host()?;
    runtime.forget_progress();
    runtime.errors.forget_last();
    runtime.is_tracing = false;
    let old_frame_size = runtime.program.frame_size;
    // SAFETY: the routine never returns to the old program, and what the runtime keeps of it has been copied.
    if let Err(refusal) = unsafe { successor.replace_program() } {
        refuse(runtime, refusal);
    }
    runtime.program = loader::program();
    match runtime.adopt_program(old_frame_size).and_then(|()| arrive(runtime)) {
        Ok(entry) => Err(Stop::Enter(entry)),
        Err(stop) => ending::finish(runtime, Ending::Stopped(stop), None),
    }
}

fn chain_linked(runtime: &mut Runtime, name: &[u8]) -> Result<Infallible> {
    if has_option(runtime.program, Program::STAND_ALONE) {
        return run_linked(runtime, name);
    }
    let successor =
        Successor::open(find_linked(runtime, name)?.as_c_str()).map_err(|refusal| refuse(runtime, refusal))?;
    let common = Common::save(runtime)?;
    replace(runtime, successor, |runtime| common.restore(runtime).and(Ok(runtime.program.start)))
}

fn run_linked(runtime: &mut Runtime, name: &[u8]) -> Result<Infallible> {
    let path = find_linked(runtime, name)?;
    runtime.close(runtime.close_files)?;
    if let Ok(successor) = Successor::open(path.as_c_str()) {
        runtime.reset_devices();
        runtime.machine = Default::default();
        return replace(runtime, successor, |runtime| Ok(runtime.program.start));
    }
    sandbox::forbid()?;
    ending::close_everything(runtime)?;
    runtime.invocation.hand_over(path.as_c_str());
    Err(refuse(runtime, Successor::open(path.as_c_str()).err().unwrap_or(Refusal::BadFormat)))
}

fn entry_of_line(program: &Program, line: Option<u16>) -> Result<Entry> {
    let Some(line) = line else { return Ok(program.start) };
    let found = items(&program.lines).iter().find(|known| known.line == line);
    found.map_or(fail(code::UNDEFINED_LINE), |known| Ok(known.entry))
}

pub mod routines {
    use interface::routines::ABSENT;
    use interface::routines::chain_option::MERGE;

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
            let successor = find_compiled(runtime, &name, merge)?;
            let mut luggage = Luggage::pack(runtime, &runtime.chain.luggage, options)?;
            replace(runtime, successor, |runtime| {
                luggage.unpack(runtime)?;
                runtime.chain.luggage = luggage;
                entry_of_line(runtime.program, given(line))
            })
        })
    }

    pub fn require_source(runtime: &mut Runtime, name: &[u8]) -> Result {
        naming(runtime, name, |runtime| {
            let found = Name::parse(runtime, name)?.or_extension(b"BAS").find(runtime)?;
            Ok(found.map(drop).ok_or(Errno::NOENT)?)
        })
    }

    pub fn run_source(runtime: &mut Runtime, name: Line, keep_files: i64) -> Stop {
        leaving_for(runtime, &name, |runtime| {
            let successor = find_compiled(runtime, &name, None)?;
            if keep_files == 0 {
                runtime.close(runtime.close_files)?;
            }
            runtime.chain.drop_luggage();
            replace(runtime, successor, |runtime| Ok(runtime.program.start))
        })
    }
}
