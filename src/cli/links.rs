//! The statements that start another program.

use abi::dialect::Machine;
use std::collections::HashSet;

use disk::{Name, System};

use super::literals::{Literal, data_file_operands};
use super::stages::Parsed;
use front::diagnostic::Diagnostic;
use front::dialect::Arrival;
use front::source::Span;
use front::syntax::{Expression, Kind};

/// A statement that starts another program.
pub struct Link {
    pub from: usize,
    /// None if only the run will tell which, or if that program has no source here.
    pub to: Option<usize>,
    /// If it is a literal, and not that of a file which the program may write first.
    pub name: Option<Name>,
    /// There is no such program, and nothing suggests that there will be.
    pub is_missing: bool,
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

impl Link {
    pub fn complaint(&self) -> Option<Diagnostic> {
        let missing = self.name.as_ref().filter(|_| self.is_missing)?.with_extension(b"BAS").file_name();
        let message = format!("there is no {} for this statement to start", String::from_utf8_lossy(&missing));
        Some(Diagnostic::warning(self.span, message))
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

/// One link for each name and manner.
pub fn links(parsed: &Parsed, from: usize) -> Vec<Link> {
    let rules = parsed.options.rules();
    let system = if parsed.options.machine() == Machine::Pc { System::Dos } else { System::Cpm };
    let name_in = |expression: &Expression| Name::parse(system, Literal::of(expression)?.text);
    let start = |line: &Expression| parsed.number(line).map_or(Start::Computed, Start::Line);
    let key = |name: &Name| name.clone().or_extension(b"BAS").file_name().to_ascii_uppercase();
    let opened: HashSet<_> =
        parsed.kinds().flat_map(data_file_operands).filter_map(name_in).map(|name| key(&name)).collect();

    let mut seen = HashSet::new();
    let links = parsed.kinds().filter_map(|kind| {
        let (target, manner) = match kind {
            Kind::RunFile { name, .. } => (name, Manner::Run),
            Kind::Chain(chain) if chain.merge => (&chain.name, Manner::Merge),
            Kind::Chain(chain) => (&chain.name, Manner::Chain(chain.line.as_ref().map_or(Start::First, start))),
            _ => return None,
        };
        let name = name_in(target).filter(|name| !(rules.chains_sources && opened.contains(&key(name))));
        let spelling = Literal::of(target).filter(|_| name.is_some()).map(|literal| literal.text.to_ascii_uppercase());
        let is_new = seen.insert((spelling, manner));
        is_new.then_some(Link { from, to: None, name, is_missing: false, span: target.span, manner })
    });
    links.collect()
}
