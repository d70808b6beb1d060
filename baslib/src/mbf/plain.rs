//! The operations on whole-number mantissas, step by step and flaws included. This is their definition.

use super::{BIAS, Format, MAX_EXPONENT, Microsoft, Original};
use crate::{Fault, cpu};

/// The originals keep one byte under a mantissa while they work on it.
pub const GUARD_BITS: u32 = 8;
/// GW-BASIC rounds a sum or a product of singles by only so many of them.
pub const GW_ROUNDING_BITS: u32 = 3;
/// The bit of that byte in which GW-BASIC notes that lower ones were set.
const GW_STICKY_BIT: u64 = 0x20;

const fn is_bascom_double<A: Microsoft, T: Format>() -> bool {
    T::IS_DOUBLE && matches!(A::ORIGINAL, Original::Bascom)
}

/// Whether to round `mantissa` up, given the bits under it at the top of `rest`.
fn rounds_up<A: Microsoft>(mantissa: u64, rest: u128) -> bool {
    const HALF: u128 = 1 << 127;
    rest > HALF || (rest == HALF && (A::ORIGINAL != Original::Gw || mantissa & 1 == 1))
}

fn packed<A: Microsoft, T: Format>(negative: bool, exponent: i32, mantissa: u64, up: bool) -> Result<T, Fault> {
    let mantissa = mantissa + u64::from(up);
    let carry = mantissa >> T::WIDTH;
    match exponent + carry as i32 {
        ..=0 => Ok(T::ZERO),
        exponent @ 1..=MAX_EXPONENT => Ok(T::pack(negative, exponent, mantissa >> carry)),
        _ if is_bascom_double::<A, T>() => Err(Fault::IllegalFunctionCall),
        _ => Err(Fault::Overflow { negative }),
    }
}

/// Whether a result is zero before it is rounded. GW-BASIC only looks afterwards. One binade too large, BASCOM's
/// doubles escape its overflow check.
fn vanishes<A: Microsoft, T: Format>(exponent: i32) -> bool {
    (exponent <= 0 && A::ORIGINAL != Original::Gw) || (is_bascom_double::<A, T>() && exponent == MAX_EXPONENT + 1)
}

/// Keeps a mantissa's worth of `wide`, and so many bits more.
fn cut<T: Format>(wide: u128, more: u32) -> u128 {
    let dropped = (u128::BITS - wide.leading_zeros()).saturating_sub(T::WIDTH + more);
    wide >> dropped << dropped
}

/// Normalises and rounds `wide * 2^power`.
fn rounded<A: Microsoft, T: Format>(negative: bool, wide: u128, power: i32, flag: &mut bool) -> Result<T, Fault> {
    let zeros = wide.leading_zeros();
    let normal = wide.wrapping_shl(zeros);
    let mantissa = (normal >> (u128::BITS - T::WIDTH)) as u64;
    let up = rounds_up::<A>(mantissa, normal << T::WIDTH);
    if is_bascom_double::<A, T>() {
        *flag = up;
    }
    let exponent = BIAS + power + (u128::BITS - zeros) as i32;
    if wide == 0 || vanishes::<A, T>(exponent) {
        return Ok(T::ZERO);
    }
    packed::<A, T>(negative, exponent, mantissa, up)
}

/// The power of two that a mantissa's last place is worth.
fn last_place<T: Format>(x: T) -> i32 {
    x.exponent() - BIAS - T::WIDTH as i32
}

#[cold]
#[inline(never)]
pub fn add<A: Microsoft, T: Format>(a: T, b: T, flag: &mut bool) -> Result<T, Fault> {
    let (x, y) = if a.magnitude().bits() < b.magnitude().bits() { (b, a) } else { (a, b) };
    let gap = (x.exponent() - y.exponent()) as u32;
    if y.is_zero() || gap > T::WIDTH {
        return Ok(x);
    }
    let large = u128::from(x.mantissa() << GUARD_BITS);
    let small = u128::from(match A::ORIGINAL {
        Original::Gw => gw_aligned(y, gap),
        _ => y.mantissa() << GUARD_BITS >> gap,
    });
    let guard = small % (1 << GUARD_BITS);
    let wide = match A::ORIGINAL {
        _ if x.below_zero() == y.below_zero() => large + small,
        // In a difference of doubles BASCOM adds the guard byte, and BASIC-80 drops it.
        Original::Bascom if T::IS_DOUBLE => large - small + 2 * guard,
        Original::Mbasic if T::IS_DOUBLE => large - small + guard,
        _ => large - small,
    };
    let mut rounded = |wide| rounded::<A, T>(x.below_zero(), wide, last_place(x) - GUARD_BITS as i32, flag);
    match A::ORIGINAL {
        Original::Gw if T::IS_DOUBLE => rounded(cut::<T>(wide, GUARD_BITS)),
        // This overflow forgets its sign.
        Original::Gw => rounded(cut::<T>(wide, GW_ROUNDING_BITS)).or(Err(Fault::Overflow { negative: false })),
        _ => rounded(wide),
    }
}

