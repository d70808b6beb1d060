//! Drops the blocks that control never reaches. It also forgets the RESUME targets of statements that cannot fail, each
//! of which would be an entry.
//!
//! Needs: nothing. Keeps: all but the graph. Other passes end with it, since the analyses expect every block to be
//! reached.

use cranelift_entity::EntitySet;

use crate::ir::{BlockId, Exit, Module, Op, SiteId};

pub fn run(module: &mut Module) {
    let mut reached = module.per_block(false);
    let resumes = module.sites.values().any(|site| site.retry.or(site.next).is_some());
    let mut can_fail = EntitySet::new();
    let mut pending: Vec<BlockId> = module.layout.iter().copied().filter(|&block| module.is_root(block)).collect();
    pending.extend(module.line_entries.iter().map(|entry| entry.1));
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut reached[id], true) {
            continue;
        }
        let exit = &module.blocks[id].exit;
        pending.extend(exit.successors());
        if let Exit::Gosub { back, cold_back, .. } = exit {
            pending.extend([back, cold_back]);
        }
        pending.extend(module.instructions(id).filter_map(|(_, op)| op.entry()));
        if !resumes {
            continue;
        }
        for site in failing_sites(module, id) {
            if can_fail.insert(site) {
                pending.extend(module.sites[site].retry.into_iter().chain(module.sites[site].next));
            }
        }
    }
    for site in module.sites.keys().filter(|&site| !can_fail.contains(site)) {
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
