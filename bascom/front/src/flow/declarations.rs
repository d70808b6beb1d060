//! Which arrays may not exist when a statement is reached, which DEF of a function may be in force, and whether the
//! OPTION BASE may be yet to come.

use std::collections::BTreeMap;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::solve::{self, Change};
use crate::dialect::{Arrival, Options};
use crate::fold::Folder;
use crate::resolve::{Bits, Key, Outline, Typing};
use crate::source::Source;
use crate::syntax::{StatementId, StatementKind, Tree, Variable};

const WORDS: usize = 16;
type Facts = Bits<WORDS>;

/// The bit for "the program has an OPTION BASE that has not run".
const BASE_UNSET: usize = 0;

#[derive(Default)]
pub struct Declarations {
    arrays: FxHashMap<Key, Array>,
    functions: BTreeMap<Key, Function>,
    bits_used: usize,
    reached: PrimaryMap<StatementId, Option<Facts>>,
}

/// An array that has a DIM.
struct Array {
    /// If there is one DIM, and these are constants.
    only_bounds: Option<Vec<u16>>,
    absent: Option<usize>,
}

#[derive(Default)]
struct Function {
    definitions: Vec<StatementId>,
    /// The bits that follow are those of the definitions.
    undefined: Option<usize>,
}

impl Declarations {
    pub fn analyse(
        source: &Source,
        tree: &Tree,
        options: &Options,
        outline: &Outline,
        graph: &Graph,
        typing: &PrimaryMap<StatementId, Typing>,
    ) -> Declarations {
        let mut all = Declarations { bits_used: BASE_UNSET + 1, ..Declarations::default() };
        all.collect(source, tree, Folder::new(options), typing);
        let mut reset = Facts::default();
        let undefined = all.functions.values().filter_map(|function| function.undefined);
        let absent = all.arrays.values().filter_map(|array| array.absent);
        undefined
            .chain(absent)
            .chain((!outline.bases.is_empty()).then_some(BASE_UNSET))
            .for_each(|bit| reset.insert(bit));
        let start = if options.arrival == Arrival::Merged { Facts::ALL } else { reset };
        all.reached = solve::declarations(graph, start, reset, |id| all.change(tree, id, typing[id]));
        all
    }

    fn collect(&mut self, source: &Source, tree: &Tree, folder: Folder, typing: &PrimaryMap<StatementId, Typing>) {
        let mut take_bits = |count: usize| {
            let first = Some(self.bits_used).filter(|first| first + count <= Facts::CAPACITY)?;
            self.bits_used += count;
            Some(first)
        };
        for (id, statement) in tree.statements.iter() {
            match &statement.kind {
                StatementKind::Dim(arrays) => {
                    for array in arrays.iter().filter(|array| !array.subscripts.is_empty()) {
                        let bounds = || array.subscripts.iter().map(|bound| folder.bound(source, bound)).collect();
                        for key in typing[id].keys(tree, &array.variable) {
                            let entry = self.arrays.entry(key).and_modify(|known| known.only_bounds = None);
                            entry.or_insert_with(|| Array { only_bounds: bounds(), absent: take_bits(1) });
                        }
                    }
                }
                StatementKind::DefFn(function) => {
                    for key in typing[id].keys(tree, &function.name) {
                        self.functions.entry(key).or_default().definitions.push(id);
                    }
                }
                _ => {}
            }
        }
        for function in self.functions.values_mut() {
            function.undefined = take_bits(1 + function.definitions.len());
        }
    }

    /// A declaration rules a fact out only if the type of its name is certain.
    fn change(&self, tree: &Tree, id: StatementId, typing: Typing) -> Change<WORDS> {
        let mut change = Change::default();
        let absent = |key| self.arrays.get(&key)?.absent;
        let certain = |variable: &Variable| typing.only_key(tree, variable);
        match &tree.statements[id].kind {
            StatementKind::OptionBase(_) => change.ends.insert(BASE_UNSET),
            StatementKind::Dim(arrays) => {
                let keys = arrays
                    .iter()
                    .filter(|array| !array.subscripts.is_empty())
                    .filter_map(|array| certain(&array.variable));
                keys.filter_map(absent).for_each(|bit| change.ends.insert(bit));
            }
            StatementKind::Erase(arrays) => {
                let keys = arrays.iter().flat_map(|array| typing.keys(tree, array));
                keys.filter_map(absent).for_each(|bit| change.begins.insert(bit));
            }
            StatementKind::DefFn(function) => {
                for key in typing.keys(tree, &function.name) {
                    let Function { definitions, undefined: Some(undefined) } = &self.functions[&key] else { continue };
                    change.begins.insert(undefined + 1 + definitions.partition_point(|&other| other < id));
                    if certain(&function.name).is_some() {
                        (0..=definitions.len()).for_each(|index| change.ends.insert(undefined + index));
                    }
                }
            }
            _ => {}
        }
        change
    }

    fn may_hold(&self, at: StatementId, bit: Option<usize>) -> bool {
        self.reached[at].is_some_and(|facts| bit.is_none_or(|bit| facts.contains(bit)))
    }

    pub fn has_dim(&self, key: Key) -> bool {
        self.arrays.contains_key(&key)
    }

    pub fn only_bounds(&self, key: Key) -> Option<&[u16]> {
        self.arrays.get(&key)?.only_bounds.as_deref()
    }

    pub fn may_be_absent(&self, at: StatementId, key: Key) -> bool {
        self.may_hold(at, self.arrays.get(&key).and_then(|array| array.absent))
    }

    pub fn base_may_be_unset(&self, at: StatementId) -> bool {
        self.may_hold(at, Some(BASE_UNSET))
    }

    /// The DEF statements of a function that may be in force, and whether it may be that none is.
    pub fn definitions(&self, at: StatementId, key: Key) -> (Vec<StatementId>, bool) {
        let Some(Function { definitions, undefined }) = self.functions.get(&key) else { return (Vec::new(), true) };
        if self.reached[at].is_none() {
            return (Vec::new(), false);
        }
        let in_force = (1..).zip(definitions).filter(|&(index, _)| self.may_hold(at, undefined.map(|bit| bit + index)));
        (in_force.map(|(_, &id)| id).collect(), self.may_hold(at, *undefined))
    }
}
