//! Finds the loops for which an interpreter's stack of open loops makes a difference.
//!
//! A loop can do without it if it is sure to be open, at this GOSUB level, whenever its NEXT or WEND is reached; if
//! no GOSUB can start it again while it has a limit or a step to remember; and if no other loop can stumble over it
//! once a jump has left it open. A loop round one that needs the stack needs it too, to take the inner one off.

use abi::Type;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::extent::{Ends, Extent, Search};
use super::graph::{Graph, Way};
use crate::dialect::Options;
use crate::fold::Folder;
use crate::resolve::{Outline, Pairs, Typing};
use crate::source::Source;
use crate::syntax::{Expression, For, Form, StatementId, StatementKind, Tree};

/// Where a loop is kept while it is open.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keeping {
    /// Nowhere: it is plain branches.
    #[default]
    Unstacked,
    /// The same, but a run may begin inside it or resume there, so a flag says whether its head has done its work.
    Flagged,
    /// It has its place on the stack, but its limit and step stay in its own variables.
    Listed,
    /// It may be open more than once, so the stack also has the limit and the step.
    Stacked,
}

impl Keeping {
    pub fn is_on_stack(self) -> bool {
        self >= Keeping::Listed
    }
}

#[derive(Default)]
pub struct Loops {
    /// By their heads.
    keeping: SecondaryMap<StatementId, Keeping>,
    /// The statements from which the run can get to a loop that is on the stack.
    leads_to_stack: SecondaryMap<StatementId, bool>,
    /// For a fresh run at the prompt: see [`Loops::innermost`].
    innermost: SecondaryMap<StatementId, Option<StatementId>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct LoopId(u32);
entity_impl!(LoopId);

struct Loop {
    ends: Ends,
    extent: Extent,
    keeping: Keeping,
    /// The loops in whose extent the head lies.
    around: Vec<LoopId>,
}

impl Loops {
    pub fn all_stacked() -> Loops {
        Loops {
            keeping: SecondaryMap::with_default(Keeping::Stacked),
            leads_to_stack: SecondaryMap::with_default(true),
            ..Loops::default()
        }
    }

    pub fn analyse(
        source: &Source,
        tree: &Tree,
        options: &Options,
        outline: &Outline,
        pairs: &Pairs,
        graph: &Graph,
        typing: &PrimaryMap<StatementId, Typing>,
    ) -> Loops {
        let (mut search, folder, cycles) = (Search::new(tree, graph), Folder::new(options), graph.cycles());
        let mut loops = Vec::new();
        for (head, statement) in tree.statements.iter() {
            let Some(tail) = pairs.partner[head].filter(|&partner| partner > head) else { continue };
            let ends = Ends { head, tail, may_fail: !cannot_fail(source, tree, folder, &statement.kind, typing[head]) };
            let Some(extent) = search.extent(ends) else { return Loops::all_stacked() };
            let remembers = matches!(&statement.kind, StatementKind::For(head) if !has_constant_bounds(head));
            let recurs = |&from: &StatementId| {
                graph.edges(from).iter().any(|edge| edge.way == Way::Call && cycles[from] == cycles[edge.to])
            };
            let is_stacked = extent.has_side_entry
                || extent.may_be_unopened && outline.part.is_some()
                || (remembers || extent.may_be_unopened) && extent.statements.iter().any(recurs)
                || !counter_is_certain(tree, ends, typing);
            let keeping = match extent.may_be_unopened {
                _ if is_stacked => Keeping::Stacked,
                true => Keeping::Flagged,
                false => Keeping::Unstacked,
            };
            loops.push(Loop { ends, extent, keeping, around: Vec::new() });
        }
        loops.sort_by_key(|it| it.extent.statements.len());
        let mut loops = PrimaryMap::from(loops);
        let mut all = Loops::default();
        let last_words = Vec::from_iter(loops.values_mut().filter(|_| outline.is_fresh_run()).map(|it| {
            let last_words = it.last_words(tree, pairs, graph).filter(|_| !outline.traps);
            last_words.unwrap_or_else(|| {
                it.list();
                Vec::new()
            })
        }));
        relate(tree, graph, &mut loops);
        list_loops_around(&mut loops);
        for (it, last_words) in loops.values().zip(last_words).filter(|(it, _)| !it.keeping.is_on_stack()) {
            for &id in it.extent.statements.iter().chain(&last_words) {
                all.innermost[id].get_or_insert(it.ends.head);
            }
        }
        loops.values().for_each(|it| all.keeping[it.ends.head] = it.keeping);
        let on_stack = loops.values().filter(|it| it.keeping.is_on_stack());
        all.leads_to_stack = graph.leading_to(on_stack.flat_map(|it| [it.ends.head, it.ends.tail]).collect());
        all
    }

