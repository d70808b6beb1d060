//! The `bascom` command.
//!
//! [`arguments`] is its command line, and [`commands`] has a module for each thing that it can be told to do. `run`,
//! `build` and `check` hand their [`inputs`] to the driver, and [`link`] makes an executable of what comes back.

mod arguments;
mod commands;
mod inputs;
mod link;

use std::process::ExitCode;

use clap::CommandFactory;
use host::{Status, console};

use crate::shared::{Failure, with_large_stack};
use arguments::{Arguments, Command};
use commands::{build, check, classic, compile_callee, explain, list, renum, run, xref};

/// The command line, from which the man page and the completions are made.
pub fn command() -> clap::Command {
    Arguments::command()
}

pub fn main() -> ExitCode {
    with_large_stack(|| dispatch(console::arguments()))
}

fn dispatch(Arguments { command, words, settings }: Arguments) -> ExitCode {
    let result = match command {
        None => return classic::run(&settings.compiler(), &words).into(),
        Some(Command::CompileCallee(request)) => return compile_callee::run(request),
        Some(Command::Run(request)) => run::run(request),
        Some(Command::Build(request)) => build::run(request),
        Some(Command::Check(request)) => check::run(request),
        Some(Command::Explain { code }) => explain::run(code.as_deref()),
        Some(Command::List(request)) => list::run(request),
        Some(Command::Renum(request)) => renum::run(request),
        Some(Command::Xref(request)) => xref::run(request),
    };
    result.map_or_else(Failure::report, |()| Status::Success).into()
}
