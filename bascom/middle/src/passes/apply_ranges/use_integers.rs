//! Holds whole singles as integers, in registers and in memory, and each array of integers in the fewest bytes.
//!
//! Old programs count and subscript in single precision. Each single that is known to be whole gets a twin, which
//! computes the same number as an integer; the single becomes a conversion of its twin, and dies if no fraction needs
//! it.

use abi::error;
use cranelift_entity::SecondaryMap;

use crate::analysis::Dominators;
use crate::analysis::ranges::{Interval, Ranges, is_exact_divisor, remainder};
use crate::ir::{BlockId, Contents, Extent, IntegerOp, Math, Module, Op, SiteId, Type, Value, VariableId, Width};

pub fn for_whole_singles(module: &mut Module, ranges: &Ranges) {
    for id in module.variables.keys() {
        let (variable, range) = (&mut module.variables[id], ranges.variables[id]);
        if range.whole && !variable.shared && matches!(variable.contents, Contents::Integer(_) | Contents::Single) {
            let narrower = [Width::U8, Width::I8, Width::I16, Width::I32].into_iter();
            let fitting = narrower
                .filter(|_| variable.extent != Extent::Scalar)
                .find(|&width| range.is_within(Interval::of_width(width)));
            variable.contents = Contents::Integer(fitting.unwrap_or(Width::I64));
        }
    }

    let tree = Dominators::of(module);
    let (twins, site) = (module.per_value(None), module.blocks[module.layout[0]].exit_site);
    let mut pass = Pass { block: module.layout[0], site, module, ranges, twins, masks: Vec::new() };
    pass.find_masks();
    let mut phis = Vec::new();
    for &id in &tree.order {
        pass.rewrite_block(id, &mut phis);
    }
    for phi in phis {
        pass.complete_phi(phi);
    }
}

struct Pass<'a> {
    module: &'a mut Module,
    ranges: &'a Ranges,
    twins: SecondaryMap<Value, Option<Value>>,
    /// The remainders by powers of two, in order: each with its dividend and its mask.
    masks: Vec<(Value, Value, i64)>,
    /// Where new instructions go.
    block: BlockId,
    site: SiteId,
}

