//! Numbers the values in use anew, in the order in which the analysis of ranges sweeps over them. It then walks a large
//! program through memory from end to end, and its tables have no room for what is gone.
//!
//! Needs: regions. Keeps: everything.

use crate::analysis::Dominators;
use crate::ir::Module;

pub fn run(module: &mut Module) {
    let order = Dominators::of(module).order;
    let mut new_names = module.per_value(None);
    let old = std::mem::take(&mut module.values);
    for id in order {
        for value in &mut module.blocks[id].instructions {
            *value = *new_names[*value].insert(module.values.push(old[*value].clone()));
        }
    }
    module.replace_uses(|value| new_names[value].expect("an operand is in some block"));
}
