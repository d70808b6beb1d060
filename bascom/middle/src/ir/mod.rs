//! Our intermediate representation: one control-flow graph for the whole program.
//!
//! A variable's home is memory, which [`Op::Get`] and [`Op::Set`] read and write. Values are assigned once. Lowering
//! keeps each within its block; promotion lets them flow between the blocks of a loop nest, through phis. No value
//! reaches an entry or crosses from one region to another, so memory is all that a program needs to go on from there.

mod flow;
mod op;
mod print;
mod verify;

pub use flow::{Flow, Predecessors};
pub use op::{Element, IntegerOp, Math, Op, Symbol, Width};
pub use verify::verify;

use front::index::{IdVec, id};
use front::kernel::{self, Arithmetic};

/// Up to here a single holds every whole number.
pub const EXACT_WHOLES: i32 = 1 << 24;

id!(BlockId, "block");
id!(
    /// An instruction, and its result.
    Value,
    "v"
);
id!(VariableId, "var");
id!(SiteId, "site");
id!(
    /// A set of blocks within which variables are kept in registers.
    ScopeId,
    "scope"
);

#[derive(Debug, Default)]
pub struct Module {
    pub arithmetic: Arithmetic,
    /// Whether an error can lead back into the program, which must then find every variable in memory.
    pub traps_errors: bool,
    /// Whether floating overflow and division by zero print a warning, where no trap is set, and go on.
    pub warns_and_goes_on: bool,
    /// Whether GOSUBs are [`Op::Enter`], so that a RETURN must leave its function.
    pub calls_subroutines: bool,
    pub blocks: IdVec<BlockId, Block>,
    /// The blocks in use, in the order of the text. The program starts at the first.
    pub layout: Vec<BlockId>,
    pub values: IdVec<Value, Instruction>,
    pub variables: IdVec<VariableId, Variable>,
    pub sites: IdVec<SiteId, Site>,
    pub line_entries: Vec<(u16, BlockId)>,
    /// The bytes of all string constants.
    pub literals: Vec<u8>,
    pub guest_sections: Vec<GuestSection>,
    /// The names that CALL uses.
    pub externals: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    /// 64 bits: one of BASIC's integers, a single that is known to be whole, a length, an address, or 0 or 1 for a truth.
    Integer,
    Single,
    Double,
    /// Of an instruction without a result.
    Nothing,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub op: Op,
    pub ty: Type,
    pub site: SiteId,
}

#[derive(Clone, Debug)]
pub struct Block {
    /// Phis come first.
    pub instructions: Vec<Value>,
    pub exit: Exit,
    pub exit_site: SiteId,
    /// It runs often, so its code is made fast rather than small.
    pub hot: bool,
    /// Outside any scope, a block knows nothing of its variables when it starts.
    pub scope: Option<ScopeId>,
    /// The runtime, a RETURN or another region can send control here.
    pub entry: bool,
    pub region: u16,
}

#[derive(Clone, Debug)]
pub enum Exit {
    Jump(BlockId),
    /// To the first block unless the integer is zero.
    Branch(Value, [BlockId; 2]),
    /// To the block at that index, or to the last if there is none.
    Switch(Value, Vec<BlockId>),
    /// Until the program is cut into regions. `back` is where the subroutine returns to; `plain_back` is the same place in
    /// the unoptimised copy of the code, where there is one.
    Gosub {
        target: BlockId,
        back: BlockId,
        plain_back: BlockId,
    },
    /// Pops the GOSUB stack and goes there. These entries of the same region are the likely ones.
    Return(Vec<BlockId>),
    /// To the entry that the value holds.
    Dispatch(Value),
    Unreachable,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub contents: Contents,
    pub extent: Extent,
    /// The runtime can read and write it, so its form is fixed and its first value unknown.
    pub shared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    /// Stored in this width. Values are BASIC's integers if it is [`Width::I16`] to begin with.
    Integer(Width),
    Single,
    Double,
    /// An [`abi::Text`], which is reached through its address.
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Scalar,
    /// So many elements in the frame.
    Fixed(u64),
    /// Elements that the runtime has allocated; each access names their address.
    Dynamic,
}

#[derive(Clone, Debug)]
pub struct Site {
    pub origin: kernel::SiteId,
    pub retry: Option<BlockId>,
    pub next: Option<BlockId>,
    /// The GOSUB into which the statement was inlined.
    pub inlined_at: Option<SiteId>,
}

/// Room in guest memory, which the linker places.
#[derive(Clone, Debug)]
pub struct GuestSection {
    /// Of a COMMON block; none for the program's own.
    pub common: Option<String>,
    pub size: u32,
}

impl Contents {
    pub fn ty(self) -> Type {
        match self {
            Contents::Integer(_) => Type::Integer,
            Contents::Single => Type::Single,
            Contents::Double => Type::Double,
            Contents::Text => Type::Nothing,
        }
    }
}

impl Block {
    pub fn new(exit: Exit, exit_site: SiteId) -> Block {
        Block { instructions: Vec::new(), exit, exit_site, hot: false, scope: None, entry: false, region: 0 }
    }
}

impl Exit {
    /// Where control goes at once, with the values that it has.
    pub fn successors(&self) -> &[BlockId] {
        match self {
            Exit::Jump(target) | Exit::Gosub { target, .. } => std::slice::from_ref(target),
            Exit::Branch(_, targets) => targets,
            Exit::Switch(_, targets) => targets,
            Exit::Return(_) | Exit::Dispatch(_) | Exit::Unreachable => &[],
        }
    }

