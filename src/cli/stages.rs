//! One program's way from its file to an executable: read, parse, check, generate, link.

use std::path::{Path, PathBuf};

use abi::program::text_hash;
use host::FileName;
use l80::{Executable, Input, Surroundings};

use super::literals;
use super::session::{Failure, Session};
use back::Compiled;
use driver::listing::Object;
use front::check::{self, Checked};
use front::diagnostic::{Diagnostic, Severity};
use front::dialect::{Arrival, Options};
use front::source::{Source, Span};
use front::syntax::{self, Expression, Kind, Tree};

pub struct File {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl File {
    pub fn read(path: PathBuf) -> Result<File, host::Error> {
        Ok(File { bytes: host::read(&path)?, path })
    }

    /// The source that a user names, in any letter case, with or without its `.BAS` or its drive.
    pub fn named(path: &Path) -> Result<File, host::Error> {
        File::read(File::find(path))
    }

    /// Where [`File::named`] reads.
    pub fn find(path: &Path) -> PathBuf {
        let exact = path.is_file().then(|| path.to_owned());
        let completed = || FileName::parse(path.to_str()?).ok()?.find("BAS").ok();
        exact.or_else(completed).or_else(|| host::find_in_any_case(path)).unwrap_or_else(|| path.to_owned())
    }

    pub fn parse(&self, session: &Session, options: Options) -> Result<Parsed, Failure> {
        let mut paths = vec![self.path.clone()];
        let mut open = |name: &str, from: &Path| {
            let file = FileName::parse(name).and_then(|name| File::read(name.find_beside(from, "BAS")?));
            let File { path, bytes } = file.map_err(|error| error.to_string())?;
            paths.push(path.clone());
            Ok((path, bytes))
        };
        let read = session.timed("read", || {
            Source::read(&self.path, &self.bytes, Some(options.dialect), options.includes_from_remarks, &mut open)
        });
        let (source, mut diagnostics) = read.map_err(|cause| Failure::unreadable(&self.path, &cause))?;
        if !options.rules().defers_faults {
            diagnostics.extend(source.long_lines());
        }
        if source.text().trim_ascii().is_empty() {
            let message = format!("{} is empty, so the program does nothing", source.name());
            diagnostics.push(Diagnostic::warning(Span::default(), message));
        }
        let tree = session.timed("parse", || syntax::parse(&source, &options));
        Ok(Parsed { paths, text_hash: text_hash(&self.bytes), source, options, tree, diagnostics })
    }
}

pub struct Parsed {
    /// The main file, and those that it includes.
    pub paths: Vec<PathBuf>,
    /// Of the main file.
    pub text_hash: u64,
    pub source: Source,
    pub options: Options,
    pub tree: Tree,
    /// From reading, and the notes on what was worked out.
    pub diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    pub fn path(&self) -> &Path {
        &self.paths[0]
    }

    pub fn kinds(&self) -> impl Iterator<Item = &Kind> {
        self.tree.kinds()
    }

    pub fn number<T: std::str::FromStr>(&self, expression: &Expression) -> Option<T> {
        expression.whole_number(&self.source)
    }

    /// The first statement of a kind.
    pub fn find(&self, wanted: impl Fn(&Kind) -> bool) -> Option<Span> {
        self.tree.statements.iter().find(|statement| wanted(&statement.kind)).map(|statement| statement.span)
    }

    pub fn check(self, session: &Session) -> Program {
        let mut checked = session.timed("check", || check::check(&self.source, &self.tree, &self.options));
        checked.diagnostics.splice(..0, self.diagnostics.iter().cloned());
        for diagnostic in checked.diagnostics.iter_mut().filter(|diagnostic| diagnostic.remedy.is_none()) {
            diagnostic.remedy = self.source.remedy_for_character(diagnostic.primary.span);
        }
        checked.diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
        Program { parsed: self, checked }
    }
}

/// A checked program, with all of its diagnostics in the order of the text.
pub struct Program {
    pub parsed: Parsed,
    pub checked: Checked,
}

impl Program {
    pub fn has_errors(&self) -> bool {
        self.checked.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn show_diagnostics(&self, session: &Session) {
        session.show_all(&self.checked.diagnostics, &self.parsed.source);
    }

    pub fn generate(&self, session: &Session, options: back::Options) -> Result<Compiled, Failure> {
        let Parsed { source, .. } = &self.parsed;
        let merges = self.parsed.kinds().any(|kind| matches!(kind, Kind::Chain(chain) if chain.merge));
        let options = back::Options {
            unoptimised: session.settings.no_optimise,
            debug: session.settings.debug.then_some(source),
            verify: session.settings.verify,
            source: if options.explain_errors || merges { source.text() } else { &[] },
            source_name: source.name(),
            origin: self.origin(session),
            ..options
        };
        let compiled = back::compile(&self.checked.program, &options)
            .map_err(|back::TooLarge(limit)| Failure::new(format!("{} is too large: {limit}", source.name())))?;
        compiled.timings.iter().for_each(|&(pass, time)| session.record(pass, time));
        Ok(compiled)
    }

    fn origin(&self, Session { settings, .. }: &Session) -> back::Origin {
        use abi::Program as Bits;
        let options = back::flags([
            (self.parsed.options.arrival != Arrival::Fresh, Bits::TAKES_VARIABLES),
            (self.parsed.paths.len() > 1, Bits::INCLUDES_FILES),
            (settings.dialect.is_some(), Bits::NAMED_DIALECT),
            (settings.pace, Bits::PACED),
            (settings.crunched, Bits::CRUNCHED),
            (settings.next_by_variable, Bits::NEXT_BY_VARIABLE),
            (settings.double_functions, Bits::DOUBLE_FUNCTIONS),
        ]);
        back::Origin {
            text_hash: self.parsed.text_hash,
            options,
            file_names: literals::file_names(&self.parsed.source, &self.parsed.tree),
        }
    }

    /// Generates the object, and links it.
    pub fn link(
        &self,
        session: &Session,
        options: back::Options,
        routines: &[Input],
        surroundings: &Surroundings,
    ) -> Result<Executable, Failure> {
        let object = Input { path: self.parsed.path().to_owned(), bytes: self.generate(session, options)?.object };
        let linked = session.timed("link", || {
            l80::link(abi::Target::default(), [object].into_iter().chain(routines.to_vec()), surroundings)
        })?;
        linked.warnings.iter().for_each(|warning| session.remark(Severity::Warning, warning));
        Ok(linked)
    }

    pub fn object<'a>(&'a self, compiled: &'a Compiled) -> Object<'a> {
        Object { program: &self.checked.program, compiled, first_mentions: &self.checked.mentions }
    }
}
