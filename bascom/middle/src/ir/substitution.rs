//! Replaces values by others: passes note the replacements as they go, and all uses are rewritten in one sweep.

use cranelift_entity::SecondaryMap;

use super::{Module, Op, Value};

#[derive(Default)]
pub struct Substitution(SecondaryMap<Value, Option<Value>>);

impl Substitution {
    pub fn replace(&mut self, old: Value, new: Value) {
        self.0[old] = Some(new);
    }

    /// For an instruction without a result.
    pub fn remove(&mut self, instruction: Value) {
        self.replace(instruction, instruction);
    }

    pub fn resolve(&self, mut value: Value) -> Value {
        while let Some(new) = self.replacement(value) {
            value = new;
        }
        value
    }

    fn replacement(&self, value: Value) -> Option<Value> {
        self.0[value]
    }

    /// Also replaces each phi that can only have one value.
    pub fn apply(mut self, module: &mut Module) {
        let phis: Vec<Value> = module.layout.iter().flat_map(|&id| module.phis(id)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &phi in &phis {
                let (Op::Phi { inputs, .. }, None) = (module.op(phi), self.replacement(phi)) else { continue };
                let mut others = inputs.iter().map(|&(_, input)| self.resolve(input)).filter(|&input| input != phi);
                if let Some(only) = others.next().filter(|&first| others.all(|other| other == first)) {
                    self.replace(phi, only);
                    changed = true;
                }
            }
        }
        for &id in &module.layout {
            module.blocks[id].instructions.retain(|&value| self.replacement(value).is_none());
        }
        module.replace_uses(|value| self.resolve(value));
    }
}
