//! `bascom run`, `build` and `check`.

use std::collections::HashSet;
use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use host::{FileName, console};
use interface::image::BRUN_FILE;
use l80::{Companion, Executable, Input, MemoryFile, Surroundings};

use super::arguments::Emit;
use super::session::{Failure, Session};
use super::stages::{File, Program};
use super::system::{Link, Manner, System};
use super::{common, infer};
use crate::backend::{self, Dump};
use crate::diagnostic::Severity;
use crate::syntax::Kind;
use crate::{lint, listing};

/// Checked programs, and what is linked with them.
struct Project {
    /// The command ends with the project, and is the quicker for not freeing them.
    programs: ManuallyDrop<Vec<Program>>,
    links: Vec<Link>,
    routines: Vec<Input>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Run,
    Build,
    Check,
}

impl Project {
    /// Everything up to code generation.
    fn analyse(session: &Session, paths: &[PathBuf], purpose: Purpose) -> Result<Project, Failure> {
        let (routines, sources): (Vec<_>, Vec<_>) = paths.iter().partition(|path| is_routine(path));
        if sources.is_empty() {
            let remedy = "name the BASIC program first, and then the routines that it calls";
            return Err(
                Failure::wrong_command(format!("{} is not BASIC source", paths[0].display())).with_remedy(remedy)
            );
        }
        let files = sources.into_iter().map(|path| File::named(path)).collect::<Result<_, _>>()?;
        let System { programs, links } = System::find(session, files, !routines.is_empty())?;
        let programs: Vec<_> = programs.into_iter().map(|parsed| infer::check(session, parsed)).collect();

        // An interpreter does not look at a target before its turn. Then it is compiled again, and its errors are shown.
        let can_wait = purpose == Purpose::Run && programs[0].parsed.options.rules().chains_sources;
        let mut urgent =
            programs.iter().enumerate().filter(|&(index, it)| index == 0 || !(can_wait && it.has_errors()));
        urgent.clone().for_each(|(_, program)| report(session, program, purpose));
        report_on_system(session, &programs, &links, purpose);
        let routines = routines.into_iter().map(|path| routine(session, path)).collect::<Result<_, _>>()?;
        if urgent.any(|(_, program)| program.has_errors()) {
            return Err(Failure::InProgram);
        }
        Ok(Project { programs: ManuallyDrop::new(programs), links, routines })
    }

    /// Routines go to the programs that have a CALL; if none has, USR must be the way to them.
    fn routines_of(&self, program: &Program) -> &[Input] {
        let calls = |program: &Program| program.parsed.kinds().any(|kind| matches!(kind, Kind::Call { .. }));
        if self.routines.is_empty() || calls(program) || !self.programs.iter().any(calls) {
            &self.routines
        } else {
            &[]
        }
    }

    /// The names by which a program is started: its own first, then the others that CHAIN and RUN have for it.
    fn names_of(&self, index: usize) -> Vec<PathBuf> {
        let parsed = &self.programs[index].parsed;
        let stem = parsed.path().file_stem().unwrap_or_default();
        let is_lower = stem.as_encoded_bytes().iter().any(u8::is_ascii_lowercase);
        let mut names = vec![Path::new(stem).with_added_extension(if is_lower { "com" } else { "COM" })];
        if !parsed.options.rules().chains_sources {
            for name in self.links.iter().filter(|link| link.to == Some(index)).filter_map(|link| link.name.as_ref()) {
                let name = PathBuf::from(name.path("COM").file_name().unwrap_or_default());
                if !names.iter().any(|known| known.as_os_str().eq_ignore_ascii_case(&name)) {
                    names.push(name);
                }
            }
        }
        names
    }

    /// Whether a program hands over to another inside one process.
    fn needs_brun(&self) -> bool {
        let chains_sources = self.programs[0].parsed.options.rules().chains_sources;
        self.programs.len() > 1 || self.links.iter().any(|link| chains_sources || link.manner != Manner::Run)
    }
}

