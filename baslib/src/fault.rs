//! The ways in which a calculation can fail.

use abi::error;

/// Why there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// An argument outside the function's domain.
    IllegalFunctionCall,
    /// A floating-point result that is too large.
    Overflow { negative: bool },
    /// A result that does not fit an integer, or another overflow after which no interpreter goes on.
    IntegerOverflow,
    /// The sign is the dividend's.
    DivisionByZero { negative: bool },
}

impl Fault {
    /// The value of `ERR`.
    pub const fn number(self) -> u8 {
        match self {
            Self::IllegalFunctionCall => error::ILLEGAL_FUNCTION_CALL,
            Self::Overflow { .. } | Self::IntegerOverflow => error::OVERFLOW,
            Self::DivisionByZero { .. } => error::DIVISION_BY_ZERO,
        }
    }

    /// If an interpreter can warn and go on with the largest number: whether that number is negative.
    pub const fn goes_on_negative(self) -> Option<bool> {
        match self {
            Self::Overflow { negative } | Self::DivisionByZero { negative } => Some(negative),
            Self::IllegalFunctionCall | Self::IntegerOverflow => None,
        }
    }

    /// The fault of the same calculation with its sign changed.
    pub(crate) const fn negated(self) -> Self {
        match self {
            Self::Overflow { negative } => Self::Overflow { negative: !negative },
            Self::DivisionByZero { negative } => Self::DivisionByZero { negative: !negative },
            other => other,
        }
    }
}
