//! Checks a tree against the rules of its dialect, and translates it into the kernel language.
//!
//! First come the facts about the whole program: the [`Outline`], the [`pairing`] of loops, and the [`flow`] of
//! declarations. Then one walk over the statements resolves names and types and emits actions. A function of that walk
//! returns `Err` for a mistake; [`Checker::fail`] makes an error of it, or in an interpreter's dialect a warning and a
//! call that raises it.

mod array;
mod build;
mod builtin;
mod common;
mod control;
mod emit;
mod expression;
mod flow;
mod fold;
mod function;
mod gw;
mod io;
mod loops;
mod outline;
mod pairing;
mod prompt;
mod regroup;
mod statement;
#[cfg(test)]
mod tests;
mod typing;
mod variable;

use std::collections::BTreeSet;

use abi::Type;

pub use self::array::DEFAULT_BOUND;
use self::flow::Flow;
use self::fold::Folder;
use self::outline::Outline;
use self::pairing::Pairs;
pub use self::prompt::Expectations;
use self::typing::Typing;
use crate::diagnostic::Diagnostic;
use crate::dialect::{Options, Rules};
use crate::index::{Id, IdVec};
use crate::kernel::{Label, Program, Semantics, SiteId, VariableId};
use crate::source::{Source, Span};
use crate::syntax::{Fault, Name, Statement, StatementId, Tree};

#[derive(Debug)]
pub struct Checked {
    /// Of no use if a diagnostic is an error.
    pub program: Program,
    /// The parser's too, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// Where each variable first occurs.
    pub mentions: IdVec<VariableId, Span>,
    /// The first FOR or NEXT that can only run if loops are paired by their variables.
    pub unpaired: Option<Span>,
    /// Only for the prompt.
    pub expectations: Expectations,
}

pub fn check(source: &Source, tree: &Tree, options: &Options) -> Checked {
    let outline = Outline::new(tree, options);
    let mut diagnostics = tree.diagnostics.clone();
    let (pairs, flow) = if options.rules().runs_declarations {
        let pairs = pairing::by_counting(tree);
        let flow = Flow::analyse(source, tree, options, &outline, &pairs);
        (pairs, flow)
    } else {
        let flow = Flow::by_position(tree);
        (pairing::strictly(tree, &flow, &mut diagnostics), flow)
    };

    // An array is taken to be fixed until a statement shows otherwise. The second walk knows them all.
    let mut dynamic_arrays = BTreeSet::new();
    loop {
        let known = dynamic_arrays.len();
        let mut checker = Checker::new(source, tree, options, &outline, &pairs, &flow, dynamic_arrays);
        checker.statements();
        dynamic_arrays = std::mem::take(&mut checker.arrays.dynamic);
        if dynamic_arrays.len() == known {
            diagnostics.append(&mut checker.diagnostics);
            diagnostics.sort_by_key(|diagnostic| diagnostic.caret);
            diagnostics.dedup_by(|a, b| a.primary.span == b.primary.span && a.message == b.message);
            let Checker { program, variables, .. } = checker;
            let expectations = Expectations::new(tree, options, &flow);
            return Checked {
                program,
                diagnostics,
                expectations,
                mentions: variables.mentions,
                unpaired: pairs.unpaired,
            };
        }
    }
}

fn semantics(options: &Options) -> Semantics {
    let rules = options.rules();
    Semantics {
        dialect: options.dialect,
        arithmetic: options.arithmetic(),
        version_451: options.version_451,
        checked: options.checked(),
        last_subscript_fastest: options.checked() && rules.checked_arrays_lie_by_rows,
        left_to_right: rules.left_to_right,
        warns_and_goes_on: rules.warns_and_goes_on,
        quotients_wrap: rules.quotients_wrap,
        modulo_zero_is_identity: rules.modulo_zero_is_identity,
        survives_zero_divisor: rules.survives_zero_divisor,
        position_zero_is_one: rules.position_zero_is_one,
        overwrites_nothing_anywhere: rules.empty_overwrite_fits_anywhere,
        long_text_error: rules.long_text_error,
    }
}

