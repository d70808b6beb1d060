//! Finds where a loop runs. That need not be the text between its two ends, since a GOTO may leave it and come back.

use cranelift_entity::PrimaryMap;

use super::graph::{Edge, Graph, Way};
use crate::syntax::{StatementId, StatementKind, Tree};

/// The searches of all loops together may follow so many edges, and this many more for each statement.
const MAX_STEPS: (usize, usize) = (2_000_000, 100);

/// The two ends of a loop.
#[derive(Clone, Copy)]
pub struct Ends {
    pub head: StatementId,
    pub tail: StatementId,
    /// Whether the head can fail, and so leave the loop unopened.
    pub may_fail: bool,
}

pub struct Extent {
    /// Those on the ways from the head to the tail, which is among them.
    pub statements: Vec<StatementId>,
    /// The tail may also be reached while the loop is not open at this GOSUB level.
    pub has_side_entry: bool,
    /// The same, but only if the head has never run, or has failed the last time.
    pub may_be_unopened: bool,
    /// Where the jumps lead that leave the loop open behind them.
    pub exits: Vec<StatementId>,
}

pub struct Search<'a> {
    tree: &'a Tree,
    graph: &'a Graph,
    /// The head of the last loop whose tail each statement leads to.
    leads_to: PrimaryMap<StatementId, Option<StatementId>>,
    /// The same for the last loop that it lies in.
    lies_in: PrimaryMap<StatementId, Option<StatementId>>,
    steps_left: usize,
}

/// What a search from the tail has met.
#[derive(Default)]
struct Origins {
    has_side_entry: bool,
    has_entry: bool,
    has_failing_head: bool,
    gosubs: Vec<StatementId>,
}

impl Ends {
    /// Whether the loop is open behind an edge, if it was before.
    fn stays_open(self, from: StatementId, Edge { to, way }: Edge) -> bool {
        match way {
            Way::Call | Way::Reset => false,
            Way::Plain if from == self.head || from == self.tail => to == self.head.following(),
            _ => from != self.head,
        }
    }
}

impl<'a> Search<'a> {
    pub fn new(tree: &'a Tree, graph: &'a Graph) -> Self {
        let (unmarked, steps_left) = (graph.for_each_node(None), MAX_STEPS.0 + MAX_STEPS.1 * tree.statements.len());
        Search { tree, graph, leads_to: unmarked.clone(), lies_in: unmarked, steps_left }
    }

    /// None once the searches have taken too long.
    pub fn extent(&mut self, ends: Ends) -> Option<Extent> {
        let mut starts = vec![ends.head.following()];
        let Origins { mut has_side_entry, has_entry, has_failing_head, gosubs } =
            self.search_backwards(ends, &mut starts)?;
        let (mut statements, mut exits) = (Vec::new(), Vec::new());
        let mut pending: Vec<_> = starts.into_iter().map(|to| Edge { to, way: Way::Plain }).collect();
        while let Some(Edge { to: id, way }) = pending.pop() {
            if self.leads_to[id] != Some(ends.head) {
                exits.extend((way == Way::Plain).then_some(id));
            } else if self.lies_in[id].replace(ends.head) != Some(ends.head) {
                statements.push(id);
                self.steps_left = self.steps_left.checked_sub(self.graph.edges(id).len())?;
                pending.extend(self.graph.edges(id).iter().filter(|&&edge| ends.stays_open(id, edge)));
            }
        }
        // A subroutine that is called on the way from an entry may reach the head at its own level.
        has_side_entry |= gosubs.iter().any(|&gosub| self.lies_in[gosub] != Some(ends.head));
        // A head that fails does not close what an exit has left open.
        has_side_entry |= has_failing_head && !exits.is_empty();
        Some(Extent { statements, has_side_entry, may_be_unopened: has_entry || has_failing_head, exits })
    }

    /// Marks what leads to the tail without passing the head. A RETURN to a line may come back into the loop
    /// from a GOSUB in it, so its target is one of the `starts`.
    fn search_backwards(&mut self, ends: Ends, starts: &mut Vec<StatementId>) -> Option<Origins> {
        let (mut pending, mut met) = (vec![ends.tail], Origins::default());
        while let Some(to) = pending.pop() {
            if self.leads_to[to].replace(ends.head) == Some(ends.head) {
                continue;
            }
            met.has_entry |= self.graph.is_entry(to);
            self.steps_left = self.steps_left.checked_sub(self.graph.sources(to).len())?;
            for &(from, way) in self.graph.sources(to) {
                let kind = self.tree.statements.get(from).map(|statement| &statement.kind);
                if way == Way::Plain && matches!(kind, Some(StatementKind::Return(_))) {
                    starts.push(to);
                    met.has_side_entry = true;
                } else if from == ends.head && way != Way::Plain {
                    met.has_failing_head |= ends.may_fail;
                } else if !ends.stays_open(from, Edge { to, way }) {
                    met.has_side_entry = true;
                } else if from != ends.head {
                    met.gosubs.extend(matches!(way, Way::Return(_)).then_some(from));
                    pending.push(from);
                }
            }
        }
        Some(met)
    }
}
