//! The command line of `l80`.

use abi::Target;
use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

const EXAMPLES_AND_SWITCHES: &str = "\
Examples:
  l80 DEMO,DEMO/N/E             link DEMO.REL and save DEMO.COM
  l80 PROG,SUB,LIB/S,PROG/N/E   add a routine, and what is wanted from a library

An object's name may leave out .REL, .o or .a; the output's may leave out .COM.

Switches:
  NAME/N       name the output
  NAME/S       search a library instead of loading all of it
  /E, /E:NAME  save and exit; NAME is the start of an 8080 program
  /G, /G:NAME  save and run
  /U           list the undefined globals
  /M           list all globals
  /R           start again
  /P:ADDRESS   put the next 8080 code here
  /D:ADDRESS   put the next data and COMMON here
  /H, /O       addresses are hexadecimal (the default), or octal
  /X           save 8080 code as Intel HEX
  /Y           also save the 8080 globals, in NAME.SYM";

/// Links BASIC programs, 8080 modules and native routines
#[derive(Parser)]
#[command(name = "l80", version, after_help = EXAMPLES_AND_SWITCHES)]
#[command(override_usage = "l80 [OPTIONS] [FILE[/SWITCH]...,...]")]
pub struct Arguments {
    /// A command string; without /E or /G, more lines are read at the * prompt
    pub command: Vec<String>,
    /// The system and the processor that the program is for
    #[arg(long, value_parser = target_parser(), default_value = Target::default().name())]
    pub target: Target,
}

/// Reads the value of `--target`.
pub fn target_parser() -> impl TypedValueParser<Value = Target> {
    let named = |name: String| Target::ALL.into_iter().find(|target| target.name() == name).ok_or("it is no target");
    PossibleValuesParser::new(Target::ALL.map(Target::name)).try_map(named)
}
