//! Operations on whole floats that are held as integers: their [codes](baslib::whole).

use baslib::entries::{Entry, Precision, Whole};
use baslib::whole::{EXACT_DOUBLES, EXACT_SINGLES};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WholeOp {
    /// What it computes. Integer instructions do the same for as long as the numbers are small.
    pub routine: Whole,
    pub precision: Precision,
    pub reach: Reach,
    /// The result is not below zero.
    pub is_natural: bool,
}

/// How large the operands and the result can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reach {
    /// Integer instructions are always right.
    Exact,
    /// A result may be rounded, but each code is its own number.
    Bounded,
    Unbounded,
    /// It may also overflow, or divide by zero.
    Failure,
}

impl WholeOp {
    /// Between a float of any size and its code.
    pub fn conversion(routine: Whole, precision: Precision) -> WholeOp {
        WholeOp { routine, precision, reach: Reach::Unbounded, is_natural: false }
    }

    pub fn entry(self) -> Entry {
        Entry::Whole(self.routine, self.precision)
    }

    /// Whether it is one of those that change the rounding flag of BASCOM's doubles.
    pub fn rounds_doubles(self) -> bool {
        self.precision == Precision::Double
            && matches!(self.routine, Whole::Add | Whole::Subtract | Whole::Multiply | Whole::Quotient)
    }
}

/// Up to here floats hold every whole number.
pub fn exact_limit(precision: Precision) -> i64 {
    if precision == Precision::Single { EXACT_SINGLES } else { EXACT_DOUBLES }
}

/// Under this size of dividend, no rounding can carry a quotient up to a whole number.
pub fn dividend_limit(precision: Precision, constant_divisor: Option<i64>) -> i64 {
    let only_scales = constant_divisor.is_some_and(|divisor| divisor.count_ones() == 1);
    if only_scales { EXACT_DOUBLES } else { exact_limit(precision) }
}
