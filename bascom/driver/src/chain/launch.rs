//! The statements that start another program.

use std::collections::HashSet;

use disk::{Name, System};
use front::analysis::Parsed;
use front::diagnostic::Diagnostic;
use front::dialect::{Arrival, Machine};
use front::source::Span;
use front::syntax::{Expression, StatementKind};

use crate::literals::{Literal, data_file_operands};

/// A CHAIN or a RUN. Programs are known by their indices in the system.
pub struct Launch {
    pub from: usize,
    /// None if only the run will tell which, or if that program has no source here.
    pub to: Option<usize>,
    /// If it is a literal, and not that of a file which the program may write first.
    pub name: Option<Name>,
    /// There is no such program, and nothing suggests that there will be.
    pub is_missing: bool,
    pub span: Span,
    pub kind: LaunchKind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LaunchKind {
    Run,
    Chain(Start),
    Merge,
}

/// The line at which a CHAIN starts its callee.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Start {
    First,
    Line(u16),
    Computed,
}

impl Launch {
    /// A warning, if the callee is missing.
    pub(crate) fn complaint(&self) -> Option<Diagnostic> {
        let missing = self.name.as_ref().filter(|_| self.is_missing)?.with_extension(b"BAS").file_name();
        let message = format!("there is no {} for this statement to start", String::from_utf8_lossy(&missing));
        Some(Diagnostic::warning(self.span, message))
    }
}

/// Lets an interpreter's program take over a caller's variables, and begin at `start`.
pub fn allow_entry_by_chain(parsed: &mut Parsed, start: Start) {
    let lines: Vec<_> = match start {
        Start::First => Vec::new(),
        Start::Line(line) => vec![line],
        Start::Computed => parsed
            .kinds()
            .filter_map(|kind| if let StatementKind::LineStart(line) = kind { *line } else { None })
            .collect(),
    };
    parsed.options.arrival = parsed.options.arrival.max(Arrival::Chained);
    parsed.options.entry_lines.extend(lines);
    parsed.options.entry_lines.sort_unstable();
    parsed.options.entry_lines.dedup();
}

/// One launch for each name and kind.
pub fn launches(parsed: &Parsed, from: usize) -> Vec<Launch> {
    let rules = parsed.options.rules();
    let system = if parsed.options.machine() == Machine::Pc { System::Dos } else { System::Cpm };
    let name_in = |expression: &Expression| Name::parse(system, Literal::of(expression)?.text);
    let start = |line: &Expression| parsed.number(line).map_or(Start::Computed, Start::Line);
    let key = |name: &Name| name.clone().or_extension(b"BAS").file_name().to_ascii_uppercase();
    let opened: HashSet<_> =
        parsed.kinds().flat_map(data_file_operands).filter_map(name_in).map(|name| key(&name)).collect();

    let mut seen = HashSet::new();
    let launches = parsed.kinds().filter_map(|statement| {
        let (callee, kind) = match statement {
            StatementKind::RunFile { name, .. } => (name, LaunchKind::Run),
            StatementKind::Chain(chain) if chain.merge => (&chain.name, LaunchKind::Merge),
            StatementKind::Chain(chain) => {
                (&chain.name, LaunchKind::Chain(chain.line.as_ref().map_or(Start::First, start)))
            }
            _ => return None,
        };
        let name = name_in(callee).filter(|name| !(rules.chains_sources && opened.contains(&key(name))));
        let spelling = Literal::of(callee).filter(|_| name.is_some()).map(|literal| literal.text.to_ascii_uppercase());
        let is_new = seen.insert((spelling, kind));
        is_new.then_some(Launch { from, to: None, name, is_missing: false, span: callee.span, kind })
    });
    launches.collect()
}
