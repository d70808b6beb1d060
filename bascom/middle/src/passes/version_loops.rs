//! Gives a loop a second copy, for when the floats from which it computes subscripts and quotients turn out whole.
//!
//! They may come from INPUT, or hold fractions elsewhere. A test before the loop chooses the copy, in which the ranges
//! then show them whole. Where they can show that anyway, the test and the general copy go again.
//!
//! Needs: local values, marks, regions, preheaders. Keeps: local values, marks, regions.

use abi::Routine;
use abi::routines::Effect;
use baslib::entries::Whole;
use rustc_hash::FxHashSet;

use crate::analysis::{Fractions, NaturalLoop};
use crate::ir::{BlockId, Exit, IntegerOp, Math, Module, Op, Type, Value, VariableId, WholeOp};

/// In instructions.
const LARGEST_COPY: usize = 600;
/// All copies together may have so many instructions, and a tenth of the program's more.
const FREE_GROWTH: usize = 2000;

pub fn run(module: &mut Module) {
    let anywhere = Fractions::in_program(module);
    let mut allowance = FREE_GROWTH + module.values.len() / 10;
    let (mut copied, mut added) = (module.per_block(false), Vec::new());
    for natural in NaturalLoop::all(module).iter().rev() {
        let size = natural.values(module).count();
        let is_candidate =
            !copied[natural.header()] && size <= LARGEST_COPY.min(allowance) && only_computes(module, natural);
        let Some(preheader) = natural.preheader(module).filter(|_| is_candidate) else { continue };
        let mut doubtful = wanted_whole(module, natural, &anywhere);
        doubtful.retain(|&it| anywhere.may_be_in_at_end(module, preheader, it) && is_read_first(module, natural, it));
        if !doubtful.is_empty() {
            allowance -= size;
            natural.blocks.iter().for_each(|&id| copied[id] = true);
            added.push(version(module, natural, preheader, &doubtful));
        }
    }
    // The copies keep the order of their originals.
    let mut places = module.per_block(0);
    module.layout.iter().enumerate().for_each(|(place, &id)| places[id] = place);
    let placed = added.into_iter().flat_map(|mut copies| {
        copies.sort_by_key(|&(original, _)| places[original]);
        let first = copies[0].0;
        copies.into_iter().map(move |(_, copy)| (copy, first))
    });
    module.place_before(placed);
}

/// Beside input and output, a conversion costs nothing.
fn only_computes(module: &Module, natural: &NaturalLoop) -> bool {
    natural.values(module).map(|value| module.op(value)).all(|op| match op {
        Op::Call(Routine::Random | Routine::NextRandom, _) => true,
        _ => op.entry().is_none() && op.effect().is_none_or(|effect| effect == Effect::Pure),
    })
}

/// The variables that may hold fractions, but are worth more as integers, and stay whole in the loop if they begin so.
fn wanted_whole(module: &Module, natural: &NaturalLoop, anywhere: &Fractions) -> Vec<VariableId> {
    let within = anywhere.made_in(module, &natural.blocks);
    let mut pending: Vec<Value> = Vec::new();
    for value in natural.values(module) {
        match *module.op(value) {
            Op::ToInteger(_, from) => pending.push(from),
            Op::Math(Math::Floor, ratio, _) if let Op::Math(Math::Divide, a, Some(b)) = *module.op(ratio) => {
                pending.extend([a, b].into_iter().filter(|_| !within.may_be_in(a) && !within.may_be_in(b)));
            }
            _ => {}
        }
    }
    let mut wanted = Vec::new();
    while let Some(value) = pending.pop() {
        match *module.op(value) {
            _ if within.may_be_in(value) || !module.ty(value).is_float() => {}
            Op::Get(variable) if !wanted.contains(&variable) => {
                wanted.push(variable);
                pending.extend(natural.values(module).filter_map(|store| match *module.op(store) {
                    Op::Set(stored, new) if stored == variable => Some(new),
                    _ => None,
                }));
            }
            Op::Math(Math::Floor | Math::Truncate, ..) => {}
            ref op => op.for_each_operand(|operand| pending.push(operand)),
        }
    }
    wanted
}

/// Whether the value with which the variable enters the loop can be read in it.
fn is_read_first(module: &Module, natural: &NaturalLoop, variable: VariableId) -> bool {
    let mut unseen = FxHashSet::from_iter(natural.blocks.iter().copied());
    let mut pending = vec![natural.header()];
    while let Some(id) = pending.pop() {
        let mentions = |op: &&Op| matches!(**op, Op::Get(other) | Op::Set(other, _) if other == variable);
        match unseen.remove(&id).then(|| module.instructions(id).map(|(_, op)| op).find(mentions)) {
            Some(Some(Op::Get(_))) => return true,
            Some(None) => pending.extend(module.blocks[id].exit.successors()),
            _ => {}
        }
    }
    false
}

/// Gives each new block with the old one that it goes with.
fn version(
    module: &mut Module,
    natural: &NaturalLoop,
    preheader: BlockId,
    doubtful: &[VariableId],
) -> Vec<(BlockId, BlockId)> {
    let (header, copies) = (natural.header(), module.copy_blocks(&natural.blocks, None, |_, site| site));
    let start = module.block_like(header, Exit::Jump(copies[&header]));
    let mut all_whole = module.append(preheader, Op::Integer(1), Type::Integer);
    for &variable in doubtful {
        let ty = module.variables[variable].contents.ty();
        let number = module.append(preheader, Op::Get(variable), ty);
        let test = Op::Whole(WholeOp::conversion(Whole::IsExact, ty.precision()), number, None);
        let is_whole = module.append(preheader, test, Type::Integer);
        all_whole = module.append(preheader, Op::Arithmetic(IntegerOp::And, is_whole, all_whole), Type::Integer);

        let number = module.append(start, Op::Get(variable), ty);
        let integer = module.append(start, Op::Exactly(number), Type::Integer);
        let same = module.append(start, Op::Convert(integer), ty);
        module.append(start, Op::Set(variable, same), Type::Nothing);
    }
    module.blocks[preheader].exit = Exit::Branch(all_whole, [start, header]);
    [(header, start)].into_iter().chain(natural.blocks.iter().map(|id| (*id, copies[id]))).collect()
}
