//! Doubles, quickly: 64-bit integer arithmetic with no branch that depends on ordinary data.
//!
//! The functions named `try_` give up on rare operands. In all of them a mantissa is added to the exponent field with
//! its top bit still set, and a carry out of it runs on into the exponent by itself.

use core::hint::{cold_path, select_unpredictable};

use super::{BIAS, Format, Microsoft, Original, plain};
use crate::number::SIGN;
use crate::{Fault, Float, cpu};

pub const FRACTION: u64 = (1 << 55) - 1;
pub const LARGEST: u64 = !SIGN;

#[inline(always)]
pub const fn pack(negative: bool, exponent: i32, mantissa: u64) -> u64 {
    (negative as u64) << 63 | (exponent as u64) << 55 | mantissa & FRACTION
}

#[inline]
pub const fn from_bytes(bytes: u64) -> u64 {
    match bytes >> 56 {
        0 => 0,
        exponent => pack(bytes >> 55 & 1 == 1, exponent as i32, bytes),
    }
}

/// A table of doubles from their bytes.
pub const fn table<const N: usize>(bytes: [u64; N]) -> [u64; N] {
    tabulate!(0; N, |index| from_bytes(bytes[index]))
}

#[inline]
pub fn to_bytes(x: u64) -> u64 {
    (x.exponent() as u64) << 56 | u64::from(x.below_zero()) << 55 | x & FRACTION
}

/// The size of `n` must be under 2^56.
#[inline]
pub const fn from_integer(n: i64) -> u64 {
    if n == 0 {
        return 0;
    }
    let zeros = n.unsigned_abs().leading_zeros();
    pack(n < 0, BIAS + 64 - zeros as i32, n.unsigned_abs() << zeros >> 8)
}

#[inline]
pub fn from_single(x: f64) -> u64 {
    if x.is_zero() { 0 } else { pack(x.below_zero(), x.exponent(), x.mantissa() << 32) }
}

/// The mantissa at the top of a word.
#[inline(always)]
fn top_aligned(x: u64) -> u64 {
    x << 8 | cpu::opaque(SIGN)
}

/// The sign and the exponent, with the exponent in the low byte.
#[inline(always)]
fn head(x: u64) -> u64 {
    x >> 55
}

/// Two such numbers are not zero, and their product and quotient are well in range.
#[inline(always)]
fn is_moderate(x: u64) -> bool {
    (66..=190).contains(&(head(x) as u8))
}

/// Puts a head, one too low, together with a top-aligned mantissa whose last byte is rounded off.
#[inline(always)]
fn joined<A: Microsoft>(head: u64, wide: u64, flag: &mut bool) -> u64 {
    if A::ORIGINAL == Original::Gw {
        return (head << 55) + (wide >> 8) + (((wide & 0xFF) + 0x7F + (wide >> 8 & 1)) >> 8);
    }
    let (result, up) = cpu::add_rounded(head << 55, wide);
    if A::ORIGINAL == Original::Bascom {
        *flag = up;
    }
    result
}

/// `b` may be a zero with its sign set, so that a subtraction need not look.
#[inline(always)]
fn try_add<A: Microsoft>(a: u64, b: u64, flag: &mut bool) -> Option<u64> {
    let differences = a ^ b;
    let x = select_unpredictable(a << 1 < b << 1, b, a);
    let y = cpu::opaque(x) ^ differences;
    if !(64..=253).contains(&(head(x) as u8)) {
        cold_path();
        return (a == 0 && b.is_zero()).then_some(0);
    }
    // A zero is more than 56 binades away.
    let gap = head(x).wrapping_sub(head(y)) as u8;
    if gap > 56 {
        return Some(x);
    }
    let unlike = (differences as i64 >> 63) as u64;
    let (large, small) = (top_aligned(x) >> 1, top_aligned(y) >> 1 >> gap);
    // Of the 7 guard bits, BASCOM's are never negated and BASIC-80's are dropped from a difference.
    let (small, negation) = match A::ORIGINAL {
        Original::Bascom => (small, unlike << 7),
        Original::Mbasic => (small & !(unlike & 0x7F), unlike),
        Original::Gw => (small, unlike),
    };
    let wide = large.wrapping_sub(negation).wrapping_add(small ^ negation);
    if wide == 0 {
        cold_path();
        return Some(joined::<A>(0, 0, flag));
    }
    let zeros = cpu::leading_zeros(wide);
    // What looks like a half may be broken by lower bits, of which GW-BASIC notices only some.
    if A::ORIGINAL == Original::Gw && ((wide << zeros) as u8 == 0x80) & (gap > 7) {
        cold_path();
        return None;
    }
    Some(joined::<A>(head(x) - u64::from(zeros), wide << zeros, flag))
}