    /// Of the loop of a FOR or a WHILE.
    pub fn keeping(&self, head: StatementId) -> Keeping {
        self.keeping[head]
    }

    /// The head of the innermost loop that is open at a statement, and on no stack.
    ///
    /// At the prompt the user may go on with any loop that is open when the run pauses. So there one that can be left
    /// open for longer is on the stack.
    pub fn innermost(&self, at: StatementId) -> Option<StatementId> {
        self.innermost[at]
    }

    /// Whether a subroutine that starts here may use the stack.
    pub fn leads_to_stack(&self, start: StatementId) -> bool {
        self.leads_to_stack[start]
    }

    pub fn uses_stack(&self) -> bool {
        self.leads_to_stack(StatementId::FIRST) || self.leads_to_stack.values().any(|&leads| leads)
    }
}

impl Loop {
    fn list(&mut self) {
        self.keeping = self.keeping.max(Keeping::Listed);
    }

    /// The statements behind the exits, if each exit leads straight to a RETURN or an end, and nothing else leads there.
    fn last_words(&self, tree: &Tree, pairs: &Pairs, graph: &Graph) -> Option<Vec<StatementId>> {
        let (mut pending, mut found) = (self.extent.exits.clone(), Vec::new());
        while let Some(id) = pending.pop() {
            let is_straight = match graph.edges(id) {
                [edge] => edge.way == Way::Plain && !matches!(tree.statements[id].kind, StatementKind::Return(_)),
                edges => edges.is_empty(),
            };
            if !is_straight || graph.sources(id).len() > 1 || graph.is_entry(id) || pairs.partner[id].is_some() {
                return None;
            }
            found.push(id);
            pending.extend(graph.edges(id).iter().map(|edge| edge.to));
        }
        Some(found)
    }
}

/// Finds which loops lie in which, and lists those that get in another's way. The inner ones come first.
fn relate(tree: &Tree, graph: &Graph, loops: &mut PrimaryMap<LoopId, Loop>) {
    let (mut ending_at, mut lies_in) = (graph.for_each_node(None), graph.for_each_node(None));
    for (id, it) in loops.iter() {
        (ending_at[it.ends.head], ending_at[it.ends.tail]) = (Some(id), Some(id));
    }
    let kind = |id: StatementId| &tree.statements[id].kind;
    for outer in loops.keys() {
        let Loop { ends, ref extent, .. } = loops[outer];
        extent.statements.iter().for_each(|&id| lies_in[id] = Some(outer));
        let is_inside = |id: StatementId| lies_in[id] == Some(outer);
        let met = extent.statements.iter().filter_map(|&id| ending_at[id].map(|inner| (id, inner)));
        let met: Vec<_> = met.filter(|&(_, inner)| inner != outer).collect();
        // The tail of a loop that was opened before this one drops this one.
        let is_crossed = met.iter().any(|&(_, inner)| !is_inside(loops[inner].ends.head));
        let is_tangled = is_crossed || extent.has_side_entry || extent.may_be_unopened;
        let takes_innermost = matches!(kind(ends.tail), StatementKind::Wend | StatementKind::Next(None));
        if is_crossed {
            loops[outer].list();
        }
        for (id, inner) in met {
            let inner = &mut loops[inner];
            if id != inner.ends.head {
                if !is_inside(inner.ends.head) {
                    inner.list();
                }
                continue;
            }
            inner.around.push(outer);
            // Left open, a loop may come to lie below a tangled one, and drop that when it starts again. Otherwise
            // the tail of the loop in which its exit lands drops it, unless that takes the innermost FOR for its own.
            let exits = inner.extent.exits.len();
            if !is_tangled {
                inner.extent.exits.retain(|&exit| !is_inside(exit));
            }
            let is_in_the_way = takes_innermost && matches!(kind(id), StatementKind::For(_));
            if is_tangled && exits > 0 || is_in_the_way && inner.extent.exits.len() < exits {
                inner.list();
            }
        }
    }
}

fn list_loops_around(loops: &mut PrimaryMap<LoopId, Loop>) {
    let mut pending: Vec<_> = loops.keys().filter(|&id| loops[id].keeping.is_on_stack()).collect();
    while let Some(id) = pending.pop() {
        loops[id].list();
        pending.append(&mut loops[id].around);
    }
}

/// Whether the variable of a FOR has one type, and is the one that its NEXT names.
fn counter_is_certain(tree: &Tree, Ends { head, tail, .. }: Ends, typing: &PrimaryMap<StatementId, Typing>) -> bool {
    let (StatementKind::For(header), StatementKind::Next(named)) =
        (&tree.statements[head].kind, &tree.statements[tail].kind)
    else {
        return true;
    };
    let key = typing[head].only_key(tree, &header.variable);
    key.is_some() && named.is_none_or(|named| typing[tail].only_key(tree, &named) == key)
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
