//! `bascom run`, which leaves nothing behind.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use interface::image::BRUN_FILE;
use l80::{Companion, MemoryFile, Surroundings};

use super::project::{Project, Purpose, is_routine};
use super::sandbox;
use super::session::{Failure, Session};
use super::stages::Program;
use crate::backend;

/// The programs and BRUN go into files in memory, and this process becomes the main program.
pub fn run(session: &Session, path: &Path, arguments: &[OsString], is_sandboxed: bool) -> Result<(), Failure> {
    if unescaped(arguments).contains(&"--sandbox".into()) {
        return Err(Failure::wrong_command("--sandbox must stand before the program's name"));
    }
    let (routines, arguments) = split_off_routines(arguments);
    let mut paths: Vec<_> = [path.into()].into_iter().chain(routines.iter().map(PathBuf::from)).collect();
    if is_sandboxed {
        sandbox::enter(session, &mut paths)?;
    }
    let project = Project::analyse(session, &paths, Purpose::Run)?;

    let cannot_run = |cause| {
        Failure::new(format!("cannot run {}: {cause}", path.display()))
            .with_remedy("`bascom run` needs /proc and files in memory; `bascom build` does not")
    };
    let brun = MemoryFile::holding(BRUN_FILE, l80::BRUN).map_err(cannot_run)?;
    let files = project.programs.iter().map(|program| MemoryFile::new(&short_name(program)));
    let files: Vec<_> = files.collect::<Result<_, _>>().map_err(cannot_run)?;
    let surroundings = Surroundings { is_sandboxed, ..surroundings(&project, &brun, &files) };
    for (program, file) in project.programs.iter().zip(&files).filter(|(program, _)| !program.has_errors()) {
        let options = backend::Options { explain_errors: true, ..Default::default() };
        let linked = project.link(session, program, options, &surroundings)?;
        file.append(&linked.bytes).map_err(cannot_run)?;
    }
    Err(cannot_run(Command::new(files[0].path()).arg0(path).args(arguments).exec()))
}

/// Clap takes a `--` away unless it has begun on the arguments, so the command line is asked where it stood.
fn unescaped(arguments: &[OsString]) -> &[OsString] {
    let escaped = std::env::args_os().skip_while(|word| word != "--").count().saturating_sub(1);
    &arguments[..arguments.len().saturating_sub(escaped)]
}

fn split_off_routines(arguments: &[OsString]) -> (&[OsString], &[OsString]) {
    let (routines, rest) =
        arguments.split_at(unescaped(arguments).iter().take_while(|word| is_routine(word.as_ref())).count());
    (routines, rest.strip_prefix(&["--".into()]).unwrap_or(rest))
}

fn short_name(program: &Program) -> String {
    program.parsed.path().file_name().unwrap_or_default().to_string_lossy().chars().take(32).collect()
}

fn surroundings(project: &Project, brun: &MemoryFile, files: &[MemoryFile]) -> Surroundings {
    let mut companions = Vec::new();
    if !project.links.is_empty() {
        for (index, file) in files.iter().enumerate().filter(|&(index, _)| project.can_be_linked_ahead(index)) {
            let names = project.names_of(index).into_iter();
            companions.extend(names.map(|name| Companion { name: name.display().to_string(), path: file.path() }));
        }
        companions.extend(std::env::current_exe().map(|path| Companion { name: "BASCOM".into(), path }));
    }
    let main = project.programs[0].parsed.path();
    let home = std::path::absolute(main).unwrap_or_else(|_| main.to_owned()).with_file_name("");
    Surroundings { brun: brun.path(), home, companions, ..Surroundings::default() }
}