    pub fn successors_mut(&mut self) -> &mut [BlockId] {
        match self {
            Exit::Jump(target) | Exit::Gosub { target, .. } => std::slice::from_mut(target),
            Exit::Branch(_, targets) => targets,
            Exit::Switch(_, targets) => targets,
            Exit::Return(_) | Exit::Dispatch(_) | Exit::Unreachable => &mut [],
        }
    }

    /// Where the same routine goes on: a GOSUB is stepped over.
    pub fn continuations(&self) -> &[BlockId] {
        match self {
            Exit::Gosub { back, .. } => std::slice::from_ref(back),
            _ => self.successors(),
        }
    }

    pub fn continuations_mut(&mut self) -> &mut [BlockId] {
        match self {
            Exit::Gosub { back, .. } => std::slice::from_mut(back),
            _ => self.successors_mut(),
        }
    }

    pub fn operand(&self) -> Option<Value> {
        match *self {
            Exit::Branch(value, _) | Exit::Switch(value, _) | Exit::Dispatch(value) => Some(value),
            _ => None,
        }
    }

    pub fn operand_mut(&mut self) -> Option<&mut Value> {
        match self {
            Exit::Branch(value, _) | Exit::Switch(value, _) | Exit::Dispatch(value) => Some(value),
            _ => None,
        }
    }
}

impl Module {
    pub fn op(&self, value: Value) -> &Op {
        &self.values[value].op
    }

    pub fn ty(&self, value: Value) -> Type {
        self.values[value].ty
    }

    pub fn integer(&self, value: Value) -> Option<i64> {
        match *self.op(value) {
            Op::Integer(number) => Some(number),
            _ => None,
        }
    }

    /// Makes an instruction that is in no block yet.
    pub fn new_value(&mut self, op: Op, ty: Type, site: SiteId) -> Value {
        self.values.push(Instruction { op, ty, site })
    }

    /// Adds an instruction at the end of a block.
    pub fn append(&mut self, block: BlockId, op: Op, ty: Type) -> Value {
        let value = self.new_value(op, ty, self.blocks[block].exit_site);
        self.blocks[block].instructions.push(value);
        value
    }

    /// Makes an empty block, not yet in the layout, that is treated like another.
    pub fn block_like(&mut self, model: BlockId, exit: Exit) -> BlockId {
        let Block { exit_site, hot, scope, region, .. } = self.blocks[model];
        self.blocks.push(Block { hot, scope, region, ..Block::new(exit, exit_site) })
    }

    /// A copy of the layout, to go through while blocks change.
    pub fn block_ids(&self) -> std::vec::IntoIter<BlockId> {
        self.layout.clone().into_iter()
    }

    pub fn instructions(&self, block: BlockId) -> impl DoubleEndedIterator<Item = (Value, &Op)> {
        self.blocks[block].instructions.iter().map(|&value| (value, self.op(value)))
    }

    pub fn phis(&self, block: BlockId) -> impl Iterator<Item = Value> {
        self.instructions(block).take_while(|(_, op)| matches!(op, Op::Phi { .. })).map(|(value, _)| value)
    }

    /// What a phi receives from a predecessor.
    pub fn phi_input(&self, phi: Value, from: BlockId) -> Value {
        let Op::Phi { inputs, .. } = self.op(phi) else { unreachable!("{phi:?} is no phi") };
        inputs.iter().find(|input| input.0 == from).expect("a phi has an input for each predecessor").1
    }

    /// Rewrites every use of a value.
    pub fn replace_uses(&mut self, replacement: impl Fn(Value) -> Value) {
        for &block in &self.layout {
            let block = &mut self.blocks[block];
            for &value in &block.instructions {
                self.values[value].op.map_operands(&replacement);
            }
            if let Some(operand) = block.exit.operand_mut() {
                *operand = replacement(*operand);
            }
        }
    }

    /// Whether the instruction can raise an error, or print an interpreter's warning.
    pub fn may_fail(&self, value: Value) -> bool {
        let hardware = self.arithmetic == Arithmetic::Ieee;
        match *self.op(value) {
            Op::Check { .. } | Op::CheckSubscript { .. } | Op::PushReturn(_) | Op::PopReturn => true,
            Op::ToInteger(..) | Op::ToBytes(_) => true,
            Op::Convert(from) => self.ty(from) == Type::Double && !hardware,
            Op::Math(Math::Add | Math::Subtract | Math::Multiply | Math::Scale, ..) => !hardware,
            Op::Math(Math::Negate | Math::Absolute | Math::Floor | Math::Truncate, ..) => false,
            Op::Math(..) => true,
            Op::Call(routine, _) => routine.signature().effect != abi::routines::Effect::Pure,
            _ => false,
        }
    }

    /// Whether the instruction matters even if its result is not used.
    pub fn has_effect(&self, value: Value) -> bool {
        // BASCOM's doubles also leave their rounding flag behind.
        let sets_flag = matches!(self.op(value), Op::Math(Math::Floor | Math::Truncate, ..))
            && (self.ty(value), self.arithmetic) == (Type::Double, Arithmetic::Bascom);
        self.ty(value) == Type::Nothing || sets_flag || self.may_fail(value)
    }
}
