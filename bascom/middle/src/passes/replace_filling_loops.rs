//! Replaces a loop that only sets a run of elements to one value by its last turn, in which the store fills them all.
//!
//! Needs: a loop of one block, whose counter is its only phi and whose checks are gone. Keeps: marks, regions.

use front::kernel::Relation;
use rustc_hash::FxHashSet;

use super::remove_unreachable;
use crate::ir::{BlockId, Exit, IntegerOp, Module, Op, Type, Value};

struct Filling {
    counter: Value,
    limit: Value,
    store: Value,
    behind: BlockId,
}

pub fn run(module: &mut Module) {
    for id in module.block_ids() {
        if let Some(filling) = recognise(module, id) {
            skip_to_last_turn(module, id, filling);
        }
    }
    remove_unreachable::run(module);
}

fn recognise(module: &Module, block: BlockId) -> Option<Filling> {
    let Exit::Branch(test, targets) = module.blocks[block].exit else { return None };
    let (next, limit, behind) = match (module.op(test), targets) {
        (&Op::Compare(Relation::LessOrEqual, next, limit), [again, behind]) if again == block => (next, limit, behind),
        (&Op::Compare(Relation::Greater, next, limit), [behind, again]) if again == block => (next, limit, behind),
        _ => return None,
    };
    let [counter] = module.phis(block).collect::<Vec<_>>()[..] else { return None };
    let Op::Arithmetic(IntegerOp::Add, stepped, step) = *module.op(next) else { return None };
    if (stepped, module.integer(step), module.phi_input(counter, block)) != (counter, Some(1), next) {
        return None;
    }

    // The values that change from turn to turn, and those of them that go up by one.
    let (mut varying, mut rising) = (FxHashSet::from_iter([counter]), FxHashSet::from_iter([counter]));
    let mut store = None;
    for (value, op) in module.instructions(block).skip(1) {
        let rises = |a, b| rising.contains(&a) && !varying.contains(&b);
        match *op {
            Op::Arithmetic(IntegerOp::Add, a, b) if rises(a, b) || rises(b, a) => _ = rising.insert(value),
            Op::SetElement(element, new) if store.is_none() && rises(element.index, new) => store = Some(value),
            Op::Arithmetic(..) | Op::Compare(..) | Op::Set(..) => {}
            _ if op.is_constant() => {}
            _ => return None,
        }
        op.for_each_operand(|operand| _ = varying.contains(&operand) && varying.insert(value));
    }
    let is_known_first = module.integer(limit).is_some() || !module.blocks[block].instructions.contains(&limit);
    is_known_first.then_some(Filling { counter, limit, store: store?, behind })
}

fn skip_to_last_turn(module: &mut Module, block: BlockId, Filling { counter, limit, store, behind }: Filling) {
    let turn = std::mem::take(&mut module.blocks[block].instructions);
    let first = module.append(block, module.op(counter).clone(), Type::Integer);
    let limit = module.integer(limit).map_or(limit, |limit| module.append(block, Op::Integer(limit), Type::Integer));
    module.values[counter].op = Op::Arithmetic(IntegerOp::Max, first, limit);
    module.blocks[block].instructions.push(counter);
    let skipped = module.append(block, Op::Arithmetic(IntegerOp::Subtract, counter, first), Type::Integer);
    let one = module.append(block, Op::Integer(1), Type::Integer);
    let count = module.append(block, Op::Arithmetic(IntegerOp::Add, skipped, one), Type::Integer);

    let Op::SetElement(last, value) = *module.op(store) else { unreachable!() };
    module.values[store].op = Op::Fill { last, count, value };
    module.blocks[block].instructions.extend(&turn[1..]);
    module.blocks[block].exit = Exit::Jump(behind);
}
