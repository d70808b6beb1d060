//! Finds the program that a CHAIN or a RUN names.
//!
//! Where there is a source, the program is made of its present text with this run's options. A finished one stands in
//! only if it says that it was.

use core::hash::Hasher;

use abi::Program;
use abi::program::text_hasher;
use disk::{Located, Name, Role};
use rustix::fs::OFlags;
use rustix::io::{Errno, read};

use super::compile::{Merge, compile};
use super::refuse;
use crate::errors::{Result, Stop, code, fail};
use crate::files::names::{self, Intent};
use crate::files::path::Path;
use crate::line::Line;
use crate::loader::{self, Successor};
use crate::program::{has_option, items};
use crate::runtime::Runtime;
use crate::sandbox;
use crate::sys::persist;

/// Longer than any program that `bascom` takes.
const LONGEST_SOURCE: usize = 256 << 20;

/// What an interpreter's statement asks of the next program.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub takes_variables: bool,
    pub line: Option<u16>,
    pub merge: Option<Merge>,
}

/// A program's text on the disk.
pub struct Source {
    pub file: Located,
    pub hash: u64,
}

/// Copies what only the first program's file says, before that file goes.
fn remember_companions(runtime: &mut Runtime) -> Result {
    if !core::mem::replace(&mut runtime.chain.has_begun, true) {
        for companion in items(&loader::header().companions) {
            runtime.chain.companions.push((Line::new(items(&companion.name)), Line::new(items(&companion.path))))?;
        }
    }
    Ok(())
}

fn target_name(runtime: &mut Runtime, text: &[u8]) -> Result<Name> {
    remember_companions(runtime)?;
    runtime.files.flush();
    names::file_name(runtime, text, code::BAD_FILE_MODE)
}

fn find_source(runtime: &mut Runtime, name: &Name) -> Result<Option<Source>> {
    let file = names::locate(runtime, name, Role::Program)?;
    if !file.exists() {
        return Ok(None);
    }
    let opened = names::claim(runtime, &file, Intent::Read)?.open(OFlags::RDONLY)?;
    let (mut hasher, mut chunk, mut length) = (text_hasher(), [0; 16 << 10], 0);
    while let count @ 1.. = persist(|| read(&opened, &mut chunk))? {
        hasher.write(&chunk[..count]);
        length += count;
        if length > LONGEST_SOURCE {
            return fail(code::OUT_OF_MEMORY);
        }
    }
    Ok(Some(Source { file, hash: hasher.finish() }))
}

/// In the sandbox, an executable on the disk is never taken: it could hold any code.
fn find_executable(runtime: &mut Runtime, name: &Name) -> Result<Option<Located>> {
    Ok(Some(names::locate(runtime, name, Role::Program)?).filter(|file| file.exists() && !sandbox::is_on()))
}

/// What `bascom run` has compiled from this file.
fn companion_of(runtime: &Runtime, source: &Source) -> Option<Path> {
    let (device, inode) = source.file.entry?.identity;
    runtime.chain.companion(&Line::joined(&[&Line::decimal(device), b":", &Line::decimal(inode)]))
}

fn is_made_of(program: &Program, source: &Source) -> bool {
    program.text_hash == source.hash
}

/// Whether two programs compute alike, so that one can take the other's variables.
fn is_akin(running: &Program, next: &Program) -> bool {
    (running.dialect, running.arithmetic) == (next.dialect, next.arithmetic)
}

fn has_options_of(running: &Program, next: &Program) -> bool {
    is_akin(running, next) && (running.options ^ next.options) & Program::USERS_OPTIONS == 0
}

fn meets(successor: &Successor, program: &Program, needs: Needs) -> bool {
    (!needs.takes_variables || has_option(program, Program::TAKES_VARIABLES))
        && needs.line.is_none_or(|line| successor.has_line(program, line))
}

/// The program in a file, if `is_fit` says so.
fn open_if(path: &Path, is_fit: impl FnOnce(&Successor, &Program) -> bool) -> Option<Successor> {
    let successor = Successor::open(path.as_c_str()).ok()?;
    is_fit(&successor, &successor.program()?).then_some(successor)
}

/// The next program, and the file that its name has led to.
pub struct Target<T> {
    pub program: T,
    pub file: Located,
}

fn found_as<T>(file: &Located, program: T) -> Target<T> {
    Target { program, file: file.clone() }
}