type Outcome<T> = Result<T, Fault>;

/// What tells one variable, array or function from another.
type Key = (Name, Type);

const INTERPRETER_REMEDY: &str = "this is legal in the interpreter: use --dialect mbasic";

struct Checker<'a> {
    source: &'a Source,
    tree: &'a Tree,
    options: &'a Options,
    rules: &'static Rules,
    folder: Folder,
    outline: &'a Outline,
    pairs: &'a Pairs,
    flow: &'a Flow,

    program: Program,
    diagnostics: Vec<Diagnostic>,
    /// The label of each statement that something jumps to.
    labels: IdVec<StatementId, Option<Label>>,
    variables: variable::Variables,
    arrays: array::Arrays,
    functions: function::Functions<'a>,
    commons: common::Commons,
    loops: loops::Loops,
    /// Each DATA statement, with the index of its first item.
    data: Vec<(StatementId, usize)>,
    uses_record_addresses: bool,
    uses_ports: bool,
    misses_switch: bool,

    /// The statement in hand.
    here: StatementId,
    site_in_hand: SiteId,
    /// Has one type for each letter that the statement uses.
    typing: Typing,
    /// The statement is being translated for one of several typings, so a fault may never strike.
    is_speculative: bool,
}

impl<'a> Checker<'a> {
    fn new(
        source: &'a Source,
        tree: &'a Tree,
        options: &'a Options,
        outline: &'a Outline,
        pairs: &'a Pairs,
        flow: &'a Flow,
        dynamic_arrays: BTreeSet<Key>,
    ) -> Self {
        Checker {
            source,
            tree,
            options,
            rules: options.rules(),
            folder: Folder::new(options),
            outline,
            pairs,
            flow,
            program: Program { semantics: semantics(options), traps_errors: outline.traps, ..Program::default() },
            diagnostics: Vec::new(),
            labels: IdVec::filled(None, tree.statements.len()),
            variables: variable::Variables::new(tree),
            arrays: array::Arrays::new(tree, dynamic_arrays),
            functions: function::Functions::new(tree),
            commons: common::Commons::default(),
            loops: loops::Loops::default(),
            data: Vec::new(),
            uses_record_addresses: false,
            uses_ports: false,
            misses_switch: false,
            here: StatementId::new(0),
            site_in_hand: SiteId::new(0),
            typing: Typing::DEFAULT,
            is_speculative: false,
        }
    }

    fn statement_in_hand(&self) -> &'a Statement {
        &self.tree.statements[self.here]
    }

    /// Reports a mistake, and where the dialect lets the program run all the same, raises its error at this point.
    fn fail(&mut self, fault: Fault) {
        match fault.error.filter(|_| self.rules.defers_faults) {
            Some(error) => {
                self.raise(error);
                self.warn(fault.diagnostic.with_label(format!("error {error}, if the run gets here")).deferred());
            }
            None => self.diagnostics.push(*fault.diagnostic),
        }
    }

    fn warn(&mut self, diagnostic: Diagnostic) {
        if !self.is_speculative {
            self.diagnostics.push(diagnostic.into_warning());
        }
    }

    /// Translates one part of a statement, so that a mistake in it does not hide those in the other parts.
    fn attempt(&mut self, part: impl FnOnce(&mut Self) -> Outcome<()>) {
        if let Err(fault) = part(self) {
            self.fail(fault);
        }
    }

    /// A piece of the source, for a message.
    fn quote(&self, span: Span) -> String {
        format!("`{}`", String::from_utf8_lossy(self.source.slice(span)))
    }
}

/// The statement that stands after this one in the text.
fn following(id: StatementId) -> StatementId {
    StatementId::new(id.index() + 1)
}
