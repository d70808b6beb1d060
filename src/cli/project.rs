//! What `run`, `build` and `check` share: from the files that a user names to checked programs and their routines.

use std::collections::HashSet;
use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use host::{FileName, console};
use l80::{Executable, Input, Surroundings};

use super::links::{Link, Manner};
use super::session::{Failure, Session};
use super::stages::{File, Parsed, Program};
use super::system::System;
use super::{common, infer};
use driver::lint;
use front::diagnostic::{Diagnostic, Severity};
use front::dialect::Arrival;
use front::syntax::Kind;

/// Checked programs, and what is linked with them.
pub struct Project {
    /// The command ends with the project, and is the quicker for not freeing them.
    pub programs: ManuallyDrop<Vec<Program>>,
    pub links: Vec<Link>,
    /// How many of the programs the user has named. They come first.
    pub named: usize,
    pub routines: Vec<Input>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    Build,
    Check,
}

impl Project {
    /// Everything up to code generation.
    pub fn analyse(session: &Session, paths: &[PathBuf], purpose: Purpose) -> Result<Project, Failure> {
        let (routines, sources): (Vec<_>, Vec<_>) = paths.iter().partition(|path| is_routine(path));
        if sources.is_empty() {
            let remedy = "name the BASIC program first, and then the routines that it calls";
            return Err(
                Failure::wrong_command(format!("{} is not BASIC source", paths[0].display())).with_remedy(remedy)
            );
        }
        let files = sources.into_iter().map(|path| File::named(path)).collect::<Result<_, _>>()?;
        let System { programs, links, named } = System::find(session, files, !routines.is_empty())?;
        if session.settings.unchecked && !programs[0].options.rules().needs_switches {
            session.remark(Severity::Warning, "--unchecked has no effect: an interpreter's dialect always checks");
        }
        let mut programs: Vec<_> = programs.into_iter().map(|parsed| infer::check(session, parsed)).collect();
        if purpose == Purpose::Check {
            let merges = links.iter().any(|link| link.manner == Manner::Merge);
            programs.iter_mut().for_each(|program| treat_failures_as_errors(program, merges));
        }

        // An interpreter does not look at a target before its turn. Then it is compiled again, and its errors are shown.
        let can_wait = purpose == Purpose::Run && programs[0].parsed.options.rules().chains_sources;
        let mut urgent =
            programs.iter().enumerate().filter(|&(index, it)| index == 0 || !(can_wait && it.has_errors()));
        urgent.clone().for_each(|(_, program)| report(session, program, purpose));
        report_on_system(session, &programs, &links, purpose);
        let lacks_target = purpose == Purpose::Check && links.iter().any(|link| link.is_missing);
        let routines = routines.into_iter().map(|path| routine(session, path)).collect::<Result<_, _>>()?;
        if lacks_target || urgent.any(|(_, program)| program.has_errors()) {
            return Err(Failure::InProgram);
        }
        Ok(Project { programs: ManuallyDrop::new(programs), links, named, routines })
    }

    /// Everything from code generation on.
    pub fn link(
        &self,
        session: &Session,
        program: &Program,
        options: back::Options,
        surroundings: &Surroundings,
    ) -> Result<Executable, Failure> {
        program.link(session, options, self.routines_of(program), surroundings)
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
    pub fn names_of(&self, index: usize) -> Vec<PathBuf> {
        let parsed = &self.programs[index].parsed;
        let stem = parsed.path().file_stem().unwrap_or_default();
        let is_lower = stem.as_encoded_bytes().iter().any(u8::is_ascii_lowercase);
        let mut names = vec![Path::new(stem).with_added_extension(if is_lower { "com" } else { "COM" })];
        if !parsed.options.rules().chains_sources {
            for name in self.links.iter().filter(|link| link.to == Some(index)).filter_map(|link| link.name.as_ref()) {
                let name = PathBuf::from(OsString::from_vec(name.clone().or_extension(b"COM").file_name()));
                if !names.iter().any(|known| known.as_os_str().eq_ignore_ascii_case(&name)) {
                    names.push(name);
                }
            }
        }
        names
    }

    /// Otherwise it is compiled when its turn comes. An interpreter's program stands in only for the `.BAS` file of its name.
    pub fn can_be_linked_ahead(&self, index: usize) -> bool {
        let program = &self.programs[index];
        !program.has_errors()
            && (!program.parsed.options.rules().chains_sources || has_extension(program.parsed.path(), "BAS"))
    }

    /// Whether a program hands over to another inside one process.
    pub fn needs_brun(&self) -> bool {
        let chains_sources = |link: &Link| self.programs[link.from].parsed.options.rules().chains_sources;
        self.programs.len() > 1 || self.links.iter().any(|link| chains_sources(link) || link.manner != Manner::Run)
    }
}

/// For `check`, whose status says whether the program can run.
fn treat_failures_as_errors(Program { parsed, checked }: &mut Program, is_merged_into: bool) {
    let diagnostics = &mut checked.diagnostics;
    diagnostics.iter_mut().filter(|diagnostic| diagnostic.is_deferred).for_each(|it| it.severity = Severity::Error);
    // A faulty statement may be the very one that seems to be missing.
    if !diagnostics.iter().any(Diagnostic::is_error) {
        let has_company = is_merged_into || parsed.options.arrival != Arrival::Fresh;
        diagnostics.extend(lint::certain_failures(&parsed.source, &parsed.tree, has_company));
        diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
    }
}

fn report(session: &Session, program: &Program, purpose: Purpose) {
    let Parsed { source, tree, .. } = &program.parsed;
    program.show_diagnostics(session);
    if purpose == Purpose::Check && !program.has_errors() {
        session.show_all(&lint::warnings(source, tree, &program.checked), source);
    }
}

fn report_on_system(session: &Session, programs: &[Program], links: &[Link], purpose: Purpose) {
    let mut compared = HashSet::new();
    for link in links {
        let caller = &programs[link.from];
        let severity = if purpose == Purpose::Check { Severity::Error } else { Severity::Warning };
        session.show_all(link.complaint().map(|it| Diagnostic { severity, ..it }).as_slice(), &caller.parsed.source);
        if let (Some(to), Manner::Chain(_)) = (link.to, link.manner)
            && !caller.parsed.options.rules().chains_sources
            && compared.insert((to.min(link.from), to.max(link.from)))
            && let Some(warning) = common::disagreement(caller, &programs[to])
        {
            session.show(&warning, &programs[to].parsed.source, &caller.parsed.source);
        }
    }
    let advise_once = |advise: fn(&Parsed) -> Option<Diagnostic>| {
        if let Some((note, parsed)) = programs.iter().find_map(|Program { parsed, .. }| Some((advise(parsed)?, parsed)))
        {
            session.show_all(&[note], &parsed.source);
        }
    };
    advise_once(infer::inexact_power);
    if purpose == Purpose::Run {
        advise_once(infer::delay_loop);
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub fn is_routine(path: &Path) -> bool {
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
