//! Copies each float that leaves a loop without calls, where calls may follow.
//!
//! No call keeps the floating-point registers, so a float that must outlive one is on the stack. Cranelift would store
//! and load it on each turn too, unless what lives on is another value.
//!
//! Needs: marks, regions. Keeps: both.

use rustc_hash::FxHashSet;

use crate::analysis::NaturalLoop;
use crate::ir::{BlockId, Module, Op, Value};
use crate::placement::Form;

pub fn run(module: &mut Module) {
    let (mut homes, mut exits) = (module.per_value(None), Vec::new());
    let mut is_taken = module.per_block(false);
    for natural in NaturalLoop::all(module).iter().rev() {
        if is_taken[natural.header()] || natural.values(module).any(|value| is_a_call(module.op(value))) {
            continue;
        }
        natural.blocks.iter().for_each(|&id| is_taken[id] = true);
        let inside = FxHashSet::from_iter(natural.blocks.iter().copied());
        let edges = natural
            .blocks
            .iter()
            .flat_map(|&from| module.blocks[from].exit.successors().iter().map(move |&to| (from, to)));
        if let [exit] = edges.filter(|(_, to)| !inside.contains(to)).collect::<Vec<_>>()[..] {
            natural
                .values(module)
                .filter(|&it| is_in_float_register(module, it))
                .for_each(|it| homes[it] = Some(exits.len()));
            exits.push(WayOut { edge: exit, inside, landing: None });
        }
    }

    let (mut copies, mut added) = (module.per_value(None), Vec::new());
    let mut users = Vec::new();
    for &id in &module.layout {
        let is_outside = |operand: Value| homes[operand].is_some_and(|home: usize| !exits[home].inside.contains(&id));
        for (user, op) in module.instructions(id) {
            op.for_each_operand(|operand| users.extend(is_outside(operand).then_some((user, operand))));
        }
    }
    for (user, result) in users {
        let exit = &mut exits[homes[result].expect("it is of a loop")];
        let landing = *exit.landing.get_or_insert_with(|| {
            added.push((module.join_edges(&[exit.edge.0], exit.edge.1), exit.edge.1));
            added[added.len() - 1].0
        });
        let copy =
            *copies[result].get_or_insert_with(|| module.append(landing, Op::Detached(result), module.ty(result)));
        module.values[user].op.map_operands(|operand| if operand == result { copy } else { operand });
    }
    module.place_before(added);
}

/// The one way out of a loop.
struct WayOut {
    edge: (BlockId, BlockId),
    inside: FxHashSet<BlockId>,
    /// The block on that edge, once a copy needs it.
    landing: Option<BlockId>,
}

fn is_a_call(op: &Op) -> bool {
    op.effect().is_some() || matches!(op, Op::Math(math, ..) if math.is_function())
}

fn is_in_float_register(module: &Module, value: Value) -> bool {
    Form::of(module.arithmetic, module.ty(value)) != Form::Word && !module.op(value).is_constant()
}
