//! Keeps an element in a register through a loop that gathers a result in it, as in `C(I,J)=C(I,J)+A(I,K)*B(K,J)`.
//!
//! Needs: marks, regions, and invariants hoisted; the loop must be one block. Keeps: marks, regions.

use crate::analysis::NaturalLoop;
use crate::ir::{BlockId, Element, Exit, Module, Op, Type, Value};

pub fn run(module: &mut Module) {
    let mut added = Vec::new();
    for natural in NaturalLoop::all(module) {
        let (&[block], Some(preheader)) = (&natural.blocks[..], natural.preheader(module)) else { continue };
        let mut behind = None;
        while let Some((element, read, store)) = gathering(module, block) {
            let Op::SetElement(_, new) = *module.op(store) else { unreachable!() };
            let (ty, site) = (module.ty(read), module.values[read].site);
            let first = module.new_value(Op::GetElement(element), ty, site);
            module.blocks[preheader].instructions.push(first);
            module.values[read].op =
                Op::Phi { variable: element.array, inputs: vec![(preheader, first), (block, new)] };
            module.blocks[block].instructions.sort_by_key(|&value| value != read);

            if let Exit::Branch(_, targets) = module.blocks[block].exit
                && let Some(exit) = targets.into_iter().find(|&target| target != block)
                && !module.shows_at_an_error(store)
            {
                let behind = *behind.get_or_insert_with(|| {
                    added.push((module.join_edges(&[block], exit), exit));
                    added[added.len() - 1].0
                });
                module.blocks[block].instructions.retain(|&value| value != store);
                module.append(behind, Op::SetElement(element, new), Type::Nothing);
            }
        }
    }
    module.place_before(added);
}

/// An element that each turn reads before any check and then stores, while it touches no other of that array.
fn gathering(module: &Module, block: BlockId) -> Option<(Element, Value, Value)> {
    let instructions = &module.blocks[block].instructions;
    let is_check = |op: &Op| matches!(op, Op::Check { .. } | Op::CheckSubscript { .. });
    if module.instructions(block).any(|(_, op)| matches!(op, Op::Call(..) | Op::Fill { .. })) {
        return None;
    }
    module.instructions(block).take_while(|(_, op)| !is_check(op)).find_map(|(read, op)| {
        let Op::GetElement(element) = *op else { return None };
        let is_invariant = [element.index].into_iter().chain(element.base).all(|it| !instructions.contains(&it));
        let accesses = module.instructions(block).filter(|(_, op)| is_invariant && op.array() == Some(element.array));
        match accesses.collect::<Vec<_>>()[..] {
            [(first, _), (store, &Op::SetElement(stored, _))] if (first, stored) == (read, element) => {
                Some((element, read, store))
            }
            _ => None,
        }
    })
}
