//! Numbers as text.
//!
//! `read`, `write` and `using` deal with spelling and layout, which all the arithmetics share. What differs is how
//! decimal digits become a binary number and back: by the originals' rounded steps in `stepwise`, or by one exact
//! scaling in `exact`. GW-BASIC prints a double by steps of its own, in `gw_double`.

mod exact;
mod gw_double;
pub mod read;
mod spelling;
mod stepwise;
pub mod using;
pub mod write;

use crate::Fault;
use spelling::Spelling;

/// The conversions between an arithmetic's type and decimal digits.
pub trait Decimal<T> {
    const STYLE: Style;

    /// The size of the number that is spelled.
    fn from_decimal(spelling: &Spelling, as_double: bool, flag: &mut bool) -> Result<T, Fault>;
    /// The size of `x`, which is not zero, rounded as `wanted` but to no more digits than the style has.
    fn to_decimal(x: T, wanted: Precision, flag: &mut bool) -> Result<Digits, Fault>;
}

/// How PRINT shows a type.
#[derive(Clone, Copy)]
pub struct Style {
    /// The most significant digits.
    digits: i32,
    /// The most places after the point before an exponent is used.
    places: i32,
    /// A number that would need this many zeros after the point has an exponent.
    too_many_zeros: i32,
    /// Fewer zeros after the point than this never call for an exponent.
    harmless_zeros: i32,
    letter: u8,
}

impl Style {
    const SINGLE: Self = Self { digits: 6, places: 7, too_many_zeros: 15, harmless_zeros: 2, letter: b'E' };
    const DOUBLE: Self = Self { digits: 16, places: 16, letter: b'D', ..Self::SINGLE };
    const GW_SINGLE: Self = Self { digits: 7, too_many_zeros: i32::MAX, harmless_zeros: 0, ..Self::SINGLE };
    const GW_DOUBLE: Self = Self { digits: 16, places: 16, letter: b'D', ..Self::GW_SINGLE };
}

/// Where to round.
#[derive(Clone, Copy)]
pub enum Precision {
    Significant(i32),
    /// After the point.
    Places(i32),
}

impl Precision {
    /// How many digits to drop of `count`, the last of which is worth `10^power`.
    fn dropped(self, count: i32, power: i32) -> i32 {
        match self {
            Self::Significant(wanted) => count - wanted,
            Self::Places(places) => -places - power,
        }
        .max(0)
    }
}

/// `whole * 10^power`. Rounding up can make `whole` one digit longer than was asked for.
#[derive(Clone, Copy, Default)]
pub struct Digits {
    whole: u64,
    power: i32,
}
