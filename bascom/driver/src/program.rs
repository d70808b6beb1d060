//! One program's way from its file to an object: read, parse, check, generate.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use abi::program::text_hash;
use back::{Compiled, Dump};
use front::check::{self, Checked};
use front::diagnostic::Diagnostic;
use front::dialect::{Arrival, Options};
use front::source::{Source, Span};
use front::syntax::{self, Expression, Kind, Tree};

use crate::error::Error;
use crate::files::File;
use crate::listing::Object;
use crate::literals;
use crate::session::{Message, Session};
use crate::settings::Settings;

pub struct Parsed {
    /// The main file, and those that it includes.
    pub paths: Vec<PathBuf>,
    /// Of the main file.
    pub text_hash: u64,
    pub source: Arc<Source>,
    pub options: Options,
    pub tree: Tree,
    /// From reading, and the notes on what was worked out.
    pub diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    /// Under just these options. Nothing is worked out.
    pub fn new(session: &Session, file: &File, options: Options) -> Result<Parsed, Error> {
        let mut paths = vec![file.path.clone()];
        let mut open = |name: &str, from: &Path| {
            let path = session.files.find_include(name, from)?;
            let bytes = session.files.read(&path)?;
            paths.push(path.clone());
            Ok((path, bytes))
        };
        let read = session.timed("read", || {
            Source::read(&file.path, &file.bytes, Some(options.dialect), options.includes_from_remarks, &mut open)
        });
        let (source, mut diagnostics) = read.map_err(|cause| file.not_basic(cause))?;
        if !options.rules().defers_faults {
            diagnostics.extend(source.long_lines());
        }
        if source.text().trim_ascii().is_empty() {
            let message = format!("{} is empty, so the program does nothing", source.name());
            diagnostics.push(Diagnostic::warning(Span::default(), message));
        }
        let tree = session.timed("parse", || syntax::parse(&source, &options));
        Ok(Parsed { paths, text_hash: text_hash(&file.bytes), source: Arc::new(source), options, tree, diagnostics })
    }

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

/// What a command wants of the code, beyond the settings.
#[derive(Clone, Copy, Default)]
pub struct CodeOptions {
    /// `/O`: the runtime is linked in.
    pub stand_alone: bool,
    /// An untrapped error shows its source line, its cause and the GOSUB chain.
    pub explain_errors: bool,
    pub dump: Option<Dump>,
}

impl Program {
    pub fn has_errors(&self) -> bool {
        self.checked.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn report_diagnostics(&self, session: &Session) {
        session.report_all(&self.checked.diagnostics, &self.parsed.source);
    }

    /// For a program without errors.
    pub fn generate(&self, session: &Session, wanted: CodeOptions) -> Result<Compiled, Error> {
        let (settings, source) = (&session.settings, &*self.parsed.source);
        let merges = self.parsed.kinds().any(|kind| matches!(kind, Kind::Chain(chain) if chain.merge));
        let options = back::Options {
            target: settings.target,
            unoptimised: settings.no_optimise,
            debug: settings.debug_info.then_some(source),
            verify: settings.verify,
            source: if wanted.explain_errors || merges { source.text() } else { &[] },
            source_name: source.name(),
            origin: self.origin(settings),
            stand_alone: wanted.stand_alone,
            explain_errors: wanted.explain_errors,
            dump: wanted.dump,
        };
        let compiled = back::compile(&self.checked.program, &options)
            .map_err(|back::TooLarge(limit)| Error::TooLarge { name: source.name().to_owned(), limit })?;
        compiled.timings.iter().for_each(|&(stage, time)| session.add(Message::Timing { stage, time }));
        Ok(compiled)
    }

    fn origin(&self, settings: &Settings) -> back::Origin {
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

    /// What a listing shows.
    pub fn object<'a>(&'a self, compiled: &'a Compiled) -> Object<'a> {
        Object { program: &self.checked.program, compiled, first_mentions: &self.checked.mentions }
    }
}
