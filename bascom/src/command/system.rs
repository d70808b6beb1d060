//! Finds all the programs of a system by following CHAIN and RUN, and settles one dialect for them.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use host::FileName;
use interface::Routine;

use super::common;
use super::infer::{self, Evidence};
use super::session::{Failure, Session};
use super::stages::{File, Parsed};
use crate::diagnostic::{Diagnostic, Severity};
use crate::dialect::{Arrival, Dialect, Options};
use crate::source::Span;
use crate::syntax::{Expression, Form, Kind, Operand};

pub struct System {
    /// The main program comes first.
    pub programs: Vec<Parsed>,
    pub links: Vec<Link>,
}

/// A statement that starts another program.
pub struct Link {
    pub from: usize,
    /// None if only the run will tell which, or if that program has no source here.
    pub to: Option<usize>,
    /// If it is a literal, and not that of a file which the program may write first.
    pub name: Option<FileName>,
    pub span: Span,
    pub manner: Manner,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Manner {
    Run,
    Chain(Start),
    Merge,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Start {
    First,
    Line(u16),
    Computed,
}

impl System {
    pub fn find(session: &Session, mut files: Vec<File>, has_routines: bool) -> Result<System, Failure> {
        let named = files.len();
        let default = if has_routines { Dialect::Bascom } else { Dialect::Mbasic };
        let mut system = System::gather(session, &mut files, session.settings.options(default))?;
        if session.settings.dialect.is_none() {
            if has_routines {
                session.remark(Severity::Note, "taking --dialect bascom, because routines are linked");
            } else if let Some((index, evidence)) = system.other_dialect(session, &files) {
                session.show_all(&[evidence.note()], &system.programs[index].source);
                files.truncate(named);
                system = System::gather(session, &mut files, session.settings.options(evidence.dialect))?;
            } else {
                session.remark(Severity::Note, "taking --dialect mbasic, because nothing here calls for another");
            }
        }
        if system.programs[0].options.rules().chains_sources {
            system.prepare_arrivals();
        }
        Ok(system)
    }

    /// Parses the files, and adds to them the sources of their targets.
    fn gather(session: &Session, files: &mut Vec<File>, options: Options) -> Result<System, Failure> {
        let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut known = HashMap::new();
        files.retain(|file| {
            let index = known.len();
            *known.entry(identity(&file.path)).or_insert(index) == index
        });
        let programs = files.iter().map(|file| infer::parse(session, file, options.clone()));
        let mut system = System { programs: programs.collect::<Result<_, _>>()?, links: Vec::new() };

        let mut from = 0;
        while from < system.programs.len() {
            for mut link in links(&system.programs[from], from) {
                if let Some(path) = system.source_of(&link) {
                    link.to = known.get(&identity(&path)).copied();
                    if link.to.is_none()
                        && let Some((file, parsed)) = load(session, path, &options)?
                    {
                        link.to = Some(files.len());
                        known.insert(identity(&file.path), files.len());
                        files.push(file);
                        system.programs.push(parsed);
                    }
                }
                system.links.push(link);
            }
            from += 1;
        }
        Ok(system)
    }

    /// The compiler's CHAIN names an executable, whose source has the same stem.
    fn source_of(&self, link: &Link) -> Option<PathBuf> {
        let caller = &self.programs[link.from];
        let name = link.name.as_ref().filter(|_| link.manner != Manner::Merge)?;
        let name = if caller.options.rules().chains_sources { name } else { &name.without_extension() };
        name.find_beside(caller.path(), "BAS").ok()
    }

    fn other_dialect(&self, session: &Session, files: &[File]) -> Option<(usize, Evidence)> {
        let assigned: HashSet<_> = self.programs.iter().flat_map(infer::assigned_names).collect();
        let mut programs = files.iter().zip(&self.programs).enumerate();
        let of_one_program = programs
            .find_map(|(index, (file, parsed))| Some((index, infer::other_dialect(session, file, parsed, &assigned)?)));
        of_one_program.or_else(|| {
            if self.programs.iter().flat_map(Parsed::kinds).any(is_only_for_interpreters) {
                return None;
            }
            self.links.iter().filter(|link| link.manner != Manner::Run).find_map(|link| {
                let span = common::agrees_only_by_position(&self.programs[link.from], &self.programs[link.to?])?;
                Some((link.to?, Evidence::of_bascom(span, "this COMMON agrees with its caller's only by position")))
            })
        })
    }

    /// Tells each program what an interpreter's CHAIN may hand to it, and where it may have to start.
    fn prepare_arrivals(&mut self) {
        let unknown_program_runs = self.links.iter().any(|link| link.to.is_none());
        if unknown_program_runs {
            self.programs.iter_mut().for_each(|parsed| expect_chain(parsed, Start::Computed));
            return;
        }
        for link in &self.links {
            if let (Some(to), Manner::Chain(start)) = (link.to, link.manner) {
                expect_chain(&mut self.programs[to], start);
            }
        }
    }
}

impl Link {
    /// Of a target that will not be found unless it appears in the meantime.
    pub fn warning(&self, caller: &Parsed) -> Option<Diagnostic> {
        let name = self.name.as_ref().filter(|_| self.to.is_none())?;
        let is_there = ["BAS", "COM", ""].iter().any(|extension| name.find_beside(caller.path(), extension).is_ok());
        let missing = name.without_extension().path("BAS");
        let warning =
            Diagnostic::warning(self.span, format!("there is no {} for this statement to start", missing.display()));
        (!is_there).then_some(warning)
    }
}

pub fn expect_chain(parsed: &mut Parsed, start: Start) {
    let lines: Vec<_> = match start {
        Start::First => Vec::new(),
        Start::Line(line) => vec![line],
        Start::Computed => {
            parsed.kinds().filter_map(|kind| if let Kind::Line(line) = kind { *line } else { None }).collect()
        }
    };
    parsed.options.arrival = parsed.options.arrival.max(Arrival::Chained);
    parsed.options.entry_lines.extend(lines);
    parsed.options.entry_lines.sort_unstable();
    parsed.options.entry_lines.dedup();
}

/// An interpreter would not look at a target before its turn, so one that cannot be loaded is left for the run.
fn load(session: &Session, path: PathBuf, options: &Options) -> Result<Option<(File, Parsed)>, Failure> {
    let loaded = File::read(path)
        .map_err(Failure::from)
        .and_then(|file| Ok((infer::parse(session, &file, options.clone())?, file)));
    match loaded {
        Ok((parsed, file)) => Ok(Some((file, parsed))),
        Err(_) if options.rules().defers_faults => Ok(None),
        Err(failure) => Err(failure),
    }
}

/// One link for each name and manner.
fn links(parsed: &Parsed, from: usize) -> Vec<Link> {
    let start = |line: &Expression| {
        let text = str::from_utf8(parsed.source.slice(line.span)).ok();
        text.and_then(|text| text.trim().parse().ok()).map_or(Start::Computed, Start::Line)
    };
    let key = |name: &FileName| name.path("BAS").as_os_str().to_ascii_uppercase();
    let arguments = parsed.kinds().flat_map(|kind| match kind {
        Kind::Command(Routine::Open | Routine::Rename, arguments) => arguments.as_slice(),
        _ => &[],
    });
    let opens = parsed.kinds().flat_map(Kind::calls).filter(|call| call.routine == Routine::DosOpen);
    let operands = opens.flat_map(|call| &call.operands).filter_map(|operand| match operand {
        Operand::Value(value) => Some(value),
        _ => None,
    });
    let opened: HashSet<_> = arguments.chain(operands).filter_map(file_name).map(|name| key(&name)).collect();

    let mut seen = HashSet::new();
    let links = parsed.kinds().filter_map(|kind| {
        let (target, manner) = match kind {
            Kind::RunFile { name, .. } => (name, Manner::Run),
            Kind::Chain(chain) if chain.merge => (&chain.name, Manner::Merge),
            Kind::Chain(chain) => (&chain.name, Manner::Chain(chain.line.as_ref().map_or(Start::First, start))),
            _ => return None,
        };
        let may_be_rewritten = |name: &FileName| parsed.options.rules().chains_sources && opened.contains(&key(name));
        let name = file_name(target).filter(|name| !may_be_rewritten(name));
        let is_new = seen.insert((name.as_ref().map(key), manner));
        is_new.then_some(Link { from, to: None, name, span: target.span, manner })
    });
    links.collect()
}

fn file_name(expression: &Expression) -> Option<FileName> {
    let Form::Text(text) = &expression.form else { return None };
    // Only the run knows where a path of DOS leads.
    FileName::parse(str::from_utf8(text).ok().filter(|name| !name.contains('\\'))?.trim()).ok()
}

fn is_only_for_interpreters(kind: &Kind) -> bool {
    match kind {
        Kind::Chain(chain) => chain.merge || chain.all || chain.line.is_some(),
        Kind::RunFile { keep_files, .. } => *keep_files,
        _ => false,
    }
}