#[inline(always)]
fn try_mul<A: Microsoft>(a: u64, b: u64, flag: &mut bool) -> Option<u64> {
    if !is_moderate(a) || !is_moderate(b) {
        cold_path();
        return (a == 0 || b == 0).then_some(0);
    }
    let (low, mut high) = top_aligned(a).carrying_mul(top_aligned(b), 0);
    if A::ORIGINAL == Original::Gw {
        high |= u64::from(low != 0);
    }
    let wide = select_unpredictable(high >= SIGN, high, cpu::opaque(high << 1));
    // The signs add up to that of the product, and their carry is shifted out.
    Some(joined::<A>(head(a) + head(b) - (BIAS as u64 + 2) + (high >> 63), wide, flag))
}

#[inline(always)]
fn try_div<A: Microsoft>(a: u64, b: u64, flag: bool) -> Option<u64> {
    if !is_moderate(a) || !is_moderate(b) {
        cold_path();
        return None;
    }
    let at_least_one = u64::from(top_aligned(a) >= top_aligned(b));
    let (bits, _) = cpu::divide_wide(top_aligned(a) >> 7 >> at_least_one, 0, top_aligned(b)).unwrap_or_default();
    let up = if A::ORIGINAL == Original::Bascom { flag.into() } else { bits & 1 };
    let head = head(a).wrapping_sub(head(b)).wrapping_add(BIAS as u64 - 1 + at_least_one);
    Some((head << 55) + (bits >> 1) + up)
}

#[inline]
pub fn add<A: Microsoft>(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
    try_add::<A>(a, b, flag).map_or_else(|| plain::add::<A, u64>(a, b, flag), Ok)
}

#[inline]
pub fn mul<A: Microsoft>(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
    try_mul::<A>(a, b, flag).map_or_else(|| plain::mul::<A, u64>(a, b, flag), Ok)
}

#[inline]
pub fn div<A: Microsoft>(a: u64, b: u64, flag: bool) -> Result<u64, Fault> {
    try_div::<A>(a, b, flag).map_or_else(|| plain::div::<A, u64>(a, b, flag), Ok)
}

/// What BASCOM's Newton steps make of the root of `x`, unless their roundings leave that in doubt. They end with the
/// flag clear.
#[inline(always)]
pub fn try_bascom_root(x: u64) -> Option<u64> {
    /// The fixed-point places of the correction.
    const PLACES: u32 = 20;
    const UNIT: u64 = 1 << PLACES;
    if x as i64 <= 0 {
        return None;
    }
    // The root of this has 57 bits. The hardware finds 53 of them, and the remainder gives the others.
    let odd = x.exponent() as u64 & 1;
    let shift = 58 - odd;
    let square = x.mantissa() as i64 as f64 * f64::from_bits((1023 + shift) << 52);
    let root = cpu::square_root(square);
    let estimate = cpu::truncate(root) as u64;
    let remainder = (x.mantissa() << shift).wrapping_sub(estimate.wrapping_mul(estimate)) as i64;
    let correction = cpu::truncate(remainder as f64 * (root * ((UNIT / 2) as f64 / square)));
    let bits = estimate.wrapping_add_signed(correction >> PLACES);

    let near_a_border = (correction as u64).wrapping_add(4) % UNIT < 8;
    let near_a_power_of_two = (bits + UNIT) % (1 << 56) < 2 * UNIT;
    let exponent = x.exponent() as u64 / 2 + 63 + odd;
    (!near_a_border && !near_a_power_of_two).then_some((exponent << 55) + ((bits + 1) >> 1))
}

/// INT.
#[inline]
pub fn floor<A: Microsoft>(x: u64, flag: &mut bool) -> u64 {
    const WHOLE_FROM: i32 = BIAS + u64::WIDTH as i32;
    if x.is_zero() {
        return 0;
    }
    let is_bascom = A::ORIGINAL == Original::Bascom;
    *flag &= !is_bascom;
    // BASCOM takes a number too large to have a fraction for one that has nothing else.
    if x.exponent() <= BIAS || (is_bascom && x.exponent() > WHOLE_FROM) {
        return if x.below_zero() { u64::ONE | SIGN } else { 0 };
    }
    let fraction = (1 << (WHOLE_FROM - x.exponent()).max(0)) - 1;
    (x + if x.below_zero() { fraction } else { 0 }) & !fraction
}
