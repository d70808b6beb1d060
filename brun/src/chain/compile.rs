//! Targets that exist only as text. The installed `bascom` compiles them into memory, each text once.

use core::ffi::CStr;
use core::hash::Hasher;

use interface::{Arithmetic, Dialect, Program};
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::{Access, MemfdFlags, OFlags, SeekFrom, access, memfd_create, seek};
use rustix::io::Errno;

use crate::errors::{Result, code, fail};
use crate::files::path::Path;
use crate::line::Line;
use crate::program::{has_option, items};
use crate::runtime::Runtime;
use crate::sandbox;
use crate::sys::{self, List};

/// Each holds a file open.
const MOST_KEPT: usize = 64;
/// Longer than any program that `bascom` takes.
const LONGEST_SOURCE: usize = 256 << 20;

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
    let mut words = Line::new(b"compile-target\0--dialect\0");
    words.extend(if program.dialect == Dialect::Gw { b"gw\0" } else { b"mbasic\0" });
    let switches: [(bool, &[u8]); 5] = [
        (program.arithmetic == Arithmetic::Ieee, b"--ieee\0"),
        (has_option(program, Program::EXPLAIN_ERRORS), b"--explain-errors\0"),
        (runtime.pace.is_on, b"--pace\0"),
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

fn fingerprint(options: &[u8], base: &[u8], source: &Path) -> Result<u64> {
    #[expect(deprecated, reason = "its successor is only in `std`")]
    let mut hasher = core::hash::SipHasher::new();
    for part in [options, base, source.as_bytes()] {
        hasher.write_usize(part.len());
        hasher.write(part);
    }
    let (file, mut text) = (source.open(OFlags::RDONLY)?, List::default());
    while text.read_from(file.as_fd(), 64 << 10)? > 0 {
        if text.len() > LONGEST_SOURCE {
            return fail(code::OUT_OF_MEMORY);
        }
    }
    hasher.write(&text);
    Ok(hasher.finish())
}

/// The `bascom` that started this run, or else, outside the sandbox, one on the `PATH`.
fn find_compiler(runtime: &Runtime) -> Option<Path> {
    let folders = runtime.invocation.variable(b"PATH").unwrap_or_default().split(|&byte| byte == b':');
    let folders = folders.filter(|folder| !folder.is_empty() && !sandbox::is_on());
    let candidates = folders.filter_map(|folder| Path::new(folder).ok()?.join(b"bascom").ok());
    let is_program = |path: &Path| path.is_file() && access(path.as_c_str(), Access::EXEC_OK).is_ok();
    runtime.chain.companion(b"BASCOM").into_iter().chain(candidates).find(is_program)
}

fn run_compiler(runtime: &mut Runtime, options: &[u8], mut base: &[u8], source: &Path) -> Result<OwnedFd> {
    let missing =
        |runtime: &mut Runtime| runtime.errors.fatal(&[b"No bascom on the PATH to compile ", source.as_bytes()]);
    let compiler = find_compiler(runtime).ok_or_else(|| missing(runtime))?;
    let (input, output) = (memfd_create(c"text", MemfdFlags::CLOEXEC)?, memfd_create(c"program", MemfdFlags::CLOEXEC)?);
    sys::write_all(input.as_fd(), &mut base)?;
    seek(&input, SeekFrom::Start(0))?;

    let words = options.split_inclusive(|&byte| byte == 0).filter_map(|word| CStr::from_bytes_with_nul(word).ok());
    let arguments = [compiler.as_c_str()].into_iter().chain(words).chain([source.as_c_str()]);
    runtime.console.display.flush()?;
    match runtime.invocation.run(arguments, input.as_fd(), output.as_fd()) {
        Ok(Some(0)) => Ok(output),
        Ok(status) => fail(status.unwrap_or(code::INTERNAL)),
        Err(Errno::NOEXEC) => Err(missing(runtime)),
        Err(reason) => Err(reason.into()),
    }
}

/// The path of a linked program made from `source`.
pub fn compile(runtime: &mut Runtime, source: &Path, merge: Option<Merge>) -> Result<Path> {
    let options = options(runtime, merge);
    let base = if merge.is_some() { items(&runtime.program.source) } else { &[] };
    let key = fingerprint(&options, base, source)?;
    if let Some((_, program)) = runtime.chain.cache.programs.iter().find(|(known, _)| *known == key) {
        return Path::of_descriptor(program);
    }
    let program = run_compiler(runtime, &options, base, source)?;
    let (path, programs) = (Path::of_descriptor(&program), &mut runtime.chain.cache.programs);
    if programs.len() == MOST_KEPT {
        programs.rotate_left(1);
        programs.truncate(MOST_KEPT - 1);
    }
    programs.push((key, program)).and(path)
}