fn report(session: &Session, program: &Program, purpose: Purpose) {
    program.show_diagnostics(session);
    if purpose == Purpose::Check && !program.has_errors() {
        session.show_all(
            &lint::warnings(&program.parsed.source, &program.parsed.tree, &program.checked),
            &program.parsed.source,
        );
    }
}

fn report_on_system(session: &Session, programs: &[Program], links: &[Link], purpose: Purpose) {
    let mut compared = HashSet::new();
    for link in links {
        let caller = &programs[link.from];
        session.show_all(link.warning(&caller.parsed).as_slice(), &caller.parsed.source);
        if let (Some(to), Manner::Chain(_)) = (link.to, link.manner)
            && !caller.parsed.options.rules().chains_sources
            && compared.insert((to.min(link.from), to.max(link.from)))
            && let Some(warning) = common::disagreement(caller, &programs[to])
        {
            session.show(&warning, &programs[to].parsed.source, &caller.parsed.source);
        }
    }
    let advisers = [infer::inexact_power, infer::delay_loop];
    for advise in advisers.into_iter().take(if purpose == Purpose::Run { 2 } else { 1 }) {
        if let Some((note, parsed)) = programs.iter().find_map(|Program { parsed, .. }| Some((advise(parsed)?, parsed)))
        {
            session.show_all(&[note], &parsed.source);
        }
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn is_routine(path: &Path) -> bool {
    ["MAC", "REL", "O", "A"].iter().any(|extension| has_extension(path, extension))
}

/// Reads an object or a library, or assembles a source.
fn routine(session: &Session, path: &Path) -> Result<Input, Failure> {
    let on_a_drive = || FileName::parse(path.to_str()?).ok()?.find("").ok();
    let path = host::find_in_any_case(path).or_else(on_a_drive).unwrap_or_else(|| path.to_owned());
    if !has_extension(&path, "MAC") {
        return Ok(Input { bytes: host::read(&path)?, path });
    }
    let assembled = session.timed("assemble", || m80::assemble_file(&path))?;
    if assembled.object.is_none() || !session.settings.quiet {
        console::print_error(assembled.messages);
    }
    Ok(Input { path, bytes: assembled.object.ok_or(Failure::InProgram)? })
}

/// Everything from code generation on.
pub fn executable(
    session: &Session,
    program: &Program,
    options: backend::Options,
    routines: &[Input],
    surroundings: &Surroundings,
) -> Result<Executable, Failure> {
    let object = Input { path: program.parsed.path().to_owned(), bytes: program.generate(session, options)?.object };
    let linked = session.timed("link", || l80::link([object].into_iter().chain(routines.to_vec()), surroundings))?;
    linked.warnings.iter().for_each(|warning| session.remark(Severity::Warning, warning));
    Ok(linked)
}

pub fn check(session: &Session, paths: &[PathBuf]) -> Result<(), Failure> {
    Project::analyse(session, paths, Purpose::Check).map(drop)
}

pub fn emit(session: &Session, paths: &[PathBuf], what: Emit) -> Result<(), Failure> {
    let program = &Project::analyse(session, paths, Purpose::Build)?.programs[0];
    let dump = match what {
        Emit::Ir => Some(Dump::Ir),
        Emit::Clif => Some(Dump::Clif),
        Emit::Asm => None,
    };
    let compiled = program.generate(session, backend::Options { dump, ..Default::default() })?;
    match dump {
        Some(_) => console::print(compiled.dump),
        None => console::print(listing::assembly(&program.parsed.source, &program.object(&compiled))),
    }
    Ok(())
}

/// Nothing is written until every program is linked.
pub fn build(session: &Session, paths: &[PathBuf], output: Option<PathBuf>) -> Result<(), Failure> {
    let project = Project::analyse(session, paths, Purpose::Build)?;
    let stand_alone = !project.needs_brun();
    let is_folder = |path: &PathBuf| path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/");
    let (folder, main_file) = match output {
        Some(folder) if is_folder(&folder) => (folder, None),
        Some(file) => (file.with_file_name(""), Some(file)),
        None => (project.programs[0].parsed.path().with_file_name(""), None),
    };

    let mut outputs = Vec::new();
    for (index, program) in project.programs.iter().enumerate() {
        let mut files: Vec<_> = project.names_of(index).iter().map(|name| folder.join(name)).collect();
        if let Some(file) = main_file.clone().filter(|file| index == 0 && !files.contains(file)) {
            // The usual name stays only if another program may come back by it.
            files.retain(|_| project.links.iter().any(|link| link.to.is_none_or(|to| to == 0)) && !stand_alone);
            files.insert(0, file);
        }
        let options = backend::Options { stand_alone, ..Default::default() };
        outputs.push((
            files,
            executable(session, program, options, project.routines_of(program), &Surroundings::default())?,
        ));
    }
    let sources = project.programs.iter().flat_map(|program| &program.parsed.paths);
    let inputs: Vec<_> = sources.chain(project.routines.iter().map(|routine| &routine.path)).collect();
    let mut written = Vec::new();
    for file in outputs.iter().flat_map(|(files, _)| files) {
        inputs.iter().try_for_each(|input| host::refuse_to_overwrite(input, file))?;
        let name = file.display().to_string();
        if written.contains(&name) {
            return Err(Failure::wrong_command(format!("two programs would both be written to {name}")));
        }
        written.push(name);
    }

    if main_file.is_none() {
        std::fs::create_dir_all(&folder)
            .map_err(|cause| Failure::new(format!("cannot make {}: {cause}", folder.display())))?;
    }
    for (files, executable) in &outputs {
        files.iter().try_for_each(|file| executable.save(file))?;
    }
    let runtime =
        if stand_alone { String::new() } else { format!(", to be kept with {}", folder.join(BRUN_FILE).display()) };
    session.remark(Severity::Note, format!("wrote {}{runtime}", written.join(", ")));
    Ok(())
}

/// The programs and BRUN go into files in memory, and this process becomes the main program.
pub fn run(session: &Session, path: &Path, arguments: &[OsString]) -> Result<(), Failure> {
    let escaped = std::env::args_os().skip_while(|word| word != "--").count().saturating_sub(1);
    let unescaped = &arguments[..arguments.len().saturating_sub(escaped)];
    let (routines, arguments) =
        arguments.split_at(unescaped.iter().take_while(|word| is_routine(word.as_ref())).count());
    let arguments = arguments.strip_prefix(&["--".into()]).unwrap_or(arguments);
    let paths: Vec<_> = [path.into()].into_iter().chain(routines.iter().map(PathBuf::from)).collect();
    let project = Project::analyse(session, &paths, Purpose::Run)?;

    let cannot_run = |cause| {
        Failure::new(format!("cannot run {}: {cause}", path.display()))
            .with_remedy("`bascom run` needs /proc and files in memory; `bascom build` does not")
    };
    let brun = MemoryFile::holding(BRUN_FILE, l80::BRUN).map_err(cannot_run)?;
    let files = project.programs.iter().map(|program| MemoryFile::new(&short_name(program)));
    let files: Vec<_> = files.collect::<Result<_, _>>().map_err(cannot_run)?;
    let surroundings = surroundings(&project, &brun, &files);
    for (program, file) in project.programs.iter().zip(&files).filter(|(program, _)| !program.has_errors()) {
        let options = backend::Options { explain_errors: true, ..Default::default() };
        let linked = executable(session, program, options, project.routines_of(program), &surroundings)?;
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
            let names = project.names_of(index).into_iter();
            companions.extend(names.map(|name| Companion { name: name.display().to_string(), path: file.path() }));
        }
        companions.extend(std::env::current_exe().map(|path| Companion { name: "BASCOM".into(), path }));
    }
    let main = project.programs[0].parsed.path();
    let home = std::path::absolute(main).unwrap_or_else(|_| main.to_owned()).with_file_name("");
    Surroundings { brun: brun.path(), home, companions }
}