impl Pass<'_> {
    /// Before anything changes, while the idiom can still be recognised.
    fn find_masks(&mut self) {
        let module = &*self.module;
        let values = module.layout.iter().flat_map(|&id| module.instructions(id)).map(|(value, _)| value);
        let remainders = values.filter_map(|value| Some((value, remainder(module, value, &self.ranges.values)?)));
        let exact = remainders.filter(|(_, (_, divisor))| is_exact_divisor(*divisor));
        self.masks = exact.map(|(value, (dividend, divisor))| (value, dividend, divisor as i64 - 1)).collect();
        self.masks.sort();
    }

    fn rewrite_block(&mut self, block: BlockId, phis: &mut Vec<Value>) {
        self.block = block;
        let phi_count = self.module.phis(block).count();
        let instructions = std::mem::take(&mut self.module.blocks[block].instructions);
        let (whole, others): (Vec<_>, Vec<_>) = instructions[..phi_count].iter().partition(|&&phi| self.is_whole(phi));
        self.module.blocks[block].instructions.extend(others);
        for &phi in &whole {
            self.site = self.module.values[phi].site;
            let twin = self.add(self.module.op(phi).clone());
            (self.twins[phi], self.module.values[phi].op) = (Some(twin), Op::Convert(twin));
            phis.push(twin);
        }
        self.module.blocks[block].instructions.extend(whole);
        for &value in &instructions[phi_count..] {
            self.site = self.module.values[value].site;
            self.rewrite(value);
        }
    }

    fn complete_phi(&mut self, phi: Value) {
        let Op::Phi { variable, mut inputs } = self.module.op(phi).clone() else { unreachable!() };
        for (from, input) in &mut inputs {
            self.block = *from;
            *input = self.twin(*input);
        }
        self.module.values[phi].op = Op::Phi { variable, inputs };
    }

    fn rewrite(&mut self, value: Value) {
        let op = self.module.op(value).clone();
        if let Some(twin) = self.computed_as_integer(value, &op) {
            self.twins[value] = Some(twin);
            if !op.is_constant() {
                self.module.values[value].op = Op::Convert(twin);
            }
        } else if let Some(op) = self.taking_integers(&op) {
            self.module.values[value].op = op;
        }
        self.module.blocks[self.block].instructions.push(value);
        if self.is_whole(value) && self.twins[value].is_none() {
            self.twins[value] = Some(self.add(Op::Exactly(value)));
        }
    }

    /// The twin of a single that needs no floating point at all.
    fn computed_as_integer(&mut self, value: Value, op: &Op) -> Option<Value> {
        if self.module.ty(value) != Type::Single {
            return None;
        }
        let op = match *op {
            Op::Get(variable) if self.holds_integers(variable) => op.clone(),
            Op::GetElement(element) if self.holds_integers(element.array) => op.clone(),
            _ if !self.is_whole(value) => return None,
            Op::Single(number) => Op::Integer(number.0 as i64),
            Op::Convert(whole) if self.module.ty(whole) == Type::Integer => return Some(whole),
            Op::Math(..) if let Ok(index) = self.masks.binary_search_by_key(&value, |mask| mask.0) => {
                let (_, dividend, mask) = self.masks[index];
                Op::Arithmetic(IntegerOp::And, self.twin(dividend), self.add(Op::Integer(mask)))
            }
            Op::Negate(a) if self.is_whole(a) => self.negated(a),
            Op::Absolute(a) if self.is_whole(a) => {
                let negated = self.negated(a);
                Op::Arithmetic(IntegerOp::Max, self.twin(a), self.add(negated))
            }
            Op::Math(math, a, b) if self.is_whole(a) => self.whole_math(value, math, a, b)?,
            _ => return None,
        };
        Some(self.add(op))
    }

    fn negated(&mut self, whole: Value) -> Op {
        let whole = self.twin(whole);
        Op::Arithmetic(IntegerOp::Subtract, self.add(Op::Integer(0)), whole)
    }

    fn whole_math(&mut self, value: Value, math: Math, a: Value, b: Option<Value>) -> Option<Op> {
        let (a, is_exact) = (self.twin(a), self.ranges.values[value].is_within(Interval::EXACT_SINGLE));
        let op = match math {
            Math::Add => IntegerOp::Add,
            Math::Subtract => IntegerOp::Subtract,
            Math::Multiply => IntegerOp::Multiply,
            Math::Floor | Math::Truncate => return Some(Op::Arithmetic(IntegerOp::Add, a, self.add(Op::Integer(0)))),
            Math::Scale => {
                return Some(Op::Arithmetic(
                    IntegerOp::Multiply,
                    a,
                    self.add(Op::Integer(1 << self.module.integer(b?)?)),
                ));
            }
            _ => return None,
        };
        let b = self.twin(b.filter(|&b| self.is_whole(b))?);
        Some(if is_exact { Op::Arithmetic(op, a, b) } else { Op::Rounded(op, a, b) })
    }

    /// The same operation on the twins of its operands.
    fn taking_integers(&mut self, op: &Op) -> Option<Op> {
        Some(match *op {
            Op::Set(variable, new) if self.holds_integers(variable) => Op::Set(variable, self.twin(new)),
            Op::SetElement(element, new) if self.holds_integers(element.array) => {
                Op::SetElement(element, self.twin(new))
            }
            Op::Compare(relation, a, b) if self.is_whole(a) && self.is_whole(b) => {
                Op::Compare(relation, self.twin(a), self.twin(b))
            }
            Op::ToInteger(_, whole) if self.is_whole(whole) => {
                let (value, low, high) = (self.twin(whole), i16::MIN.into(), i16::MAX.into());
                self.add_typed(Op::Check { value, low, high, error: error::OVERFLOW }, Type::Nothing);
                Op::Arithmetic(IntegerOp::Add, value, self.add(Op::Integer(0)))
            }
            Op::Exactly(whole) => Op::Arithmetic(IntegerOp::Add, self.twins[whole]?, self.add(Op::Integer(0))),
            _ => return None,
        })
    }

    fn is_whole(&self, value: Value) -> bool {
        let range = self.ranges.values[value];
        self.module.ty(value) == Type::Single && range.whole && range.is_bounded()
    }

    fn holds_integers(&self, variable: VariableId) -> bool {
        self.module.variables[variable].contents.ty() == Type::Integer
    }

    /// A value without a twin is only asked for one where it is whole after all, or where control never comes.
    fn twin(&mut self, value: Value) -> Value {
        match self.module.ty(value) {
            Type::Integer => value,
            _ => self.twins[value].unwrap_or_else(|| self.add(Op::Exactly(value))),
        }
    }

    fn add(&mut self, op: Op) -> Value {
        self.add_typed(op, Type::Integer)
    }

    fn add_typed(&mut self, op: Op, ty: Type) -> Value {
        let value = self.module.new_value(op, ty, self.site);
        self.module.blocks[self.block].instructions.push(value);
        value
    }
}
