//! Finds all the programs of a system by following CHAIN and RUN, and settles one dialect for those that belong together.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use abi::Routine;
use disk::{Disks, Located, Role};
use host::FileSystem;

use super::common;
use super::infer::{self, Evidence, Member};
use super::links::{Link, Manner, Start, expect_chain, links};
use super::literals;
use super::session::{Failure, Session};
use super::stages::{File, Parsed};
use front::diagnostic::Severity;
use front::dialect::{Dialect, Options};
use front::syntax::Kind;

pub struct System {
    /// The main program comes first.
    pub programs: Vec<Parsed>,
    pub links: Vec<Link>,
    /// How many of the programs the user has named.
    pub named: usize,
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn folder_of(path: &Path) -> &[u8] {
    disk::path::split_folder(path.as_os_str().as_bytes()).0
}

impl System {
    pub fn find(session: &Session, mut files: Vec<File>, has_routines: bool) -> Result<System, Failure> {
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(identity(&file.path)));
        let default = if has_routines { Dialect::Bascom } else { Dialect::Mbasic };
        let mut system = System::gather(session, &mut files, |_| default)?;
        if session.settings.dialect.is_none() {
            if has_routines {
                session.remark(Severity::Note, "taking --dialect bascom, because routines are linked");
            }
            let dialects = if has_routines { Vec::new() } else { system.choose_dialects(session, &files) };
            if dialects.iter().any(|&(dialect, _)| dialect != default) {
                files.truncate(system.named);
                system = System::gather(session, &mut files, |index| dialects[index].0)?;
            }
            system.settle_doubts(session, |index| dialects.get(index).is_some_and(|&(_, is_certain)| is_certain))?;
        }
        system.prepare_arrivals();
        Ok(system)
    }

    /// Parses the files, and adds to them the sources of their targets, each in the dialect of its caller.
    fn gather(
        session: &Session,
        files: &mut Vec<File>,
        dialect_of: impl Fn(usize) -> Dialect,
    ) -> Result<System, Failure> {
        let mut known: HashMap<_, _> = files.iter().map(|file| identity(&file.path)).zip(0..).collect();
        let programs = files
            .iter()
            .enumerate()
            .map(|(index, file)| infer::parse(session, file, session.options(dialect_of(index))));
        let mut system =
            System { programs: programs.collect::<Result<_, _>>()?, links: Vec::new(), named: files.len() };
        // For each program, the named one with which its run begins, and how its own name was found.
        let mut origins = Vec::from_iter((0..files.len()).map(|index| (index, None)));

        let mut from = 0;
        while from < system.programs.len() {
            let mut disks = Disks::new(FileSystem, Some(folder_of(&files[origins[from].0].path)));
            disks.program = origins[from].1.clone();
            let options = session.options(system.programs[from].options.dialect);
            for mut link in links(&system.programs[from], from) {
                if let Some(source) = source_of(&disks, &mut link, &options) {
                    let path = PathBuf::from(OsStr::from_bytes(&source.path));
                    link.to = known.get(&identity(&path)).copied();
                    if link.to.is_none()
                        && let Some((file, parsed)) = load(session, path, &options)?
                    {
                        link.to = Some(files.len());
                        known.insert(identity(&file.path), files.len());
                        files.push(file);
                        origins.push((origins[from].0, Some(source)));
                        system.programs.push(parsed);
                    }
                }
                system.links.push(link);
            }
            from += 1;
        }
        if system.links.iter().any(|link| link.is_missing) && system.programs.iter().any(may_move_targets) {
            system.links.iter_mut().for_each(|link| link.is_missing = false);
        }
        Ok(system)
    }

    /// The programs that start each other, in groups. A main program that computes its targets has all that are named.
    fn families(&self) -> Vec<Vec<usize>> {
        fn eldest(parents: &mut [usize], mut index: usize) -> usize {
            while parents[index] != index {
                parents[index] = parents[parents[index]];
                index = parents[index];
            }
            index
        }
        fn unite(parents: &mut [usize], one: usize, other: usize) {
            let (one, other) = (eldest(parents, one), eldest(parents, other));
            parents[one.max(other)] = one.min(other);
        }
        let mut parents = Vec::from_iter(0..self.programs.len());
        self.links.iter().for_each(|link| unite(&mut parents, link.from, link.to.unwrap_or(link.from)));
        if self.links.iter().any(|link| link.name.is_none() && eldest(&mut parents, link.from) == 0) {
            (1..self.named).for_each(|index| unite(&mut parents, 0, index));
        }
        let mut families = vec![Vec::new(); self.named];
        (0..self.programs.len()).for_each(|index| families[eldest(&mut parents, index)].push(index));
        families.retain(|family| !family.is_empty());
        families
    }

