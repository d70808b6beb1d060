//! Lets a debugger read and write the program's variables whenever it likes, just as the runtime does those that it
//! shares.
//!
//! Needs: to run before any pass that trusts what it knows of a variable. Keeps: everything.

use crate::ir::Module;

pub fn run(module: &mut Module) {
    // The names of the compiler's own variables start with a full stop.
    for variable in module.variables.values_mut().filter(|variable| !variable.name.starts_with('.')) {
        variable.shared = true;
    }
}
