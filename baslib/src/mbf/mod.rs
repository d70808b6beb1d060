//! Microsoft Binary Format, and the three arithmetics that use it.
//!
//! A value is `mantissa / 2^width * 2^(exponent - 128)`. The mantissa has 24 or 56 bits and its top bit set; the
//! exponent is 1 to 255, or 0 for zero. `plain` defines the operations. `single` and `double` get the same bits
//! quickly for all but rare operands, which they hand to `plain`.

pub mod double;
pub mod plain;
pub mod single;
#[cfg(test)]
mod tests;

use crate::{Arithmetic, Bascom, Float, Gw, Mbasic};

/// The program whose results an arithmetic reproduces.
#[derive(Clone, Copy, PartialEq)]
pub enum Original {
    Bascom,
    Mbasic,
    Gw,
}

/// An arithmetic on Microsoft Binary Format.
pub trait Microsoft: Copy + 'static {
    const ORIGINAL: Original;
    /// See [`Arithmetic::Constants`].
    type Folding: Arithmetic;
}

impl Microsoft for Bascom {
    const ORIGINAL: Original = Original::Bascom;
    type Folding = Mbasic;
}

impl Microsoft for Mbasic {
    const ORIGINAL: Original = Original::Mbasic;
    type Folding = Self;
}

impl Microsoft for Gw {
    const ORIGINAL: Original = Original::Gw;
    type Folding = Self;
}

/// The exponent of the numbers from a half up to one.
pub const BIAS: i32 = 128;
pub const MAX_EXPONENT: i32 = 255;

/// The fields of a number in its carrier.
pub trait Format: Float {
    /// The bits in a mantissa.
    const WIDTH: u32;
    const HALF: Self;
    const ONE: Self;

    /// 0 for zero.
    fn exponent(self) -> i32;
    fn mantissa(self) -> u64;
    /// The exponent must be in range; the mantissa's top bit is ignored.
    fn pack(negative: bool, exponent: i32, mantissa: u64) -> Self;

    #[inline(always)]
    fn with_exponent(self, exponent: i32) -> Self {
        Self::pack(self.below_zero(), exponent, self.mantissa())
    }

    /// The size of a number below 2^`WIDTH`, its fraction cut off.
    #[inline(always)]
    fn whole_part(self) -> u64 {
        self.mantissa().checked_shr((BIAS + Self::WIDTH as i32 - self.exponent()) as u32).unwrap_or(0)
    }
}

impl Format for f64 {
    const WIDTH: u32 = 24;
    const HALF: Self = 0.5;
    const ONE: Self = 1.0;

    #[inline(always)]
    fn exponent(self) -> i32 {
        ((self.to_bits() << 1 >> 53) as i32 - single::EXTRA_BIAS).max(0)
    }

    #[inline(always)]
    fn mantissa(self) -> u64 {
        (self.to_bits() << 11 | 1 << 63) >> 40
    }

    #[inline(always)]
    fn pack(negative: bool, exponent: i32, mantissa: u64) -> Self {
        single::pack(negative, exponent, mantissa)
    }
}

impl Format for u64 {
    const WIDTH: u32 = 56;
    const HALF: Self = 128 << 55;
    const ONE: Self = 129 << 55;

    #[inline(always)]
    fn exponent(self) -> i32 {
        (self << 1 >> 56) as i32
    }

    #[inline(always)]
    fn mantissa(self) -> u64 {
        self & double::FRACTION | 1 << 55
    }

    #[inline(always)]
    fn pack(negative: bool, exponent: i32, mantissa: u64) -> Self {
        double::pack(negative, exponent, mantissa)
    }
}
