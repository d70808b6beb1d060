//! The two passes, and the state that a statement acts on. The submodules carry out one family of statements each.

mod conditionals;
mod controls;
mod data;
mod definitions;
mod expression;
mod instructions;
mod macros;
mod segments;
mod statement;

use std::collections::HashMap;
use std::fmt;
use std::path::PathBuf;
use std::rc::Rc;

use crate::diagnostic::fault::Fault;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::operation::{Expansions, Processor};
use crate::output::cref::Reference;
use crate::output::listing::{Listing, Notation, Origin, Row};
use crate::output::module::Module;
use crate::symbols::Symbols;
use crate::symbols::value::Area;
use crate::text::input::{Block, Input};
use crate::text::scanner::{Columns, Word};
use crate::text::source::{Line, SourceFile, Span};

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub processor: Processor,
    pub zero_space: bool,
    pub listing: bool,
    pub notation: Notation,
    pub cross_references: bool,
    pub hide_false_conditionals: bool,
    /// `INCLUDE` finds no file.
    pub is_isolated: bool,
}

pub struct Assembly {
    /// Made even after errors, as in 1981, unless the assembly ran away.
    pub object: Option<Vec<u8>>,
    pub listing: Option<Vec<u8>>,
    /// What `.PRINTX` and the ends of the passes print.
    pub console: Vec<u8>,
    pub diagnostics: Diagnostics,
    pub totals: Totals,
    pub included: Vec<PathBuf>,
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub errors: usize,
    pub warnings: usize,
}

impl fmt::Display for Totals {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.errors {
            0 => write!(formatter, "No Fatal error(s)")?,
            errors => write!(formatter, "{errors} Fatal error(s)")?,
        }
        if self.warnings > 0 { write!(formatter, ",{} Warning(s)", self.warnings) } else { Ok(()) }
    }
}

pub fn assemble(source: Rc<SourceFile>, options: Options) -> Assembly {
    let mut assembler = Assembler::new(&source, options);
    let is_complete = assembler.run_pass(&source) && {
        assembler.module.restart();
        assembler.pass = Pass::new(false, options);
        assembler.listing =
            options.listing.then(|| Listing::new(options.notation, options.cross_references, &assembler.title));
        assembler.run_pass(&source)
    };
    let Assembler { module, module_name, symbols, macros, listing, console, diagnostics, totals, included, .. } =
        assembler;
    let name = module_name.unwrap_or_else(|| {
        rel::Name::new(source.path.file_stem().unwrap_or_default().to_ascii_uppercase().as_encoded_bytes())
    });
    let listing = listing.filter(|_| is_complete);
    Assembly {
        object: is_complete.then(|| module.to_file(name, &symbols)),
        listing: listing
            .map(|listing| listing.finish(macros.into_keys().collect(), &symbols, &module, &totals.to_string())),
        console,
        diagnostics,
        totals,
        included: included.into_keys().collect(),
    }
}

struct Assembler {
    options: Options,
    symbols: Symbols,
    macros: HashMap<Word, Rc<Block>>,
    included: HashMap<PathBuf, Rc<SourceFile>>,
    module: Module,
    module_name: Option<rel::Name>,
    /// The last of the first pass heads the listing until the second pass meets one.
    title: Vec<u8>,
    /// Only in the second pass.
    listing: Option<Listing>,
    console: Vec<u8>,
    diagnostics: Diagnostics,
    totals: Totals,
    pass: Pass,
    /// The statement at hand, and its rows of the listing: the full ones, and the last.
    line: Rc<Line>,
    full_rows: Vec<Row>,
    row: Row,
}

/// What starts afresh in each pass.
struct Pass {
    is_first: bool,
    input: Input,
    line_count: usize,
    processor: Processor,
    radix: u8,
    /// Inside `.PHASE`: the area of labels, and how far they lie from where their code is loaded.
    phase: Option<(Area, u16)>,
    conditionals: Vec<conditionals::Conditional>,
    recording: Option<macros::Recording>,
    /// The character that will end the `.COMMENT` at hand.
    comment_delimiter: Option<u8>,
    local_count: u32,
    is_named: bool,
    show: controls::Show,
    has_ended: bool,
    has_run_away: bool,
}

impl Pass {
    fn new(is_first: bool, options: Options) -> Self {
        Self {
            is_first,
            input: Input::default(),
            line_count: 0,
            processor: options.processor,
            radix: 10,
            phase: None,
            conditionals: Vec::new(),
            recording: None,
            comment_delimiter: None,
            local_count: 0,
            is_named: false,
            show: controls::Show::new(!options.hide_false_conditionals),
            has_ended: false,
            has_run_away: false,
        }
    }
}

/// Whether a statement appears in the listing, as far as it is up to the statement itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Listed {
    Yes,
    No,
    /// And a new page follows.
    Last,
}

