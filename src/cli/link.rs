//! From a checked program to an executable.

use driver::program::{self, CodeOptions};
use front::analysis::Analysis;
use front::diagnostic::Severity;
use l80::{Executable, Input, Surroundings};

use crate::shared::{Compiler, Failure};

/// Generates the object, and links it with the routines.
pub fn link(
    compiler: &Compiler,
    program: &Analysis,
    options: CodeOptions,
    routines: &[Input],
    surroundings: &Surroundings,
) -> Result<Executable, Failure> {
    let object = compiler.call(|session| program::generate(session, program, options))?.object;
    let inputs = [Input { path: program.parsed.path().to_owned(), bytes: object }].into_iter().chain(routines.to_vec());
    let target = compiler.settings().target;
    let linked = compiler.call(|session| session.timed("link", || l80::link(target, inputs, surroundings)))?;
    linked.warnings.iter().for_each(|warning| compiler.remark(Severity::Warning, warning.to_string()));
    Ok(linked)
}
