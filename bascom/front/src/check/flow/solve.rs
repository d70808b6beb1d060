//! Finds the facts that may hold at each statement: those that hold on at least one way to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::BitOr;

use super::graph::{Edge, Graph, Way};
use crate::index::IdVec;
use crate::syntax::StatementId;

/// A set of facts.
#[derive(Clone, Copy, PartialEq)]
pub struct Bits<const WORDS: usize>(pub [u32; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    pub const CAPACITY: usize = WORDS * 32;
    pub const ALL: Self = Bits([u32::MAX; WORDS]);

    pub fn contains(self, bit: usize) -> bool {
        self.0[bit / 32] & 1 << (bit % 32) != 0
    }

    pub fn insert(&mut self, bit: usize) {
        self.0[bit / 32] |= 1 << (bit % 32);
    }

    pub fn without(self, other: Self) -> Self {
        Bits(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }
}

impl<const WORDS: usize> Default for Bits<WORDS> {
    fn default() -> Self {
        Bits([0; WORDS])
    }
}

impl<const WORDS: usize> BitOr for Bits<WORDS> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Bits(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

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
pub fn solve<Facts: Copy + PartialEq + BitOr<Output = Facts>>(
    graph: &Graph,
    start: Facts,
    mut along: impl FnMut(StatementId, Edge, Facts) -> Facts,
) -> IdVec<StatementId, Option<Facts>> {
    let mut reached = IdVec::filled(None, graph.node_count());
    let mut is_pending = IdVec::<StatementId, _>::filled(false, graph.node_count());
    // Taking the earliest first settles most statements in one visit.
    let mut pending = BinaryHeap::new();
    for &entry in &graph.entries {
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
) -> IdVec<StatementId, Option<Bits<WORDS>>> {
    let change = |id| if graph.is_statement(id) { change(id) } else { Change::default() };
    let begun_in =
        |statements: &[StatementId]| statements.iter().fold(Bits::default(), |all, &id| all | change(id).begins);
    let (by_subroutines, by_handlers) = (begun_in(&graph.in_subroutines), begun_in(&graph.in_handlers));
    let mut ended_by_opening = IdVec::<StatementId, _>::filled(None, graph.node_count());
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