impl Assembler {
    fn new(source: &Rc<SourceFile>, options: Options) -> Self {
        Self {
            options,
            symbols: Symbols::default(),
            macros: HashMap::new(),
            included: HashMap::new(),
            module: Module::default(),
            module_name: None,
            title: Vec::new(),
            listing: None,
            console: Vec::new(),
            diagnostics: Diagnostics::default(),
            totals: Totals::default(),
            pass: Pass::new(true, options),
            line: Rc::new(Line::empty(source)),
            full_rows: Vec::new(),
            row: Row::default(),
        }
    }

    /// Returns false if the pass ran away.
    fn run_pass(&mut self, source: &Rc<SourceFile>) -> bool {
        // Far more lines or bytes than could fit in 64 KB, and growing with the source.
        let allowance = 4_000_000 + 10 * source.bytes.len();

        self.pass.input.open(source.clone());
        while !self.pass.has_ended
            && let Some(line) = self.pass.input.next_line()
        {
            self.line = Rc::new(line);
            self.pass.line_count += 1;
            if self.pass.line_count.max(self.module.length()) > allowance {
                self.run_away("the expansions produce millions of lines or bytes");
            } else {
                let listed = self.statement(&self.line.clone());
                self.finish_statement(listed);
            }
        }
        if !self.pass.has_run_away {
            self.report_unfinished(source);
            self.report_names_that_merge();
        }
        !self.pass.has_run_away
    }

    fn report_unfinished(&mut self, source: &Rc<SourceFile>) {
        if !self.pass.has_ended {
            self.console.extend(b"%No END statement\n");
            self.line = Rc::new(Line::empty(source));
            self.finish_statement(Listed::Yes);
        }
        let block =
            self.pass.recording.take().map(|recording| (recording.opening, Fault::OpenBlock, "REPT/IRP/IRPC/MACRO"));
        let conditional =
            self.pass.conditionals.pop().map(|open| (open.opening, Fault::OpenConditional, "Conditional"));
        for (span, fault, kind) in block.into_iter().chain(conditional) {
            let message = format!("Unterminated {kind}");
            self.console.extend(message.bytes().chain(*b"\n"));
            self.listing.iter_mut().for_each(|listing| listing.plain_line(&message));
            self.totals.warnings += 1;
            self.diagnostics.push(Diagnostic {
                fault,
                span,
                related: Vec::new(),
                expansion: None,
                line_count: usize::MAX,
            });
        }
    }

    /// Counts the statement's errors and lists it.
    fn finish_statement(&mut self, listed: Listed) {
        let show = self.pass.show;
        let hides_expansions = show.expansions == Expansions::None;
        let is_expansion = if hides_expansions {
            self.pass.input.depth() > 0 || self.pass.recording.is_some()
        } else {
            self.line.is_expansion
        };
        let origin = Origin { is_included: self.pass.input.is_including(), is_expansion };
        if let Some(listing) = &mut self.listing {
            (0..self.line.form_feeds).for_each(|_| listing.form_feed());
        }
        let mut source = Some(&*self.line);
        for row in self.full_rows.drain(..).chain([std::mem::take(&mut self.row)]) {
            match row.letter {
                Some('Q') => self.totals.warnings += 1,
                Some(_) => self.totals.errors += 1,
                None => {}
            }
            let Some(listing) = &mut self.listing else { continue };
            let is_wanted =
                !self.line.is_expansion || show.expansions == Expansions::All || !hides_expansions && row.is_located;
            if row.letter.is_some() || show.lines && listed != Listed::No && is_wanted {
                listing.row(&row, origin, source.take());
                if listed == Listed::Last {
                    listing.eject(origin);
                }
            } else {
                listing.references(&row);
            }
        }
    }

    fn run_away(&mut self, cause: &'static str) {
        self.fault(Fault::Runaway(cause), 0..self.line.text.len());
        self.totals.errors += 1;
        (self.pass.has_ended, self.pass.has_run_away) = (true, true);
    }

    fn fault(&mut self, fault: Fault, columns: Columns) {
        self.fault_with(fault, columns, None);
    }

    /// Reports a fault, unless its row has one already that is as serious.
    fn fault_with(&mut self, fault: Fault, columns: Columns, related: Option<(Span, &'static str)>) {
        if self.pass.is_first && !fault.counts_in_first_pass() {
            return;
        }
        if let Some(letter) = fault.letter() {
            if self.row.letter.is_some_and(|earlier| earlier != 'Q' || letter == 'Q') {
                return;
            }
            self.row.letter = Some(letter);
        }
        let call = self.pass.input.outermost_call().map(|call| (call.clone(), "in this expansion"));
        let text = &self.line.text[..self.line.text.len().min(Line::LONGEST_SHOWN)];
        let expansion =
            self.line.is_expansion.then(|| String::from_utf8_lossy(text.trim_ascii()).replace(|code| code < ' ', " "));
        let related = related.into_iter().chain(call).collect();
        self.diagnostics.push(Diagnostic {
            fault,
            span: self.line.locate(columns),
            related,
            expansion,
            line_count: self.pass.line_count,
        });
    }

    fn refer(&mut self, reference: Reference) {
        if self.options.cross_references && self.pass.show.references {
            self.row.references.push(reference);
        }
    }
}
