//! `bascom run`, which leaves nothing behind.

use std::ffi::OsString;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use abi::image::BRUN_FILE;
use l80::{Companion, MemoryFile, Surroundings};

use super::arguments::Settings;
use super::project::{Project, Purpose};
use super::run_arguments::{self, Words};
use super::sandbox;
use super::session::{Failure, Session};
use super::stages::Program;

/// The programs and BRUN go into files in memory, and this process becomes the main program.
pub fn run(mut settings: Settings, path: &Path, words: &[OsString], is_sandboxed: bool) -> Result<(), Failure> {
    let Words { routines, arguments, unclaimed } = Words::sort(words, &mut settings)?;
    let session = &Session::new(settings);
    let mut paths: Vec<_> = [path.into()].into_iter().chain(routines.iter().map(PathBuf::from)).collect();
    if is_sandboxed {
        sandbox::enter(session, &mut paths)?;
    }
    let project = Project::analyse(session, &paths, Purpose::Run)?;
    run_arguments::check(session, &project, &unclaimed)?;

    let cannot_run = |cause| {
        Failure::new(format!("cannot run {}: {cause}", path.display()))
            .with_remedy("`bascom run` needs /proc and files in memory; `bascom build` does not")
    };
    let brun = MemoryFile::holding(BRUN_FILE, l80::BRUN).map_err(cannot_run)?;
    let files = project.programs.iter().map(|program| MemoryFile::new(&short_name(program)));
    let files: Vec<_> = files.collect::<Result<_, _>>().map_err(cannot_run)?;
    let surroundings = Surroundings { is_sandboxed, ..surroundings(&project, &brun, &files) };
    for (program, file) in project.programs.iter().zip(&files).filter(|(program, _)| !program.has_errors()) {
        let options = back::Options { explain_errors: true, ..Default::default() };
        let linked = project.link(session, program, options, &surroundings)?;
        file.append(&linked.bytes).map_err(cannot_run)?;
    }
    Err(cannot_run(Command::new(files[0].path()).arg0(path).args(arguments).exec()))
}

fn short_name(program: &Program) -> String {
    program.parsed.path().file_name().unwrap_or_default().to_string_lossy().chars().take(32).collect()
}

fn surroundings(project: &Project, brun: &MemoryFile, files: &[MemoryFile]) -> Surroundings {
    let mut companions = Vec::new();
    if !project.links.is_empty() {
        for (index, file) in files.iter().enumerate().filter(|&(index, _)| !project.programs[index].has_errors()) {
            // The runtime finds the source for itself, and knows it again by its identity.
            let source = project.programs[index].parsed.path().metadata();
            companions
                .extend(source.map(|it| Companion { name: format!("{}:{}", it.dev(), it.ino()), path: file.path() }));
        }
        companions.extend(std::env::current_exe().map(|path| Companion { name: "BASCOM".into(), path }));
    }
    let main = project.programs[0].parsed.path();
    let home = std::path::absolute(main).unwrap_or_else(|_| main.to_owned()).with_file_name("");
    Surroundings { brun: brun.path(), home, companions, ..Surroundings::default() }
}
