//! `bascom build`.

mod outputs;

use std::path::PathBuf;

use back::Dump;
use driver::listing::{self, Object};
use driver::program::{self, CodeOptions};
use driver::project::Purpose;
use front::diagnostic::Severity;
use host::console;
use l80::Surroundings;

use crate::cli::arguments::{Build, Emit};
use crate::cli::inputs::Inputs;
use crate::shared::{Compiler, Failure};
use outputs::Outputs;

pub fn run(Build { settings, files, output, emit, after }: Build) -> Result<(), Failure> {
    let compiler = &settings.compiler();
    let inputs = Inputs::analyse(compiler, &files, Purpose::Build)?;
    match emit {
        Some(what) => print_code(compiler, &inputs, what, after.as_deref()),
        None => write_executables(compiler, &inputs, output),
    }
}

/// Nothing is written until every program is linked.
fn write_executables(compiler: &Compiler, inputs: &Inputs, output: Option<PathBuf>) -> Result<(), Failure> {
    let project = &*inputs.project;
    let outputs = Outputs::plan(project, output);
    outputs.refuse_clashes(inputs)?;
    let options = CodeOptions { stand_alone: !project.needs_brun(), ..Default::default() };
    let wanted = || project.programs.iter().zip(&outputs.files).filter(|(_, files)| !files.is_empty());
    let linked = wanted().map(|(program, _)| inputs.link(compiler, program, options, &Surroundings::default()));
    let executables: Vec<_> = linked.collect::<Result<_, _>>()?;

    outputs.make_folder()?;
    for ((_, files), executable) in wanted().zip(&executables) {
        files.iter().try_for_each(|file| executable.save(file))?;
    }
    compiler.remark(Severity::Note, outputs.summary(project));
    Ok(())
}

fn print_code(compiler: &Compiler, inputs: &Inputs, what: Emit, after: Option<&str>) -> Result<(), Failure> {
    let program = &inputs.project.programs[0];
    let stage = back::stages().find(|&stage| Some(stage) == after);
    let dump = match (what, stage) {
        (Emit::Ir, Some(stage)) => Some(Dump::IrAfter(stage)),
        (_, Some(_)) => return Err(Failure::wrong_command("--after needs --emit ir")),
        (Emit::Ir, None) => Some(Dump::Ir),
        (Emit::Clif, None) => Some(Dump::Clif),
        (Emit::Asm, None) => None,
    };
    let compiled =
        compiler.call(|session| program::generate(session, program, CodeOptions { dump, ..Default::default() }))?;
    if let Some(stage) = stage.filter(|_| compiled.dump.is_empty()) {
        return Err(Failure::new(format!("the pass {stage} does not run with these options")));
    }
    match dump {
        Some(_) => console::print(compiled.dump),
        None => console::print(listing::assembly(&program.parsed.source, &Object::new(&program.checked, &compiled))),
    }
    Ok(())
}
