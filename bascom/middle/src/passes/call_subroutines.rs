//! Makes each GOSUB a native call, so that a debugger can step over the subroutine and show who called it. The GOSUB
//! stack still decides where a RETURN goes.
//!
//! Needs: GOSUBs, which it ends. Keeps: local values, marks.

use crate::ir::{Exit, Module, Op, Symbol, Type};

pub fn run(module: &mut Module) {
    module.calls_subroutines = true;
    for id in module.block_ids() {
        if let Exit::Gosub { target, back, .. } = module.blocks[id].exit {
            module.append(id, Op::PushReturn(back), Type::Nothing);
            let target = module.append(id, Op::Symbol(Symbol::Entry(target)), Type::Integer);
            module.blocks[id].exit = Exit::Dispatch(module.append(id, Op::Enter(target), Type::Integer));
        }
    }
}
