//! Keeps variables in registers: replaces each read of a scalar by the value that it is known to have.
//!
//! Outside loop nests that knowledge ends with the block. Within one it is sought backwards through the graph, with a
//! phi where ways meet, as in the construction of Braun and others; where the search leaves the nest, it reads the
//! variable. Every assignment still stores, so memory stays current until the stores that nothing can see are removed.
//!
//! Needs: local values, which it ends; marks and regions. Keeps: marks, regions, the graph.

use abi::routines::Effect;
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::analysis::{Predecessors, predecessors};
use crate::ir::{BlockId, Module, Op, Substitution, Value, VariableId};

pub fn run(module: &mut Module) {
    let mut substitution = Substitution::default();
    let first_reads = forward_within_blocks(module, &mut substitution);

    let predecessors = predecessors(module);
    let mut search = Search { module, predecessors: &predecessors, at_end: FxHashMap::default(), phis: Vec::new() };
    for (block, variable, read) in first_reads {
        let value = search.at_start(block, variable);
        substitution.replace(read, value);
        search.complete_phis();
    }
    substitution.apply(module);
}

/// Gives the reads of each block in a nest that nothing in that block answers.
fn forward_within_blocks(module: &Module, substitution: &mut Substitution) -> Vec<(BlockId, VariableId, Value)> {
    let mut first_reads = Vec::new();
    // What is known of a variable holds for the stretch of code in which it was learnt.
    let mut known = module.per_variable((0, Value::new(0)));
    let mut stretch = 0_usize;
    for &id in &module.layout {
        stretch += 1;
        let (first_stretch, in_nest) = (stretch, module.blocks[id].nest.is_some());
        for (value, op) in module.instructions(id) {
            match *op {
                Op::Set(variable, new) => known[variable] = (stretch, new),
                Op::Get(variable) if known[variable].0 == stretch => substitution.replace(value, known[variable].1),
                Op::Get(variable) => {
                    known[variable] = (stretch, value);
                    if in_nest && stretch == first_stretch && !module.is_root(id) {
                        first_reads.push((id, variable, value));
                    }
                }
                // In cold code a value is not worth saving across a call: it is in memory already.
                Op::Call(..) if !in_nest || changes_variables(op) => stretch += 1,
                _ => {}
            }
        }
    }
    first_reads
}

fn changes_variables(op: &Op) -> bool {
    op.effect() == Some(Effect::Variables)
}

struct Search<'a> {
    module: &'a mut Module,
    predecessors: &'a Predecessors,
    /// For blocks that do not mention the variable.
    at_end: FxHashMap<(BlockId, VariableId), Value>,
    /// Those that have no inputs yet.
    phis: Vec<(BlockId, VariableId, Value)>,
}

impl Search<'_> {
    fn at_start(&mut self, block: BlockId, variable: VariableId) -> Value {
        if let [only] = self.predecessors[block][..] {
            return self.coming_from(only, block, variable);
        }
        let ty = self.module.variables[variable].contents.ty();
        let phi =
            self.module.new_value(Op::Phi { variable, inputs: Vec::new() }, ty, self.module.blocks[block].exit_site);
        self.module.blocks[block].instructions.insert(0, phi);
        self.phis.push((block, variable, phi));
        phi
    }

    /// Follows a run of blocks with one predecessor each in a loop, so that its length costs no stack.
    fn coming_from(&mut self, mut block: BlockId, to: BlockId, variable: VariableId) -> Value {
        let nest = self.module.blocks[to].nest;
        let mut passed = Vec::new();
        let value = loop {
            if let Some(&value) = self.at_end.get(&(block, variable)) {
                break value;
            }
            passed.push(block);
            let mention = self.module.instructions(block).rev().find_map(|(value, op)| match *op {
                Op::Get(read) if read == variable => Some(Some(value)),
                Op::Set(written, new) if written == variable => Some(Some(new)),
                _ => changes_variables(op).then_some(None),
            });
            let is_open = mention.is_none() && self.module.blocks[block].nest == nest && !self.module.is_root(block);
            match (mention.flatten(), &self.predecessors[block][..]) {
                (Some(value), _) => break value,
                (None, &[only]) if is_open => block = only,
                (None, _) if is_open => break self.at_start(block, variable),
                (None, _) => {
                    break self.module.append(block, Op::Get(variable), self.module.variables[variable].contents.ty());
                }
            }
        };
        self.at_end.extend(passed.into_iter().map(|block| ((block, variable), value)));
        value
    }

    fn complete_phis(&mut self) {
        while let Some((block, variable, phi)) = self.phis.pop() {
            let predecessors = self.predecessors[block].iter();
            let inputs = predecessors.map(|&from| (from, self.coming_from(from, block, variable))).collect();
            self.module.values[phi].op = Op::Phi { variable, inputs };
        }
    }
}
