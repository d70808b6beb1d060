//! Replaces a branch round a little integer arithmetic by a choice between its results, which cannot be mispredicted.
//!
//! Needs: marks, regions, and variables promoted. Keeps: marks, regions.

use super::remove_unreachable;
use crate::analysis::predecessors;
use crate::ir::{BlockId, Element, Exit, Module, Op, Type, Value};

/// Both ways are computed each time, so they must be short.
const MOST_OPERATIONS: usize = 4;
const MOST_CHOICES: usize = 2;

pub fn run(module: &mut Module) {
    let predecessors = predecessors(module);
    for id in module.block_ids().filter(|&id| module.blocks[id].hot).collect::<Vec<_>>() {
        let Exit::Branch(condition, targets) = module.blocks[id].exit else { continue };
        // For each way: the block from which it comes to the meeting place, and that place.
        let [(yes, meeting), (no, other_meeting)] = targets.map(|target| match module.blocks[target].exit {
            Exit::Jump(next) if predecessors[target].len() == 1 && !module.is_root(target) => (target, next),
            _ => (id, target),
        });
        let arms: Vec<_> = [yes, no].into_iter().filter(|&arm| arm != id).collect();
        if meeting == other_meeting && yes != no && is_worth_replacing(module, id, &arms, [yes, no], meeting) {
            replace(module, id, condition, &arms, [yes, no], meeting);
        }
    }
    remove_unreachable::run(module);
}

fn is_worth_replacing(
    module: &Module,
    block: BlockId,
    arms: &[BlockId],
    [yes, no]: [BlockId; 2],
    meeting: BlockId,
) -> bool {
    let (mut operations, mut has_stored) = (0, false);
    for &arm in arms {
        for (value, op) in module.instructions(arm) {
            match *op {
                Op::Integer(_) => {}
                Op::Arithmetic(op, ..) if op.divides() => return false,
                _ if module.ty(value) == Type::Integer && module.is_harmless(value) => operations += 1,
                Op::SetElement(element, new) if module.ty(new) == Type::Integer => {
                    operations += 1;
                    if std::mem::replace(&mut has_stored, true) || overwritten(module, block, element).is_none() {
                        return false;
                    }
                }
                Op::Set(..) if stored_phi(module, op, arm, meeting).is_some() => {}
                _ => return false,
            }
        }
    }
    let choices: Vec<_> =
        module.phis(meeting).filter(|&phi| module.phi_input(phi, yes) != module.phi_input(phi, no)).collect();
    operations <= MOST_OPERATIONS
        && choices.len() <= MOST_CHOICES
        && choices.iter().all(|&phi| module.ty(phi) == Type::Integer)
}

/// The block's last store, and its value, if it went to this element and nothing has looked at that since.
fn overwritten(module: &Module, block: BlockId, element: Element) -> Option<(Value, Value)> {
    let mut backwards = module.instructions(block).rev();
    let last = backwards
        .find(|&(value, op)| op.array() == Some(element.array) || module.may_fail(value) || matches!(op, Op::Call(..)));
    match last? {
        (store, &Op::SetElement(stored, old)) if stored == element => Some((store, old)),
        _ => None,
    }
}

/// The phi that carries on what an arm stores. Storing its choice instead is right on either way.
fn stored_phi(module: &Module, store: &Op, arm: BlockId, meeting: BlockId) -> Option<Value> {
    module.phis(meeting).find(|&phi| {
        matches!(*module.op(phi), Op::Phi { variable, .. } if *store == Op::Set(variable, module.phi_input(phi, arm)))
    })
}

fn replace(
    module: &mut Module,
    block: BlockId,
    condition: Value,
    arms: &[BlockId],
    [yes, no]: [BlockId; 2],
    meeting: BlockId,
) {
    let mut stored = Vec::new();
    for &arm in arms {
        for value in std::mem::take(&mut module.blocks[arm].instructions) {
            if let Op::SetElement(element, new) = *module.op(value) {
                let (store, old) = overwritten(module, block, element).expect("it was looked for before");
                module.blocks[block].instructions.retain(|&other| other != store);
                let (if_yes, if_no) = if arm == yes { (new, old) } else { (old, new) };
                let choice = module.append(block, Op::Select(condition, if_yes, if_no), Type::Integer);
                module.values[value].op = Op::SetElement(element, choice);
            }
            // Its sign may have followed from the condition.
            if let Op::Whole(op, ..) = &mut module.values[value].op {
                op.is_natural = false;
            }
            match stored_phi(module, module.op(value), arm, meeting) {
                Some(phi) => stored.push(phi),
                None => module.blocks[block].instructions.push(value),
            }
        }
    }
    for phi in module.phis(meeting).collect::<Vec<_>>() {
        let (if_yes, if_no) = (module.phi_input(phi, yes), module.phi_input(phi, no));
        let choice = if if_yes == if_no {
            if_yes
        } else {
            module.append(block, Op::Select(condition, if_yes, if_no), Type::Integer)
        };
        let Op::Phi { variable, inputs } = &mut module.values[phi].op else { unreachable!() };
        inputs.retain(|&(from, _)| from != yes && from != no);
        inputs.push((block, choice));
        let store = Op::Set(*variable, choice);
        if stored.contains(&phi) {
            module.append(block, store, Type::Nothing);
        }
    }
    arms.iter().for_each(|&arm| module.blocks[arm].exit = Exit::Unreachable);
    module.blocks[block].exit = Exit::Jump(meeting);
}
