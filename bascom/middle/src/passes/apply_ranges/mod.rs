//! Works out the range of every value, and draws three kinds of profit from it while it still holds.
//!
//! Needs: regions; and variables promoted, to learn anything of a loop's counter. Keeps: marks, regions. It leaves sums
//! with zero and unused conversions behind, for `simplify` and `remove_dead_code`.

mod idioms;
mod large_singles;
mod remove_checks;
mod subscripts;
mod use_integers;

use super::remove_unreachable;
use crate::ir::Module;

pub fn run(module: &mut Module) {
    let ranges = remove_checks::remove_what_cannot_happen(module);
    use_integers::for_whole_floats(module, &ranges);
    subscripts::drop_wraps(module, &ranges);
    remove_unreachable::run(module);
}
