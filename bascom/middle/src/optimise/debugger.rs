//! Makes the program one that a debugger can follow: its variables can be seen, and its GOSUBs are calls.

use crate::ir::{Exit, Module, Op, Symbol, Type};

/// A debugger reads and writes variables whenever it likes, just as the runtime does those that it shares.
pub fn share_variables(module: &mut Module) {
    module
        .variables
        .iter_mut()
        .filter(|variable| !variable.name.starts_with('.'))
        .for_each(|variable| variable.shared = true);
}

/// The GOSUB stack still decides where a RETURN goes. The native call only lets a debugger step over the subroutine, and
/// show who called it.
pub fn call_subroutines(module: &mut Module) {
    module.calls_subroutines = true;
    for id in module.block_ids() {
        if let Exit::Gosub { target, back, .. } = module.blocks[id].exit {
            module.append(id, Op::PushReturn(back), Type::Nothing);
            let target = module.append(id, Op::Symbol(Symbol::Entry(target)), Type::Integer);
            module.blocks[id].exit = Exit::Dispatch(module.append(id, Op::Enter(target), Type::Integer));
        }
    }
}
