//! What `bascom run` shows above the message of an untrapped error: the source line, the cause and the GOSUB chain.

use abi::Program;
use abi::program::Site;
use rustix::io::Errno;

use crate::files::{IS_UTF16, names, sharing};
use crate::gw::shell;
use crate::line::Line;
use crate::program::{gosub_stack, has_option, items};
use crate::runtime::Runtime;
use crate::sandbox;
use crate::sys::report;

const MOST_CALLERS: usize = 10;
const INDENT: &[u8] = b"  ";

const REASONS: [(Errno, &[u8]); 26] = [
    (sandbox::REFUSED, b"Refused by the sandbox"),
    (sharing::IN_USE, b"Locked under another file number, or by another process"),
    (sharing::NOT_LOCKED, b"No LOCK has exactly these records"),
    (names::DEVICE_OF_PC, b"A device of the PC, which needs --dialect gw"),
    (IS_UTF16, b"Is UTF-16, to which APPEND cannot add: save it as plain text"),
    (shell::NOT_UNDERSTOOD, b"The command does not take these names or switches"),
    (shell::COMMAND_FAILED, b"The command has failed, so its file is not written"),
    (Errno::NOEXEC, b"No such command, neither of DOS nor of this system"),
    (Errno::NOENT, b"No such file or directory"),
    (Errno::NOTDIR, b"Not a directory"),
    (Errno::ISDIR, b"Is a directory"),
    (Errno::EXIST, b"File exists"),
    (Errno::ACCESS, b"Permission denied"),
    (Errno::PERM, b"Operation not permitted"),
    (Errno::ROFS, b"Read-only file system"),
    (Errno::BADF, b"Not open for writing"),
    (Errno::NOSPC, b"No space left on device"),
    (Errno::DQUOT, b"Disk quota exceeded"),
    (Errno::FBIG, b"File too large"),
    (Errno::MFILE, b"Too many open files"),
    (Errno::NFILE, b"Too many open files in system"),
    (Errno::NAMETOOLONG, b"File name too long"),
    (Errno::LOOP, b"Too many levels of symbolic links"),
    (Errno::XDEV, b"Invalid cross-device link"),
    (Errno::TXTBSY, b"Text file busy"),
    (Errno::IO, b"Input/output error"),
];

pub type Explain = fn(&Runtime, Site, Option<Errno>);

pub fn explain(runtime: &Runtime, site: Site, reason: Option<Errno>) {
    let program = runtime.program;
    if !has_option(program, Program::EXPLAIN_ERRORS) {
        return;
    }
    show_source(program, site);
    let cause = &runtime.errors.cause;
    match reason {
        Some(reason) => report(&[INDENT, cause, if cause.is_empty() { b"" } else { b": " }, &describe(reason)]),
        None if !cause.is_empty() => report(&[INDENT, cause]),
        None => {}
    }
    let mut callers = callers(program, site);
    for caller in callers.by_ref().take(MOST_CALLERS) {
        report(&[INDENT, b"called by the GOSUB at line ", &Line::decimal(caller.line)]);
    }
    if let more @ 1.. = callers.count() {
        report(&[INDENT, b"and by ", &Line::decimal(more as u64), b" more"]);
    }
}

fn describe(reason: Errno) -> Line {
    match REASONS.iter().find(|(known, _)| *known == reason) {
        Some((_, text)) => Line::new(text),
        None => Line::joined(&[b"system error ", &Line::signed(reason.raw_os_error().into())]),
    }
}

fn show_source(program: &Program, site: Site) {
    let Some((before, after)) = items(&program.source).split_at_checked(site.position as usize) else { return };
    let is_line_end = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let (Some(head), Some(tail)) = (before.rsplit(is_line_end).next(), after.split(is_line_end).next()) else { return };
    if head.is_empty() && tail.is_empty() {
        return;
    }
    // Control codes in an old listing must not reach the terminal.
    let shown = |part: &[u8]| part.iter().map(|&byte| byte.max(b' ')).collect::<Line>();
    report(&[items(&program.source_name), b":"]);
    report(&[INDENT, &shown(head), &shown(tail)]);
    report(&[INDENT, &Line::repeated(b' ', shown(head).len() as u8), b"^"]);
}

/// The GOSUB statements that have led to `site`, the latest first.
fn callers(program: &Program, site: Site) -> impl Iterator<Item = Site> {
    let (sites, returns) = (items(&program.sites), items(&program.returns));
    let inlined_at = |site: &Site| sites.get((site.inlined_at as usize).checked_sub(1)?).copied();
    let stacked = gosub_stack(program).iter().rev().filter_map(|entry| {
        let point = returns.binary_search_by_key(&entry.0, |point| point.entry.0).ok()?;
        sites.get(returns[point].site as usize).copied()
    });
    [site].into_iter().chain(stacked).flat_map(move |site| core::iter::successors(Some(site), inlined_at)).skip(1)
}
