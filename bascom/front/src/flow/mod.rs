//! What may hold when a statement of an interpreter's program is reached, so that the dynamic machinery is paid for
//! only where it can make a difference.
//!
//! Three analyses run over one graph of statements: the types of letters, then the arrays and functions that
//! exist, then the loops that are open. Each tracks a fixed number of bits, which keeps the time linear; what gets no
//! bit is taken to be unknown.

mod declarations;
mod expectations;
mod graph;
mod loops;
mod solve;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use self::declarations::Declarations;
pub use self::expectations::Expectations;
use self::graph::Graph;
use self::solve::Change;
use crate::dialect::{Arrival, Options};
use crate::fold::Folder;
use crate::resolve::{Bits, Outline, Pairs, Typing, first_typing, letter_classes, typing_by_position};
use crate::source::Source;
use crate::syntax::{Letters, StatementId, StatementKind, Tree};

#[derive(Default)]
pub(crate) struct FlowFacts {
    pub typing: PrimaryMap<StatementId, Typing>,
    pub letter_classes: Vec<Letters>,
    pub declarations: Declarations,
    stacked: SecondaryMap<StatementId, bool>,
    pub stacks_any_loop: bool,
}

impl FlowFacts {
    /// Where declarations act from their place in the text, and loops are on no stack.
    pub fn by_position(tree: &Tree) -> FlowFacts {
        FlowFacts { typing: typing_by_position(tree), ..FlowFacts::default() }
    }

    pub fn analyse(source: &Source, tree: &Tree, options: &Options, outline: &Outline, pairs: &Pairs) -> FlowFacts {
        let mut graph = Graph::new(tree, options, outline, pairs);
        let typing = typing(tree, options, &graph);
        if options.prompt.is_some() {
            // The user may go to any line. The prompt sees to it that the types there are those found so far.
            graph.entries = tree
                .statements
                .keys()
                .filter(|&id| matches!(tree.statements[id].kind, StatementKind::LineStart(_)))
                .collect();
        }
        let declarations = Declarations::analyse(source, tree, options, outline, &graph, &typing);
        let stacked = match options.next_by_variable {
            true => SecondaryMap::with_default(true),
            false => loops::stacked(source, tree, Folder::new(options), pairs, &graph, &typing),
        };
        let stacks_any_loop = options.next_by_variable || stacked.values().any(|&is_stacked| is_stacked);
        FlowFacts { typing, letter_classes: letter_classes(tree, options), declarations, stacked, stacks_any_loop }
    }

    /// Whether the loop of a FOR or a WHILE must be on the runtime's stack.
    pub fn is_stacked(&self, head: StatementId) -> bool {
        self.stacked[head]
    }
}

fn type_change(tree: &Tree, id: StatementId) -> Change<4> {
    match tree.statements[id].kind {
        StatementKind::DefType(ty, letters) => Change { ends: Bits([letters; 4]), begins: Typing::of(ty, letters) },
        _ => Change::default(),
    }
}

/// A statement that is never reached gets the types of the one above it.
fn typing(tree: &Tree, options: &Options, graph: &Graph) -> PrimaryMap<StatementId, Typing> {
    let mut start = Typing::DEFAULT;
    if let Some(prompt) = &options.prompt {
        start = first_typing(prompt);
    } else if options.arrival == Arrival::Merged {
        start = tree.def_types().fold(start, |all, (ty, letters)| all | Typing::of(ty, letters));
    }
    let reached = solve::declarations(graph, start, Typing::DEFAULT, |id| type_change(tree, id));
    let mut above = start;
    let typing = tree.statements.keys().map(|id| {
        let typing = reached[id].unwrap_or(above);
        above = type_change(tree, id).apply(typing);
        typing
    });
    typing.collect()
}
