//! Replaces the read of an element by the value that was last read from it or stored in it, on all ways there.
//!
//! Needs: marks, regions, and `simplify` before it, to make equal subscripts one value. Keeps: all of them.

use abi::routines::Effect;
use smallvec::SmallVec;

use crate::analysis::Dominators;
use crate::ir::{Element, Module, Op, Substitution, Value};

/// So many elements are remembered at a time; more would not stay in registers.
const MOST_KNOWN: usize = 12;

type Known = SmallVec<[(Element, Value); 2]>;

pub fn run(module: &mut Module) {
    let tree = Dominators::of(module);
    let (mut at_end, mut substitution) = (module.per_block(Known::new()), Substitution::default());
    for &id in tree.order.iter().filter(|&&id| module.blocks[id].nest.is_some()) {
        // Nothing is known yet of what comes round a loop.
        let mut ways = tree.predecessors[id].iter().filter(|_| !module.is_root(id)).map(|&from| &at_end[from]);
        let mut known = ways.next().cloned().unwrap_or_default();
        ways.for_each(|other| known.retain(|fact| other.contains(fact)));

        for (value, op) in module.instructions(id) {
            let resolved = |element: Element| Element { index: substitution.resolve(element.index), ..element };
            match *op {
                Op::GetElement(element) => match known.iter().find(|fact| fact.0 == resolved(element)) {
                    Some(&(_, earlier)) => substitution.replace(value, earlier),
                    None => known.push((resolved(element), value)),
                },
                Op::SetElement(element, new) => {
                    known.retain(|fact| are_apart(module, fact.0, resolved(element)));
                    known.push((resolved(element), new));
                }
                Op::Call(..) if op.effect() != Some(Effect::Pure) => known.clear(),
                _ => {}
            }
            known.drain(..known.len().saturating_sub(MOST_KNOWN));
        }
        at_end[id] = known;
    }
    substitution.apply(module);
}

fn are_apart(module: &Module, a: Element, b: Element) -> bool {
    a.array != b.array || module.distance(a.index, b.index).is_some_and(|distance| distance != 0)
}
