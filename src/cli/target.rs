//! Compiles, for a running program, the program that its CHAIN or RUN is about to start.
//!
//! The executable goes to standard output. The exit status is 0, or else the BASIC error that the statement raises.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read, Write};
use std::process::ExitCode;

use abi::error;

use super::arguments::Target;
use super::infer;
use super::links::{Start, expect_chain};
use super::session::{Failure, Session};
use super::stages::{File, Parsed};
use front::dialect::{Arrival, Dialect, Options};
use front::source::{self, Decoded, END};

pub fn compile(request: Target) -> ExitCode {
    host::Allocator::fail_with(error::OUT_OF_MEMORY);
    compile_or_raise(request).map_or_else(ExitCode::from, |()| ExitCode::SUCCESS)
}

fn compile_or_raise(request: Target) -> Result<(), u8> {
    let Target { mut settings, caller, explain_errors, sandbox, merge, delete, file } = request;
    if sandbox {
        host::confine(".".as_ref()).map_err(|_| error::INTERNAL)?;
    }
    settings.quiet = true;
    let session = Session::new(settings);
    let mut options = session.options(caller.map_or(Dialect::Mbasic, Dialect::from));
    let mut file = File::read(file).map_err(|_| error::FILE_NOT_FOUND)?;
    if merge {
        let overlay =
            Decoded::new(&file.bytes, Some(options.dialect)).ok().filter(|overlay| overlay.saved_by.is_none());
        let mut running = Vec::new();
        io::stdin().read_to_end(&mut running).map_err(|_| error::INTERNAL)?;
        file.bytes = merged(&running, delete, &overlay.ok_or(error::BAD_FILE_MODE)?.text)?;
        options.arrival = Arrival::Merged;
    }
    let mut parsed = parse(&session, &file, options)?;
    let is_interpreted = parsed.options.rules().chains_sources;
    if is_interpreted {
        expect_chain(&mut parsed, Start::Computed);
    }
    let program = infer::check(&session, parsed);
    if program.has_errors() {
        program.show_diagnostics(&session);
        return Err(if is_interpreted { error::DIRECT_STATEMENT_IN_FILE } else { error::REFUSED_TO_COMPILE });
    }
    let options = back::Options { explain_errors, ..Default::default() };
    let linked = program.link(&session, options, &[], &Default::default()).map_err(|failure| match failure {
        Failure::NeedsRoutines(_) => error::NEEDS_ROUTINES,
        _ => error::OUT_OF_MEMORY,
    });
    let mut output = io::stdout().lock();
    output.write_all(&linked?.bytes).and_then(|()| output.flush()).map_err(|_| error::INTERNAL)
}

/// The caller's dialect holds, unless that was mbasic for want of a sign and this program has one of the PC.
fn parse(session: &Session, file: &File, options: Options) -> Result<Parsed, u8> {
    let parse = |options| infer::parse(session, file, options).map_err(|_| error::BAD_FILE_MODE);
    let parsed = parse(options.clone())?;
    if session.settings.dialect.is_some() || options.dialect == Dialect::Gw {
        return Ok(parsed);
    }
    let evidence = (options.dialect == Dialect::Mbasic).then(|| infer::evidence(session, &[(file, &parsed)], None));
    let parsed = match evidence.flatten().map(|(_, evidence)| evidence).filter(|it| it.dialect == Dialect::Gw) {
        Some(evidence) if evidence.proves_pc => return parse(Options { dialect: Dialect::Gw, ..options }),
        Some(_) => parse(Options { dialect: Dialect::Gw, ..options })?,
        None => parsed,
    };
    infer::settle_doubt(session, &[&parsed]).map_err(|_| error::REFUSED_TO_COMPILE).and(Ok(parsed))
}

/// The file that has the lines of the running program, less the deleted ones, and those of the overlay in their places.
///
/// A DEFtype stays in force when its line is gone. So every line that may have one also stands at the top, deleted.
fn merged(running: &[u8], delete: Option<(u16, u16)>, overlay: &[u8]) -> Result<Vec<u8>, u8> {
    let may_set_types = |line: &[u8]| {
        line.windows(4).any(|word| [b"DEFI", b"DEFS", b"DEFD"].iter().any(|start| word.eq_ignore_ascii_case(*start)))
    };
    let typing: BTreeSet<_> = numbered_lines(running).filter(|(_, line)| may_set_types(line)).collect();
    let deleted =
        typing.into_iter().filter_map(|(number, line)| Some([line, format!("{}\n", number?).as_bytes()].concat()));
    let mut lines: BTreeMap<_, _> = numbered_lines(running).collect();
    lines.retain(|_, line| !line.trim_ascii_end().iter().all(u8::is_ascii_digit));
    if let Some((first, last)) = delete {
        if first > last || !lines.contains_key(&Some(last)) {
            return Err(error::ILLEGAL_FUNCTION_CALL);
        }
        lines.retain(|number, _| !(Some(first)..=Some(last)).contains(number));
    }
    lines.extend(numbered_lines(overlay));
    let text: Vec<u8> = deleted.flatten().chain(lines.into_values().flatten().copied()).collect();
    Ok(source::as_file(&text, b"\r\n"))
}

fn numbered_lines(text: &[u8]) -> impl Iterator<Item = (Option<u16>, &[u8])> {
    let lines = text.split_inclusive(|&byte| byte == END).map(<[u8]>::trim_ascii_start).filter(|line| !line.is_empty());
    lines.map(|line| {
        let digits = line.split(|byte| !byte.is_ascii_digit()).next().unwrap_or_default();
        (str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()), line)
    })
}
