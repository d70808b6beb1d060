//! Targets that exist only as text. The installed `bascom` compiles them into memory, each text once.

use core::ffi::CStr;

use abi::program::text_hash;
use abi::{Arithmetic, Program};
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::{Access, access};
use rustix::io::Errno;

use super::target::Source;
use crate::errors::{Result, code, fail};
use crate::files::path::Path;
use crate::line::Line;
use crate::program::{has_option, items};
use crate::runtime::Runtime;
use crate::sandbox;
use crate::sys::{self, List};

/// Each holds a file open.
const MOST_KEPT: usize = 64;

/// What a `CHAIN MERGE` does to the running program's text.
#[derive(Clone, Copy)]
pub struct Merge {
    pub delete: Option<(u16, u16)>,
}

#[derive(Default)]
pub struct Cache {
    /// By a hash of all that went into them, the latest last.
    programs: List<(u64, OwnedFd)>,
}

/// The compiler's arguments, each with a zero byte after it.
fn options(runtime: &Runtime, merge: Option<Merge>) -> Line {
    let program = runtime.program;
    let option: &[u8] = if has_option(program, Program::NAMED_DIALECT) { b"--dialect=" } else { b"--caller=" };
    let mut words = Line::joined(&[b"compile-target\0", option, program.dialect.name().as_bytes(), b"\0"]);
    let switches: [(bool, &[u8]); 9] = [
        (program.arithmetic == Arithmetic::Ieee, b"--ieee\0"),
        (!has_option(program, Program::CHECKED), b"--unchecked\0"),
        (has_option(program, Program::CRUNCHED), b"--crunched\0"),
        (has_option(program, Program::NEXT_BY_VARIABLE), b"--next-by-variable\0"),
        (has_option(program, Program::DOUBLE_FUNCTIONS), b"--double-functions\0"),
        (has_option(program, Program::EXPLAIN_ERRORS), b"--explain-errors\0"),
        (has_option(program, Program::PACED), b"--pace\0"),
        (sandbox::is_on(), b"--sandbox\0"),
        (merge.is_some(), b"--merge\0"),
    ];
    switches.iter().filter(|(is_on, _)| *is_on).for_each(|(_, switch)| words.extend(switch));
    if let Some(Merge { delete: Some((from, to)) }) = merge {
        words.extend(&Line::joined(&[b"--delete\0", &Line::decimal(from), b"-", &Line::decimal(to), b"\0"]));
    }
    words.extend(b"--\0");
    words
}

/// The `bascom` that started this run, or else, outside the sandbox, one on the `PATH`.
fn find_compiler(runtime: &Runtime) -> Option<Path> {
    let folders = runtime.invocation.variable(b"PATH").unwrap_or_default().split(|&byte| byte == b':');
    let folders = folders.filter(|folder| !folder.is_empty() && !sandbox::is_on());
    let candidates = folders.filter_map(|folder| Path::new(folder).ok()?.join(b"bascom").ok());
    let is_program = |path: &Path| path.is_file() && access(path.as_c_str(), Access::EXEC_OK).is_ok();
    runtime.chain.compiler().into_iter().chain(candidates).find(is_program)
}

fn run_compiler(runtime: &mut Runtime, options: &[u8], base: &[u8], source: &Path) -> Result<OwnedFd> {
    let missing =
        |runtime: &mut Runtime| runtime.errors.fatal(&[b"No bascom on the PATH to compile ", source.as_bytes()]);
    let compiler = find_compiler(runtime).ok_or_else(|| missing(runtime))?;
    let (input, output) = (sys::file_holding(c"text", base)?, sys::file_holding(c"program", b"")?);

    let words = options.split_inclusive(|&byte| byte == 0).filter_map(|word| CStr::from_bytes_with_nul(word).ok());
    let arguments = [compiler.as_c_str()].into_iter().chain(words).chain([source.as_c_str()]);
    runtime.console.display.flush()?;
    match runtime.invocation.run(arguments, input.as_fd(), output.as_fd()) {
        Ok(Some(0)) => Ok(output),
        Ok(Some(code::REFUSED_TO_COMPILE)) => {
            Err(runtime.errors.fatal(&[source.as_bytes(), b" cannot be run. Stopped"]))
        }
        Ok(status) => fail(status.unwrap_or(code::INTERNAL)),
        Err(Errno::NOEXEC) => Err(missing(runtime)),
        Err(reason) => Err(reason.into()),
    }
}

/// The path of a linked program made from `source`.
pub fn compile(runtime: &mut Runtime, source: &Source, merge: Option<Merge>) -> Result<Path> {
    let options = options(runtime, merge);
    let base = if merge.is_some() { items(&runtime.program.source) } else { &[] };
    let key = text_hash(&[&options[..], &source.file.path, &source.hash.to_le_bytes(), base].concat());
    if let Some((_, program)) = runtime.chain.cache.programs.iter().find(|(known, _)| *known == key) {
        return Path::of_descriptor(program);
    }
    let program = run_compiler(runtime, &options, base, &Path::new(&source.file.path)?)?;
    let (path, programs) = (Path::of_descriptor(&program), &mut runtime.chain.cache.programs);
    if programs.len() == MOST_KEPT {
        programs.rotate_left(1);
        programs.truncate(MOST_KEPT - 1);
    }
    programs.push((key, program)).and(path)
}
