//! Keeps the graph small: drops what control never reaches, skips empty blocks, and joins blocks that run as one.

use crate::ir::{BlockId, Exit, Flow, Module, Op, SiteId};
use front::index::IdVec;

/// Also forgets the RESUME targets of statements that cannot fail, each of which would be an entry.
pub fn remove_unreachable(module: &mut Module) {
    let mut reached = IdVec::filled(false, module.blocks.len());
    let mut can_fail = IdVec::filled(false, module.sites.len());
    let mut pending: Vec<BlockId> = module.layout.iter().copied().filter(|&block| module.is_root(block)).collect();
    pending.extend(module.line_entries.iter().map(|entry| entry.1));
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut reached[id], true) {
            continue;
        }
        let exit = &module.blocks[id].exit;
        pending.extend(exit.successors());
        if let Exit::Gosub { back, plain_back, .. } = exit {
            pending.extend([back, plain_back]);
        }
        pending.extend(module.instructions(id).filter_map(|(_, op)| op.entry()));
        for site in failing_sites(module, id) {
            if !std::mem::replace(&mut can_fail[site], true) {
                pending.extend(module.sites[site].retry.into_iter().chain(module.sites[site].next));
            }
        }
    }
    for site in module.sites.ids().filter(|&site| !can_fail[site]) {
        (module.sites[site].retry, module.sites[site].next) = (None, None);
    }
    module.layout.retain(|&block| reached[block]);

    for &id in &module.layout {
        for &value in &module.blocks[id].instructions {
            let Op::Phi { inputs, .. } = &mut module.values[value].op else { break };
            inputs.retain(|&(from, _)| reached[from] && module.blocks[from].exit.successors().contains(&id));
        }
    }
}

fn failing_sites(module: &Module, id: BlockId) -> impl Iterator<Item = SiteId> {
    let block = &module.blocks[id];
    let failing = block.instructions.iter().filter(|&&value| module.may_fail(value));
    let exit_can_fail = matches!(block.exit, Exit::Gosub { .. } | Exit::Return(_));
    failing.map(|&value| module.values[value].site).chain(exit_can_fail.then_some(block.exit_site))
}

/// Sends each jump straight to where empty blocks would pass it on.
pub fn skip_empty_blocks(module: &mut Module) {
    let mut destination: IdVec<BlockId, BlockId> = module.blocks.ids().collect();
    // Backwards, so that a forward chain is followed in one sweep. A backward jump is followed one step, and a cycle ends.
    for &id in module.layout.iter().rev() {
        let block = &module.blocks[id];
        if let (Exit::Jump(target), true) = (&block.exit, block.instructions.is_empty())
            && module.phis(*target).next().is_none()
        {
            destination[id] = destination[*target];
        }
    }
    for &id in &module.layout {
        let exit = &mut module.blocks[id].exit;
        exit.successors_mut().iter_mut().for_each(|target| *target = destination[*target]);
        if let Exit::Branch(_, [yes, no]) = *exit
            && yes == no
        {
            *exit = Exit::Jump(yes);
        }
    }
    remove_unreachable(module);
}

/// Joins each block to its only predecessor, if that has no other successor and the two are treated alike.
pub fn merge_blocks(module: &mut Module) {
    let predecessors = module.predecessors();
    let mut absorbed = IdVec::filled(false, module.blocks.len());
    for id in module.block_ids() {
        while let (Exit::Jump(next), false) = (&module.blocks[id].exit, absorbed[id]) {
            let next = *next;
            let (first, second) = (&module.blocks[id], &module.blocks[next]);
            let alike = (first.hot, first.scope) == (second.hot, second.scope);
            let is_alone = predecessors[next].len() == 1 && !module.is_root(next) && module.phis(next).next().is_none();
            if next == id || !alike || !is_alone {
                break;
            }
            let second = &mut module.blocks[next];
            let instructions = std::mem::take(&mut second.instructions);
            let (exit, exit_site) = (std::mem::replace(&mut second.exit, Exit::Unreachable), second.exit_site);
            for &successor in exit.successors() {
                rename_predecessor(module, successor, next, id);
            }
            let first = &mut module.blocks[id];
            first.instructions.extend(instructions);
            (first.exit, first.exit_site) = (exit, exit_site);
            absorbed[next] = true;
        }
    }
    module.layout.retain(|&block| !absorbed[block]);
}

fn rename_predecessor(module: &mut Module, block: BlockId, old: BlockId, new: BlockId) {
    for &value in &module.blocks[block].instructions {
        let Op::Phi { inputs, .. } = &mut module.values[value].op else { break };
        inputs.iter_mut().filter(|input| input.0 == old).for_each(|input| input.0 = new);
    }
}

/// Numbers the values in use anew, in the order in which the analysis of ranges sweeps over them. It then walks a large
/// program through memory from end to end, and its tables have no room for what is gone.
pub fn pack_values(module: &mut Module) {
    let order = Flow::of(module).order;
    let old = std::mem::take(&mut module.values);
    let mut new_names = IdVec::filled(None, old.len());
    for id in order {
        for value in &mut module.blocks[id].instructions {
            *value = *new_names[*value].insert(module.values.push(old[*value].clone()));
        }
    }
    module.replace_uses(|value| new_names[value].expect("an operand is in some block"));
}