/// The mantissa of `x` with a guard byte, as GW-BASIC shifts it right: by bytes, and then by bits. It misses some of
/// the bits that it means to note, and the note itself leaves a trail of ones.
fn gw_aligned<T: Format>(x: T, gap: u32) -> u64 {
    let mut wide = x.mantissa() << GUARD_BITS;
    for _ in 0..gap / 8 {
        let noticed = if T::IS_DOUBLE { wide & GW_STICKY_BIT } else { wide % (GW_STICKY_BIT << 8) };
        wide = wide >> 8 | if noticed == 0 { 0 } else { GW_STICKY_BIT };
    }
    (0..gap % 8).fold(wide, |wide, _| wide >> 1 | wide & GW_STICKY_BIT)
}

#[cold]
#[inline(never)]
pub fn mul<A: Microsoft, T: Format>(a: T, b: T, flag: &mut bool) -> Result<T, Fault> {
    let negative = a.below_zero() != b.below_zero();
    let exponent = a.exponent() + b.exponent() - BIAS;
    if a.is_zero() || b.is_zero() || exponent <= 0 {
        return Ok(T::ZERO);
    }
    let mut wide = u128::from(a.mantissa()) * u128::from(b.mantissa());
    match A::ORIGINAL {
        Original::Gw if !T::IS_DOUBLE => wide = cut::<T>(wide, GW_ROUNDING_BITS),
        Original::Bascom | Original::Mbasic if exponent > MAX_EXPONENT => return Err(Fault::Overflow { negative }),
        _ => {}
    }
    rounded::<A, T>(negative, wide, last_place(a) + last_place(b), flag)
}

#[cold]
#[inline(never)]
pub fn div<A: Microsoft, T: Format>(a: T, b: T, flag: bool) -> Result<T, Fault> {
    if b.is_zero() {
        return Err(Fault::DivisionByZero { negative: a.below_zero() });
    }
    if a.is_zero() {
        return Ok(T::ZERO);
    }
    let negative = a.below_zero() != b.below_zero();
    let at_least_one = a.mantissa() >= b.mantissa();
    let exponent = quotient_exponent::<A, T>(a, b, at_least_one).ok_or(Fault::Overflow { negative })?;
    if vanishes::<A, T>(exponent) {
        return Ok(T::ZERO);
    }
    let dividend = u128::from(a.mantissa()) << (T::WIDTH + u32::from(!at_least_one));
    let (bits, _) = cpu::divide_wide((dividend >> 64) as u64, dividend as u64, b.mantissa()).unwrap_or_default();
    // No quotient lies exactly halfway, so one more bit decides. BASCOM's doubles look at a stale one.
    let up = if is_bascom_double::<A, T>() { flag } else { bits & 1 == 1 };
    let quotient = packed::<A, T>(negative, exponent, bits >> 1, up);
    // Where the range is just exceeded, GW-BASIC gives a double its sign only if its third byte is not zero.
    let is_just_over = a.exponent() - b.exponent() + BIAS == MAX_EXPONENT;
    let forgets_sign = A::ORIGINAL == Original::Gw && T::IS_DOUBLE && is_just_over && (bits >> 33) as u8 == 0;
    quotient.map_err(|fault| if forgets_sign { Fault::Overflow { negative: false } } else { fault })
}

/// `None` is an overflow. Each original checks the range before it divides, in its own way.
fn quotient_exponent<A: Microsoft, T: Format>(a: T, b: T, at_least_one: bool) -> Option<i32> {
    let difference = a.exponent() - b.exponent() + BIAS;
    match (A::ORIGINAL, difference) {
        (Original::Mbasic, _) if T::IS_DOUBLE && b.exponent() == MAX_EXPONENT => Some(0),
        (Original::Mbasic, 256) if T::IS_DOUBLE => Some(at_least_one.into()),
        (Original::Mbasic, 255..) | (Original::Bascom, 256..) => None,
        (Original::Mbasic, ..=1) | (Original::Bascom, ..=0) => Some(0),
        _ => Some(difference + i32::from(at_least_one)),
    }
}

pub fn scale<A: Microsoft, T: Format>(x: T, n: i32) -> Result<T, Fault> {
    if x.is_zero() {
        return Ok(x);
    }
    packed::<A, T>(x.below_zero(), x.exponent().saturating_add(n), x.mantissa(), false)
}

#[inline]
pub fn csng<A: Microsoft>(x: u64) -> Result<f64, Fault> {
    if x == 0 {
        return Ok(0.0);
    }
    // Here GW-BASIC, too, rounds halves away from zero.
    packed::<A, f64>(x >> 63 == 1, x.exponent(), x.mantissa() >> 32, x >> 31 & 1 == 1)
}
