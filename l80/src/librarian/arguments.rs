//! The command line of `lib80`.

use clap::Parser;

const EXAMPLES_AND_SWITCHES: &str = "\
Examples:
  lib80 MATH=SIN,COS/E         make MATH.REL of SIN.REL and COS.REL
  lib80 MATH=MATH,TAN/E        add to it
  lib80 'FEW=MATH<COS..>/E'    take COS and all after it
  lib80 MATH/L                 list it

MODULES is a list of NAME, FIRST..LAST, ..LAST and FIRST.., where a name may have +N or -N after it.

Switches:
  /E      save the library and exit
  /R      save the library and begin another
  /C      discard the library under construction
  /L      list the modules and their symbols
  /U      list the externals that one search would leave undefined
  /H, /O  addresses are hexadecimal (the default), or octal";

/// Builds and lists libraries of 8080 modules or of native objects
#[derive(Parser)]
#[command(name = "lib80", version, after_help = EXAMPLES_AND_SWITCHES)]
#[command(override_usage = "lib80 [LIBRARY=]FILE[<MODULES>],...[/SWITCH]...")]
pub struct Arguments {
    /// A command string; without one, lines are read at the * prompt
    pub command: Vec<String>,
}
