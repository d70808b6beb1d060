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

use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use super::session::Failure;
use crate::dialect::Dialect;
use dialogue::Dialogue;

const SWITCHES: &str = "\
The switches /F:n, /M:n and /S:n of 1981 may follow. They change nothing: there is
no limit on files, memory or records to raise. SYSTEM leaves the prompt.";

/// The Ok prompt of BASIC-80 and GW-BASIC: write, run and debug a program.
#[derive(Parser)]
#[command(name = "mbasic", version, after_help = SWITCHES)]
struct Arguments {
    /// A program to load and run at once
    #[arg(value_name = "FILE")]
    words: Vec<String>,
    /// Whose rules apply
    #[arg(long, default_value = "mbasic")]
    dialect: Interpreter,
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

pub fn main() -> ExitCode {
    super::with_large_stack(|| {
        let arguments = Arguments::parse();
        let dialect = match arguments.dialect {
            Interpreter::Mbasic => Dialect::Mbasic,
            Interpreter::Gw => Dialect::Gw,
        };
        let status = file_name(&arguments.words).and_then(|file| Dialogue::hold(dialect, file));
        status.unwrap_or_else(Failure::report).into()
    })
}

/// What is left of the words without their switches.
fn file_name(words: &[String]) -> Result<Option<&str>, Failure> {
    let mut names = Vec::new();
    for mut word in words.iter().map(String::as_str) {
        while let Some((front, switch)) = word.rsplit_once('/')
            && let [letter, b':', value @ ..] = switch.to_ascii_uppercase().as_bytes()
        {
            if !b"FMS".contains(letter) || !is_number(value) {
                let failure = Failure::wrong_command(format!("/{switch} is no switch"));
                return Err(failure.with_remedy("the switches are /F:n, /M:n and /S:n, each with a number"));
            }
            word = front;
        }
        names.extend(Some(word).filter(|name| !name.is_empty()));
    }
    match names[..] {
        [_, second, ..] => Err(Failure::wrong_command(format!("only one program can be loaded, so not {second}"))),
        _ => Ok(names.pop()),
    }
}

fn is_number(text: &[u8]) -> bool {
    let (digits, radix) = match text {
        [b'&', b'H', digits @ ..] => (digits, 16),
        [b'&', b'O', digits @ ..] | [b'&', digits @ ..] => (digits, 8),
        digits => (digits, 10),
    };
    str::from_utf8(digits).is_ok_and(|digits| u16::from_str_radix(digits, radix).is_ok())
}
