//! Finds the loops for which an interpreter's stack of open loops makes a difference.
//!
//! A loop can do without it if it is sure to be open, at this GOSUB level, whenever its NEXT or WEND is reached; if
//! that statement would find it, with no other loop in the way; and if no GOSUB can start it again while it has a limit
//! or a step to remember. A loop round one that needs the stack needs it too, to take the inner one off.

use abi::Type;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::graph::{Edge, Graph, Way};
use super::solve::solve;
use crate::fold::Folder;
use crate::resolve::{Pairs, Typing};
use crate::source::Source;
use crate::syntax::{Expression, For, Form, StatementId, StatementKind, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
struct LoopId(u32);
entity_impl!(LoopId);

/// A bit for each depth of nesting, which says that the loop at that depth round a statement may not be open.
type Closed = u64;

struct Loop {
    head: StatementId,
    tail: StatementId,
    parent: Option<LoopId>,
    depth: u32,
}

/// The loops as they lie inside each other in the text.
struct Nest {
    loops: PrimaryMap<LoopId, Loop>,
    /// A loop's own head counts as inside it.
    innermost: PrimaryMap<StatementId, Option<LoopId>>,
}

/// Marks the FOR or WHILE of each loop that must be on the stack.
pub fn stacked(
    source: &Source,
    tree: &Tree,
    folder: Folder,
    pairs: &Pairs,
    graph: &Graph,
    typing: &PrimaryMap<StatementId, Typing>,
) -> SecondaryMap<StatementId, bool> {
    let mut stacked = SecondaryMap::new();
    let nest = Nest::new(tree, pairs, graph, &mut stacked);
    let kind = |id: StatementId| &tree.statements[id].kind;
    let closed = solve(graph, Closed::MAX, |from, edge, closed| {
        let opens = matches!(edge.way, Way::Plain)
            || graph.is_statement(from) && cannot_fail(source, tree, folder, kind(from), typing[from]);
        nest.along(from, edge, closed, opens)
    });
    let cycles = graph.cycles();

    for from in tree.statements.keys().filter(|&id| closed[id].is_some() && nest.innermost[id].is_some()) {
        for edge in graph.edges(from) {
            if edge.way == Way::Call && cycles[from] == cycles[edge.to] {
                let remembers =
                    |it: &&Loop| matches!(kind(it.head), StatementKind::For(head) if !has_constant_bounds(head));
                nest.around(from).filter(remembers).for_each(|it| stacked[it.head] = true);
            }
            // A FOR that is left open is in the way of a WEND, and of a NEXT that names no variable.
            let landing = nest.around(from).find(|it| it.contains(edge.to)).filter(|_| edge.way == Way::Plain);
            if landing.is_some_and(|it| matches!(kind(it.tail), StatementKind::Wend | StatementKind::Next(None))) {
                let left = nest.around(from).take_while(|it| !it.contains(edge.to));
                let left = left
                    .filter(|it| from != it.head && from != it.tail && matches!(kind(it.head), StatementKind::For(_)));
                left.for_each(|it| stacked[it.head] = true);
            }
        }
    }
    for it in nest.loops.values().rev() {
        stacked[it.head] |= closed[it.tail].is_some_and(|closed| closed & 1 << it.depth != 0);
        if let (StatementKind::For(head), StatementKind::Next(named)) = (kind(it.head), kind(it.tail)) {
            let key = typing[it.head].only_key(tree, &head.variable);
            stacked[it.head] |=
                key.is_none() || named.is_some_and(|named| typing[it.tail].only_key(tree, &named) != key);
        }
        if let Some(parent) = it.parent {
            stacked[nest.loops[parent].head] |= stacked[it.head];
        }
    }
    stacked
}

impl Loop {
    fn contains(&self, id: StatementId) -> bool {
        self.head < id && id <= self.tail
    }
}

impl Nest {
    /// Loops that cross, or that lie too deep to have a bit, are marked at once.
    fn new(tree: &Tree, pairs: &Pairs, graph: &Graph, stacked: &mut SecondaryMap<StatementId, bool>) -> Nest {
        let mut nest = Nest { loops: PrimaryMap::default(), innermost: graph.for_each_node(None) };
        let mut open: Vec<LoopId> = Vec::new();
        for id in tree.statements.keys() {
            if let Some(tail) = pairs.partner[id].filter(|&partner| partner > id) {
                let parent = open.last().copied();
                let depth = parent.map_or(0, |parent| nest.loops[parent].depth + 1);
                match parent {
                    Some(parent) if depth == Closed::BITS => {
                        (stacked[id], stacked[nest.loops[parent].head]) = (true, true)
                    }
                    _ => open.push(nest.loops.push(Loop { head: id, tail, parent, depth })),
                }
            }
            nest.innermost[id] = open.last().copied();
            if let Some(place) = open.iter().rposition(|&it| nest.loops[it].tail == id) {
                if place + 1 < open.len() {
                    open[place..].iter().for_each(|&it| stacked[nest.loops[it].head] = true);
                }
                open.remove(place);
            }
        }
        nest
    }

    /// From the innermost outwards.
    fn around(&self, id: StatementId) -> impl Iterator<Item = &Loop> {
        std::iter::successors(self.innermost[id], |&it| self.loops[it].parent).map(|it| &self.loops[it])
    }

    /// A loop stays open on a way that stays inside it. `opens` says that a FOR or a WHILE has done its work.
    fn along(&self, from: StatementId, edge: Edge, mut closed: Closed, opens: bool) -> Closed {
        if let Some(own) = self.around(from).next().filter(|it| it.head == from) {
            closed = closed & !(1 << own.depth) | Closed::from(!opens) << own.depth;
        }
        let kept = self.around(from).find(|it| it.contains(edge.to));
        match (edge.way, kept) {
            (Way::Plain | Way::Return(_) | Way::Resume, Some(kept)) => closed | Closed::MAX << kept.depth << 1,
            _ => Closed::MAX,
        }
    }
}

fn has_constant_bounds(head: &For) -> bool {
    fn is_constant(bound: &Expression) -> bool {
        match &bound.form {
            Form::Negate(operand) => is_constant(operand),
            form => matches!(form, Form::Number | Form::Bits(_)),
        }
    }
    is_constant(&head.limit) && head.step.as_ref().is_none_or(is_constant)
}

/// Whether a statement is sure to open its loop: a FOR whose operands are variables and constants that fit its own.
fn cannot_fail(source: &Source, tree: &Tree, folder: Folder, kind: &StatementKind, typing: Typing) -> bool {
    let StatementKind::For(head) = kind else { return false };
    let Some((_, ty @ (Type::Integer | Type::Single))) = typing.only_key(tree, &head.variable) else { return false };
    [&head.start, &head.limit].into_iter().chain(&head.step).all(|operand| match &operand.form {
        Form::Read(read) => {
            read.subscripts.is_empty() && typing.keys(tree, &read.variable).all(|(_, other)| other <= ty)
        }
        Form::Negate(inner) => folder.bound(source, inner).is_some(),
        _ => folder.bound(source, operand).is_some(),
    })
}