    /// `is_of_pc` says of a named program whether it has more than traces of the PC.
    fn settle_doubts(&self, session: &Session, is_of_pc: impl Fn(usize) -> bool) -> Result<(), Failure> {
        let doubtful = self.families().into_iter().filter(|family| !is_of_pc(family[0]));
        let programs = doubtful.map(|family| Vec::from_iter(family.into_iter().map(|index| &self.programs[index])));
        programs.map(|programs| infer::settle_doubt(session, &programs)).fold(Ok(()), Result::and)
    }

    /// For each of the programs, which have been parsed as mbasic; and whether it is GW-BASIC's beyond doubt.
    fn choose_dialects(&self, session: &Session, files: &[File]) -> Vec<(Dialect, bool)> {
        let (families, mut dialects) = (self.families(), vec![(Dialect::Mbasic, false); self.programs.len()]);
        for family in &families {
            let members: Vec<Member> = family.iter().map(|&index| (&files[index], &self.programs[index])).collect();
            match infer::evidence(session, &members, self.evidence_of_common(family)) {
                Some((member, evidence)) => {
                    session.show_all(&[evidence.note()], &members[member].1.source);
                    family.iter().for_each(|&index| dialects[index] = (evidence.dialect, evidence.proves_pc));
                }
                None if session.settings.double_functions => {
                    session.remark(Severity::Note, "taking --dialect gw, because /D is GW-BASIC's");
                    family.iter().for_each(|&index| dialects[index] = (Dialect::Gw, true));
                }
                None if families.len() == 1 => {
                    session.remark(Severity::Note, "taking --dialect mbasic, because nothing here calls for another")
                }
                None => {
                    let name = members[0].1.source.name();
                    session.remark(
                        Severity::Note,
                        format!("taking --dialect mbasic, because nothing in {name} calls for another"),
                    )
                }
            }
        }
        dialects
    }

    /// The index is into the family.
    fn evidence_of_common(&self, family: &[usize]) -> Option<(usize, Evidence)> {
        if family.len() < 2
            || family.iter().flat_map(|&index| self.programs[index].kinds()).any(is_only_for_interpreters)
        {
            return None;
        }
        self.links.iter().filter(|link| link.manner != Manner::Run).find_map(|link| {
            let member = family.binary_search(&link.to?).ok()?;
            let span = common::agrees_only_by_position(&self.programs[link.from], &self.programs[link.to?])?;
            Some((member, Evidence::of_bascom(span, "this COMMON agrees with its caller's only by position")))
        })
    }

    /// Tells each of an interpreter's programs what a CHAIN may hand to it, and where it may have to start.
    fn prepare_arrivals(&mut self) {
        let is_interpreted = |parsed: &Parsed| parsed.options.rules().chains_sources;
        if self.links.iter().any(|link| link.to.is_none()) {
            let programs = self.programs.iter_mut().filter(|parsed| is_interpreted(parsed));
            return programs.for_each(|parsed| expect_chain(parsed, Start::Computed));
        }
        for link in &self.links {
            if let (Some(to), Manner::Chain(start)) = (link.to, link.manner)
                && is_interpreted(&self.programs[to])
            {
                expect_chain(&mut self.programs[to], start);
            }
        }
    }
}

/// Seeks it as the runtime will. The compiler's CHAIN names an executable, whose source has the same stem.
fn source_of(disks: &Disks<FileSystem>, link: &mut Link, options: &Options) -> Option<Located> {
    let name = link.name.as_ref()?;
    let find = |name| disks.locate(&name, Role::Program).ok().filter(|file| file.exists());
    let source = find(if options.rules().chains_sources {
        name.clone().or_extension(b"BAS")
    } else {
        name.with_extension(b"BAS")
    });
    link.is_missing =
        source.is_none() && find(name.clone().or_extension(b"COM")).or_else(|| find(name.clone())).is_none();
    source.filter(|_| link.manner != Manner::Merge)
}

/// Whether a target may turn up in the course of the run: after CHDIR, by SHELL, or in a file that the program writes.
fn may_move_targets(parsed: &Parsed) -> bool {
    let moves = |kind: &Kind| {
        matches!(kind, Kind::Command(Routine::ChangeFolder, _))
            || kind.calls().iter().any(|call| call.routine == Routine::Shell)
    };
    let names_a_program = |text: &[u8]| text.to_ascii_uppercase().ends_with(b".BAS");
    let writes_files = parsed.kinds().any(|kind| !literals::data_file_operands(kind).is_empty());
    parsed.kinds().any(moves)
        || writes_files && literals::all(&parsed.source, &parsed.tree).any(|literal| names_a_program(literal.text))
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

fn is_only_for_interpreters(kind: &Kind) -> bool {
    match kind {
        Kind::Chain(chain) => chain.merge || chain.all || chain.line.is_some(),
        Kind::RunFile { keep_files, .. } => *keep_files,
        _ => false,
    }
}
