//! Finds the facts that may hold at each statement: those that hold on at least one way to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::BitOr;

use cranelift_entity::PrimaryMap;

use super::graph::{Edge, Graph, Way};
use crate::resolve::Bits;
use crate::syntax::StatementId;

/// What a statement does to the facts.
#[derive(Clone, Copy, Default)]
pub struct Change<const WORDS: usize> {
    pub ends: Bits<WORDS>,
    pub begins: Bits<WORDS>,
}

impl<const WORDS: usize> Change<WORDS> {
    pub fn apply(self, facts: Bits<WORDS>) -> Bits<WORDS> {
        facts.without(self.ends) | self.begins
    }
}

/// None for a statement that is never reached. A statement is visited again only when it has gained a fact.
fn solve<Facts: Copy + PartialEq + BitOr<Output = Facts>>(
    graph: &Graph,
    start: Facts,
    mut along: impl FnMut(StatementId, Edge, Facts) -> Facts,
) -> PrimaryMap<StatementId, Option<Facts>> {
    let mut reached = graph.for_each_node(None);
    let mut is_pending = graph.for_each_node(false);
    // Taking the earliest first settles most statements in one visit.
    let mut pending = BinaryHeap::new();
    for &entry in graph.entries() {
        reached[entry] = Some(start);
        pending.push(Reverse(entry));
    }
    while let Some(Reverse(from)) = pending.pop() {
        is_pending[from] = false;
        let Some(facts) = reached[from] else { continue };
        for &edge in graph.edges(from) {
            let arriving = along(from, edge, facts);
            let joined = Some(reached[edge.to].map_or(arriving, |known| known | arriving));
            if std::mem::replace(&mut reached[edge.to], joined) != joined
                && !std::mem::replace(&mut is_pending[edge.to], true)
            {
                pending.push(Reverse(edge.to));
            }
        }
    }
    reached
}

/// Solves for facts that only declarations change, and that CLEAR and RUN set back to `reset`.
pub fn declarations<const WORDS: usize>(
    graph: &Graph,
    start: Bits<WORDS>,
    reset: Bits<WORDS>,
    change: impl Fn(StatementId) -> Change<WORDS>,
) -> PrimaryMap<StatementId, Option<Bits<WORDS>>> {
    let change = |id| if graph.is_statement(id) { change(id) } else { Change::default() };
    let begun_in =
        |statements: &[StatementId]| statements.iter().fold(Bits::default(), |all, &id| all | change(id).begins);
    let (by_subroutines, by_handlers) = (begun_in(&graph.in_subroutines), begun_in(&graph.in_handlers));
    let mut ended_by_opening = graph.for_each_node(None);
    solve(graph, start, |from, edge, facts| match edge.way {
        Way::Plain | Way::Call => change(from).apply(facts),
        Way::Return(subroutine) => {
            let ended = || graph.opening(subroutine).fold(Bits::default(), |all, id| all | change(id).ends);
            facts.without(*ended_by_opening[subroutine].get_or_insert_with(ended)) | by_subroutines
        }
        Way::Reset => reset,
        Way::Trap => facts | change(from).begins,
        Way::Resume => facts | change(from).begins | by_handlers,
    })
}
