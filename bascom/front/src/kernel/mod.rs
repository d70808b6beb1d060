//! The kernel language: what is left of BASIC once it has been checked.
//!
//! Names are resolved, every conversion is written out, and sums and products stand in their order of evaluation. Loops
//! and IFs have become jumps; input, output and the rest have become calls of the runtime. What remains of the dialect
//! is a table of [`Semantics`]. A kernel program is well typed, so no later stage reports an error in the source.

mod action;
mod expression;
mod length;
mod walk;

pub use abi::{Arithmetic, Dialect, Routine, Type};
pub use action::{Action, Side, Target};
pub use expression::{Argument, Binary, Constant, Expression, ExpressionKind, Place, Relation, Rounding, Unary};
pub use walk::Part;

use std::ops::Range;

use abi::program::Verdict;
use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};

/// A scalar or an array.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(u32);
entity_impl!(VariableId, "var");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(u32);
entity_impl!(Label, "label");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SiteId(u32);
entity_impl!(SiteId, "site");

impl SiteId {
    /// That of the actions which belong to no statement.
    pub const FIRST: SiteId = SiteId(0);
}

#[derive(Debug, Default)]
pub struct Program {
    pub semantics: Semantics,
    pub variables: PrimaryMap<VariableId, Variable>,
    pub commons: Vec<Common>,
    /// They run from the first, which is an [`Action::At`]. The last does not fall through.
    pub actions: Vec<Action>,
    /// Labels are numbered from 0, and each one that is mentioned is placed once.
    pub label_count: usize,
    pub sites: PrimaryMap<SiteId, Site>,
    pub data: Vec<DataItem>,
    /// Whether an error can lead back into the program: it has an ON ERROR GOTO.
    pub traps_errors: bool,
    /// The numbered lines, if the program can be started at any of them.
    pub line_entries: Vec<(u16, Label)>,
}

/// The choices in which dialects and switches make the kernel's own operations differ.
#[derive(Clone, Debug, Default)]
pub struct Semantics {
    /// Only to be handed on to the runtime.
    pub dialect: Dialect,
    pub arithmetic: Arithmetic,
    /// `/T`, for the runtime.
    pub version_451: bool,
    /// Every subscript beyond its bounds is an error, even a harmless one, and integer `+ - *` and negation raise
    /// Overflow where they would wrap.
    pub checked: bool,
    /// In a fixed array whose order a program can tell, the last subscript runs fastest, not the first.
    pub last_subscript_fastest: bool,
    /// Operands are taken as written: an assignment finds its target before it computes its value, and subscripts go
    /// from first to last. BASCOM does the opposite in both.
    pub left_to_right: bool,
    /// Floating overflow and division by zero print a warning, where no trap is set, and go on.
    pub warns_and_goes_on: bool,
    /// The integer -32768\-1 wraps even if `checked`, unless the divisor is a constant.
    pub quotients_wrap: bool,
    /// `A MOD 0` is `A`, not Division By Zero.
    pub modulo_zero_is_identity: bool,
    /// `\` and MOD by zero warn as `/` does, and give the largest single. `0 MOD 0` is 0.
    pub survives_zero_divisor: bool,
    /// Position 0 counts as 1 in the `MID$` function and in `INSTR`, where it would be Illegal Function Call.
    pub position_zero_is_one: bool,
    /// The `MID$` statement may start behind the end if its length is 0.
    pub overwrites_nothing_anywhere: bool,
    /// The error of joining strings beyond 255 bytes.
    pub long_text_error: u8,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// In upper case and without the type sign; none for the compiler's own, such as a loop's limit.
    pub name: Option<String>,
    pub ty: Type,
    pub shape: Shape,
    /// The runtime finds it, for CHAIN or by name. It may start with any value.
    pub shared: bool,
    /// It lives in guest memory, because its address is taken or it is in a COMMON that machine code can see.
    pub guest: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Scalar,
    /// Each subscript runs from `lowest` to its bound.
    Fixed {
        lowest: u8,
        bounds: Vec<u16>,
    },
    /// Made by [`Action::Dimension`], with at most `rank` subscripts. Every access is checked; one to an array that
    /// does not exist is out of range. `lowest` names the integer that holds the OPTION BASE, if the program has one.
    Dynamic {
        rank: usize,
        lowest: Option<VariableId>,
    },
}

impl Shape {
    /// How many values it holds from the start. A dynamic array has none until it is made.
    pub fn element_count(&self) -> u64 {
        match self {
            Shape::Scalar => 1,
            Shape::Fixed { lowest, bounds } => {
                bounds.iter().map(|&bound| u64::from(bound) + 1 - u64::from(*lowest)).fold(1, u64::saturating_mul)
            }
            Shape::Dynamic { .. } => 0,
        }
    }
}

/// The members are all in guest memory, or none is. Those of blank COMMON are shared.
#[derive(Clone, Debug)]
pub struct Common {
    /// Empty for blank COMMON.
    pub name: String,
    pub members: Vec<VariableId>,
}

/// A statement, as errors, RESUME, listings and debuggers see it.
#[derive(Clone, Debug)]
pub struct Site {
    /// The value of `ERL`.
    pub line: u16,
    /// The offset of the statement in the program's text.
    pub position: u32,
    /// Where RESUME goes, only if the program has one: each such label is a way in that the optimiser must keep.
    pub retry: Option<Label>,
    /// The same for RESUME NEXT.
    pub next: Option<Label>,
}

/// A number is what READ gives a variable of its type, even if that is only a stand-in after a warning. It is `None`
/// where the routine that reads it raises an error instead.
#[derive(Clone, Debug)]
pub struct DataItem {
    /// With its blanks and quotes.
    pub written: Vec<u8>,
    pub line: u16,
    pub integer: Option<i16>,
    pub single: Option<f64>,
    /// In the form that the program's arithmetic gives it.
    pub double: Option<u64>,
    /// Where the string lies in `written`.
    pub text: Range<usize>,
    /// In the order of [`Type`].
    pub verdicts: [Verdict; 4],
}

impl Program {
    pub fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label::new(self.label_count - 1)
    }
}
