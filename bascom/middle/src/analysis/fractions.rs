//! A first guess at which floats may have a fraction, from the assignments alone and in whatever order they run.
//!
//! It is cheap, and needs no promoted variables.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ranges::{DataRanges, of_double};
use crate::ir::{BlockId, Element, Extent, Math, Module, Op, Value, VariableId};

/// The values and variables that may.
pub struct Fractions {
    places: FxHashSet<Place>,
    /// The arrays that can only have been given theirs by INPUT and its like.
    from_outside: FxHashSet<VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Value(Value),
    Variable(VariableId),
}

impl Fractions {
    pub fn in_program(module: &Module) -> Fractions {
        let (data, mut graph) = (DataRanges::of(module), Graph::of(module, &module.layout));
        graph.sources.retain(|&place| match place {
            Place::Value(value) if let Op::Call(routine, _) = *module.op(value) => !data.is_whole(routine),
            _ => true,
        });
        let shared = module.variables.iter().filter(|(_, variable)| variable.shared);
        graph.sources.extend(shared.map(|(id, _)| Place::Variable(id)));
        let is_input = |place: &Place| match *place {
            Place::Value(value) => matches!(module.op(value), op @ Op::Call(..) if !op.is_random()),
            Place::Variable(_) => false,
        };
        let computed = graph.spread(graph.sources.iter().copied().filter(|source| !is_input(source)).collect());
        let places = graph.spread(graph.sources.clone());
        let from_outside = places.difference(&computed).filter_map(|place| match *place {
            Place::Variable(id) if module.variables[id].extent != Extent::Scalar => Some(id),
            _ => None,
        });
        Fractions { from_outside: from_outside.collect(), places }
    }

    /// In some blocks, if all is whole when control comes to them that a test there could show to be: the scalars, and
    /// the arrays from outside that the blocks do not write.
    pub fn made_in(&self, module: &Module, blocks: &[BlockId]) -> Fractions {
        let mut graph = Graph::of(module, blocks);
        for (_, op) in blocks.iter().flat_map(|&id| module.instructions(id)) {
            let is_tested = |array| self.is_from_outside(array) && matches!(op, Op::GetElement(_));
            let untested = op.array().filter(|&array| !is_tested(array)).map(Place::Variable);
            graph.sources.extend(untested.filter(|array| self.places.contains(array)));
        }
        Fractions { places: graph.spread(graph.sources.clone()), from_outside: FxHashSet::default() }
    }

    pub fn is_from_outside(&self, array: VariableId) -> bool {
        self.from_outside.contains(&array)
    }

    pub fn may_be_in(&self, value: Value) -> bool {
        self.places.contains(&Place::Value(value))
    }

    pub fn may_be_in_at_end(&self, module: &Module, block: BlockId, variable: VariableId) -> bool {
        let last = module.instructions(block).rev().find_map(|(_, op)| match *op {
            Op::Set(stored, new) if stored == variable => Some(Place::Value(new)),
            _ => None,
        });
        self.places.contains(&last.unwrap_or(Place::Variable(variable)))
    }
}

/// Where fractions arise, and where they go from each place.
#[derive(Default)]
struct Graph {
    sources: Vec<Place>,
    flows: FxHashMap<Place, Vec<Place>>,
}

impl Graph {
    fn of(module: &Module, blocks: &[BlockId]) -> Graph {
        let mut graph = Graph::default();
        for (value, op) in blocks.iter().flat_map(|&id| module.instructions(id)) {
            let (here, mut flow) = (Place::Value(value), |from, to| graph.flows.entry(from).or_default().push(to));
            match *op {
                Op::Set(variable, new) | Op::SetElement(Element { array: variable, .. }, new) => {
                    if module.ty(new).is_float() {
                        flow(Place::Value(new), Place::Variable(variable));
                    }
                }
                _ if !module.ty(value).is_float() => {}
                Op::Get(variable) | Op::GetElement(Element { array: variable, .. }) => {
                    flow(Place::Variable(variable), here)
                }
                Op::Math(Math::Floor | Math::Truncate, ..) => {}
                Op::Single(number) if number.0.fract() == 0.0 => {}
                Op::Double(bits) if of_double(module.arithmetic, bits).whole => {}
                Op::Negate(_)
                | Op::Absolute(_)
                | Op::Convert(_)
                | Op::Math(Math::Add | Math::Subtract | Math::Multiply | Math::Scale, ..) => {
                    op.for_each_operand(|operand| flow(Place::Value(operand), here));
                }
                _ => graph.sources.push(here),
            }
        }
        graph
    }

    fn spread(&self, mut pending: Vec<Place>) -> FxHashSet<Place> {
        let mut places = FxHashSet::default();
        while let Some(place) = pending.pop() {
            if places.insert(place) {
                pending.extend(self.flows.get(&place).into_iter().flatten());
            }
        }
        places
    }
}
