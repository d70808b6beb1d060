//! The `bascom` command: the only part of the compiler that reads files, writes them or prints.
//!
//! [`stages`] takes one program from its file to an executable. [`classic`] is the command string of 1981 around that.
//! [`run`], [`build`] and `check` work on a [`project`], for which [`system`] finds the programs and [`infer`] their
//! options.

pub(crate) mod arguments;
mod build;
mod classic;
mod common;
pub(crate) mod infer;
mod links;
pub(crate) mod literals;
mod project;
mod renum;
mod run;
pub(crate) mod run_arguments;
mod sandbox;
pub(crate) mod session;
pub(crate) mod stages;
pub(crate) mod system;
mod target;
mod xref;

use std::path::Path;
use std::process::ExitCode;

use clap::CommandFactory;
use host::{Status, console};

use arguments::{Arguments, Command, DialectName, Settings};
use driver::report::explain;
use front::dialect::Dialect;
use front::source::{self, Decoded};
use project::{Project, Purpose};
use session::{Failure, Session};
use stages::File;

/// The stages recurse into expressions. Only the pages that they touch cost anything.
const STACK_SIZE: usize = 64 << 20;

/// The command line, from which the man page and the completions are made.
pub fn command() -> clap::Command {
    Arguments::command()
}

pub fn main() -> ExitCode {
    with_large_stack(|| carry_out(console::arguments::<Arguments>()))
}

pub(crate) fn with_large_stack(work: fn() -> ExitCode) -> ExitCode {
    let compiler = std::thread::Builder::new().name("compiler".into()).stack_size(STACK_SIZE);
    match compiler.spawn(work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Failure::new(format!("cannot start the compiler: {cause}")).report().into(),
    }
}

fn carry_out(arguments: Arguments) -> ExitCode {
    let result = match arguments.command {
        None => return classic::main(&Session::new(arguments.settings), &arguments.words).into(),
        Some(Command::CompileTarget(request)) => return target::compile(request),
        Some(Command::Run { settings, sandbox, file, arguments }) => run::run(settings, &file, &arguments, sandbox),
        Some(Command::Build { settings, files, emit: Some(what), .. }) => {
            build::emit(&Session::new(settings), &files, what)
        }
        Some(Command::Build { settings, files, output, .. }) => build::build(&Session::new(settings), &files, output),
        Some(Command::Check { settings, files }) => {
            Project::analyse(&Session::new(settings), &files, Purpose::Check).map(drop)
        }
        Some(Command::Explain { code }) => explain(code.as_deref()),
        Some(Command::Renum(request)) => renum::renumber(request),
        Some(Command::Xref { spelling, file }) => xref::cross_reference(&file, spelling),
        Some(Command::List { dialect, file }) => list(&file, dialect),
    };
    result.map_or_else(|failure| failure.report(), |()| Status::Success).into()
}

fn explain(code: Option<&str>) -> Result<(), Failure> {
    let Some(code) = code else {
        let titles =
            explain::sections().map(|(code, text)| format!("{code}  {}\n", text.lines().next().unwrap_or_default()));
        console::print(String::from_iter(titles));
        return Ok(());
    };
    let unknown = || {
        Failure::wrong_command(format!("no message has the code {code}"))
            .with_remedy("`bascom explain` lists the codes")
    };
    explain::explanation(code).map(console::print).ok_or_else(unknown)
}

fn list(path: &Path, dialect: Option<DialectName>) -> Result<(), Failure> {
    let file = File::named(path)?;
    let worked_out = || {
        let parsed = infer::parse_alone(&Session::new(Settings::default()), &file).ok()?;
        parsed.source.saved_by
    };
    let is_saved = matches!(file.bytes.first(), Some(&(source::TOKENISED | source::PROTECTED)));
    let dialect = dialect.map(Dialect::from).or_else(|| is_saved.then(worked_out)?);
    let decoded = Decoded::new(&file.bytes, dialect).map_err(|cause| Failure::unreadable(&file.path, &cause))?;
    console::print(source::as_file(&decoded.text, b"\n"));
    Ok(())
}
