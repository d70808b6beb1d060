//! `mbasic`, the `Ok` prompt.
//!
//! This process holds the program's text, and compiles it and each direct statement into [`modules`]. A [`child`] on
//! BRUN runs them and holds all other state, the console included, so nothing that a program does can harm the text.
//! [`dialogue`] answers the child and takes what the user types; [`commands`] are the statements that work on the text.

mod child;
mod commands;
mod dialogue;
mod edit_mode;
mod files;
mod line_editor;
mod modules;
mod rescue;
mod signals;

use std::process::ExitCode;

use abi::Target;
use clap::{CommandFactory, Parser, ValueEnum};
use front::dialect::Dialect;
use front::stored::{StoredProgram, Switches};
use host::{Status, console};

use crate::shared::{Failure, code_page, interpreter_switches, with_large_stack};
use dialogue::Dialogue;
use files::{DialectChoice, Loaded};

const SWITCHES: &str = "\
GW-BASIC's /D gives SQR, SIN and their kin double precision. The switches /F:n, /M:n,
/S:n, /C:n and /I change nothing: there is no limit to raise. SYSTEM leaves the prompt.";

/// The Ok prompt of BASIC-80 and GW-BASIC: write, run and debug a program.
#[derive(Parser)]
#[command(name = "mbasic", version, after_help = SWITCHES)]
struct Arguments {
    /// A program to load and run at once
    #[arg(value_name = "FILE")]
    words: Vec<String>,
    /// Whose rules apply [default: mbasic, or what a loaded program calls for]
    #[arg(long)]
    dialect: Option<Interpreter>,
    /// The code page of DOS for the screen, the keyboard and the text of GW-BASIC [default: 437]
    #[arg(long, value_name = "NUMBER", value_parser = code_page)]
    codepage: Option<abi::CodePage>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Interpreter {
    Mbasic,
    Gw,
}

/// What cuts a command short.
#[derive(Debug)]
enum Halt {
    /// The statement has this error.
    Error(u8),
    /// Control-C
    Break,
    EndOfInput,
    Quit,
    /// The child has ended.
    Gone,
}

type Outcome<T = ()> = Result<T, Halt>;

/// The command line, from which the man page and the completions are made.
pub fn command() -> clap::Command {
    Arguments::command()
}

pub fn main() -> ExitCode {
    with_large_stack(|| run(console::arguments()).unwrap_or_else(Failure::report).into())
}

fn run(arguments: Arguments) -> Result<Status, Failure> {
    let (file, double_functions) = file_name_and_switch_d(&arguments.words)?;
    let switches = Switches { double_functions, code_page: arguments.codepage };
    let choice = match (arguments.dialect, switches != Switches::default()) {
        (Some(Interpreter::Mbasic), _) => DialectChoice::Named(Dialect::Mbasic),
        (Some(Interpreter::Gw), _) | (None, true) => DialectChoice::Named(Dialect::Gw),
        (None, false) => DialectChoice::WorkedOut,
    };
    let loaded = match file {
        Some(name) => Loaded::first(name, choice, switches)?,
        None => {
            let dialect = if let DialectChoice::Named(dialect) = choice { dialect } else { Dialect::Mbasic };
            Loaded {
                program: StoredProgram { switches, ..StoredProgram::new(dialect) },
                provenance: Default::default(),
            }
        }
    };
    // The modules run where they are compiled, so the user has no target to choose.
    Dialogue::run(loaded, choice, Target::default(), file.is_some())
}

/// What is left of the words without their switches, and whether `/D` is among those.
fn file_name_and_switch_d(words: &[String]) -> Result<(Option<&str>, bool), Failure> {
    let (mut names, mut has_switch_d) = (Vec::new(), false);
    for mut word in words.iter().map(String::as_str) {
        while let Some((front, switch)) = word.rfind('/').map(|slash| word.split_at(slash)) {
            match interpreter_switches(switch) {
                Some(switches) if !std::path::Path::new(front).is_dir() || switch.contains(':') => {
                    has_switch_d |= switches == ["D"]
                }
                None if switch.as_bytes().get(2) == Some(&b':') => {
                    let failure = Failure::wrong_command(format!("{switch} is no switch"));
                    return Err(failure.with_remedy("the switches are /D, and /F:n, /M:n and /S:n, each with a number"));
                }
                _ => break,
            }
            word = front;
        }
        names.extend(Some(word).filter(|name| !name.is_empty()));
    }
    match names[..] {
        [_, second, ..] => Err(Failure::wrong_command(format!("only one program can be loaded, so not {second}"))),
        _ => Ok((names.pop(), has_switch_d)),
    }
}