/// For the compiler's dialect, whose statements name executables. Only `bascom run` goes back to their sources.
pub fn find_linked(runtime: &mut Runtime, text: &[u8]) -> Result<Target<Path>> {
    let (name, running) = (target_name(runtime, text)?, runtime.program);
    let executable = find_executable(runtime, &name.clone().or_extension(b"COM"))?;
    if runtime.chain.compiler().is_some()
        && let Some(source) = find_source(runtime, &name.with_extension(b"BAS"))?
    {
        let is_current =
            |path: &Path| open_if(path, |_, next| is_made_of(next, &source) && is_akin(running, next)).is_some();
        if let Some(path) = companion_of(runtime, &source).filter(is_current) {
            return Ok(found_as(&source.file, path));
        }
        let path = match compile(runtime, &source, None) {
            // Only its executable has them.
            Err(Stop::Error { number: code::NEEDS_ROUTINES, .. }) => {
                let advice = b" calls routines: build it first, or name it in the CHAIN by a literal. Stopped";
                let built = executable.and_then(|file| Path::new(&file.path).ok()).filter(is_current);
                built.ok_or_else(|| runtime.errors.fatal(&[&source.file.path, advice]))?
            }
            compiled => compiled?,
        };
        return Ok(found_as(&source.file, path));
    }
    sandbox::forbid()?;
    // An executable needs no extension on Linux.
    let file = match executable {
        Some(file) => file,
        None => {
            let is_executable = |file: &Located| Path::new(&file.path).is_ok_and(|path| path.is_executable());
            find_executable(runtime, &name)?.filter(is_executable).ok_or(Errno::NOENT)?
        }
    };
    Ok(found_as(&file, names::claim(runtime, &file, Intent::Read)?))
}

/// For an interpreter's dialect, whose statements name sources.
pub fn find_compiled(runtime: &mut Runtime, text: &[u8], needs: Needs) -> Result<Target<Successor>> {
    let (name, running) = (target_name(runtime, text)?.or_extension(b"BAS"), runtime.program);
    let find_built = |runtime: &mut Runtime| match needs.merge.is_none() && name.has_extension(b"BAS") {
        true => find_executable(runtime, &name.with_extension(b"COM")),
        false => Ok(None),
    };
    let Some(source) = find_source(runtime, &name)? else {
        let built = find_built(runtime)?.ok_or(Errno::NOENT)?;
        return shipped(runtime, &built, needs);
    };

    let is_fit = |successor: &Successor, next: &Program| {
        is_made_of(next, &source) && has_options_of(running, next) && meets(successor, next, needs)
    };
    let companion = companion_of(runtime, &source).filter(|_| needs.merge.is_none());
    let finished = match companion.and_then(|path| open_if(&path, is_fit)) {
        None => find_built(runtime)?.and_then(|file| {
            // The hash says nothing of included files, which may have changed since a build.
            let is_known = |next: &Program| !has_option(next, Program::INCLUDES_FILES);
            open_if(&Path::new(&file.path).ok()?, |successor, next| is_known(next) && is_fit(successor, next))
        }),
        companion => companion,
    };
    let successor = match finished {
        Some(successor) => successor,
        None => {
            let compiled = compile(runtime, &source, needs.merge)?;
            Successor::open(compiled.as_c_str()).map_err(|refusal| refuse(runtime, refusal))?
        }
    };
    Ok(found_as(&source.file, successor))
}

/// An executable whose source is not here.
fn shipped(runtime: &mut Runtime, file: &Located, needs: Needs) -> Result<Target<Successor>> {
    let (path, running) = (names::claim(runtime, file, Intent::Read)?, runtime.program);
    let successor = Successor::open(path.as_c_str()).or(Err(Errno::NOENT))?;
    let is_fit = |next: Program| {
        !needs.takes_variables || is_akin(running, &next) && has_option(&next, Program::TAKES_VARIABLES)
    };
    if !successor.program().is_some_and(is_fit) {
        let advice = b" has no source here, and was not built for this CHAIN: build the two together. Stopped";
        return Err(runtime.errors.fatal(&[&file.path, advice]));
    }
    Ok(found_as(file, successor))
}

pub fn require_source(runtime: &mut Runtime, text: &[u8]) -> Result {
    let name = names::file_name(runtime, text, code::BAD_FILE_MODE)?.or_extension(b"BAS");
    let file = names::locate(runtime, &name, Role::Program)?;
    names::claim(runtime, &file, Intent::Read).map(drop)
}
