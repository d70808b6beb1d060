//! What is known of a variable before the program has run.

use abi::routines::Effect;
use cranelift_entity::{EntitySet, PrimaryMap};

use super::interval::Interval;
use crate::ir::{Contents, Exit, Module, Op, VariableId};

/// How far the start of the program is followed, while it has no choice of way.
const OPENING_BLOCKS: usize = 8;

/// All that the variable has room for.
pub fn any_of(module: &Module, variable: VariableId) -> Interval {
    match module.variables[variable].contents {
        Contents::Integer(width) => Interval::of_width(width),
        _ => Interval::ANY,
    }
}

/// Zero, as a rule; but nothing for a variable that the program's opening statements assign before anything can read
/// it.
pub fn initial_ranges(module: &Module) -> PrimaryMap<VariableId, Interval> {
    let is_open = |id: VariableId| module.variables[id].shared;
    let mut initial: PrimaryMap<VariableId, Interval> =
        module.variables.keys().map(|id| if is_open(id) { any_of(module, id) } else { Interval::ZERO }).collect();
    let mut ops = module.layout.iter().flat_map(|&id| module.instructions(id));
    if !module.line_entries.is_empty() || ops.any(|(_, op)| op.effect() == Some(Effect::Variables)) {
        return initial;
    }
    let mut read = EntitySet::new();
    let (mut block, mut has_handler) = (module.layout[0], false);
    for _ in 0..OPENING_BLOCKS {
        for (value, op) in module.instructions(block) {
            match *op {
                _ if has_handler && module.may_fail(value) => return initial,
                Op::Get(variable) => _ = read.insert(variable),
                Op::Set(variable, _) if !read.contains(variable) && !is_open(variable) => {
                    initial[variable] = Interval::EMPTY
                }
                _ => has_handler |= module.traps_errors && op.entry().is_some(),
            }
        }
        let Exit::Jump(next) = module.blocks[block].exit else { break };
        block = next;
    }
    initial
}
