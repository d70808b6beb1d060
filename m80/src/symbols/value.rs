//! Values that may depend on where the linker puts things, and arithmetic on them.

use rel::{Operator, Segment};

use crate::diagnostic::fault::Fault;
use crate::symbols::SymbolId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Area {
    Absolute,
    Code,
    Data,
    Common(SymbolId),
}

impl Area {
    pub fn segment(self) -> Segment {
        match self {
            Self::Absolute => Segment::Absolute,
            Self::Code => Segment::Code,
            Self::Data => Segment::Data,
            Self::Common(_) => Segment::Common,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Area(Area),
    External(SymbolId),
}

impl Base {
    pub const ABSOLUTE: Self = Self::Area(Area::Absolute);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    /// What the value would be if every base were 0.
    pub number: u16,
    pub base: Base,
    /// The value is its base plus its number. Otherwise only the linker can work it out, from [`Step`]s.
    pub is_exact: bool,
}

/// One term of an expression in postfix order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Push(Value),
    Apply(Operator),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    /// One of those that the linker knows too.
    Arithmetic(Operator),
    Bitwise(Bitwise),
    /// True for the marked outcomes of an unsigned comparison.
    Compare {
        less: bool,
        equal: bool,
        greater: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bitwise {
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

impl Value {
    pub const fn constant(number: u16) -> Self {
        Self::at(Area::Absolute, number)
    }

    pub const fn at(area: Area, number: u16) -> Self {
        Self { number, base: Base::Area(area), is_exact: true }
    }

    pub fn truth(holds: bool) -> Self {
        Self::constant(if holds { u16::MAX } else { 0 })
    }

    pub fn is_constant(self) -> bool {
        self.is_exact && self.base == Base::ABSOLUTE
    }

    /// The sign that follows the value in a listing.
    pub fn mark(self) -> char {
        match self.base {
            Base::Area(area) => area.segment().mark(),
            Base::External(_) => '*',
        }
    }

    pub fn unary(self, operator: Operator) -> Self {
        let number = match operator {
            Operator::High => self.number >> 8,
            Operator::Low => self.number & 0xFF,
            Operator::Not => !self.number,
            _ => self.number.wrapping_neg(),
        };
        Self { number, base: self.base, is_exact: self.is_constant() }
    }

    pub fn binary(self, operator: Binary, other: Self) -> Result<Self, Fault> {
        let (left, right) = (self.number, other.number);
        match operator {
            Binary::Arithmetic(operator) => self.arithmetic(operator, other),
            Binary::Compare { .. } if self.base != other.base => Err(Fault::Incomparable),
            Binary::Compare { less, equal, greater } => {
                Ok(Self::truth(less && left < right || equal && left == right || greater && left > right))
            }
            Binary::Bitwise(_) if self.base != Base::ABSOLUTE || other.base != Base::ABSOLUTE => {
                Err(Fault::NotConstant)
            }
            Binary::Bitwise(operator) => Ok(Self::constant(match operator {
                Bitwise::And => left & right,
                Bitwise::Or => left | right,
                Bitwise::Xor => left ^ right,
                Bitwise::ShiftLeft => left.unbounded_shl(right.into()),
                Bitwise::ShiftRight => left.unbounded_shr(right.into()),
            })),
        }
    }

    fn arithmetic(self, operator: Operator, other: Self) -> Result<Self, Fault> {
        let (left, right) = (self.number as i16, other.number as i16);
        let number = match operator {
            Operator::Add => left.wrapping_add(right),
            Operator::Subtract => left.wrapping_sub(right),
            Operator::Multiply => left.wrapping_mul(right),
            Operator::Divide if other == Self::constant(0) => return Err(Fault::DivisionByZero),
            _ if right == 0 => left,
            Operator::Divide => left.wrapping_div(right),
            // A remainder has the sign that the quotient would have.
            _ => left.wrapping_rem(right).wrapping_mul(right.signum()),
        };
        let (base, keeps_form) = match (self.base, operator, other.base) {
            (Base::ABSOLUTE, _, Base::ABSOLUTE) => (Base::ABSOLUTE, true),
            (base, Operator::Add | Operator::Subtract, Base::ABSOLUTE) | (Base::ABSOLUTE, Operator::Add, base) => {
                (base, true)
            }
            (Base::Area(left), Operator::Subtract, Base::Area(right)) if left == right => (Base::ABSOLUTE, true),
            // Programs rely on such a product being accepted as a number: `DS ($+255)/256*256-$*1`.
            (Base::Area(_), Operator::Multiply, Base::ABSOLUTE) => (Base::ABSOLUTE, false),
            (_, _, base @ Base::External(_)) | (Base::ABSOLUTE, _, base) | (base, _, _) => (base, false),
        };
        Ok(Self { number: number as u16, base, is_exact: keeps_form && self.is_exact && other.is_exact })
    }
}
