//! Singles, quickly: one hardware operation on `f64`, then rounding to 24 bits on the bits of its result.

use super::{Microsoft, Original, plain};
use crate::{Fault, Float, cpu};

/// An `f64`'s exponent field less the exponent of the same single.
pub const EXTRA_BIAS: i32 = 894;
pub const LARGEST: f64 = from_bytes(0xFF7F_FFFF);

/// The bits of an `f64` that lie under a single's last place.
const SPARE_BITS: u32 = 29;
const HALF_PLACE: u64 = 1 << (SPARE_BITS - 1);
const GUARD_PLACE: u64 = 1 << (SPARE_BITS - plain::GUARD_BITS);
const KEPT: u64 = !0 << SPARE_BITS;

#[inline(always)]
pub const fn pack(negative: bool, exponent: i32, mantissa: u64) -> f64 {
    let fraction = (mantissa & 0x7F_FFFF) << SPARE_BITS;
    f64::from_bits((negative as u64) << 63 | ((exponent + EXTRA_BIAS) as u64) << 52 | fraction)
}

#[inline]
pub const fn from_bytes(bytes: u64) -> f64 {
    match (bytes >> 24) as u8 {
        0 => 0.0,
        exponent => pack(bytes >> 23 & 1 == 1, exponent as i32, bytes),
    }
}

/// A table of singles from their bytes.
pub const fn table<const N: usize>(bytes: [u64; N]) -> [f64; N] {
    tabulate!(0.0; N, |index| from_bytes(bytes[index]))
}

#[inline]
pub fn to_bytes(x: f64) -> u64 {
    if x.is_zero() {
        return 0;
    }
    let bits = x.to_bits();
    u64::from(((bits >> 52) as i32 - EXTRA_BIAS) as u8) << 24 | bits >> 63 << 23 | bits >> SPARE_BITS & 0x7F_FFFF
}

/// Rounds halves away from zero, without a look at the range.
///
/// That is all there is to a product, a quotient or a sum of like signs in BASCOM and BASIC-80.
#[inline(always)]
pub fn round(x: f64) -> f64 {
    cpu::and_bits(cpu::add_bits(x, HALF_PLACE), KEPT)
}

/// Rounds a sum of unlike signs as BASCOM and BASIC-80 do, unless the larger term is just over a power of two.
#[inline(always)]
pub fn round_difference(x: f64) -> f64 {
    round_sum(x, true)
}

/// The same for terms of either sign.
#[inline(always)]
pub fn round_sum(x: f64, signs_differ: bool) -> f64 {
    // Cutting off the smaller term under the guard byte is the same as rounding a difference up to that byte.
    cpu::and_bits(cpu::add_bits(x, HALF_PLACE + u64::from(signs_differ) * (GUARD_PLACE - 1)), KEPT)
}

/// The same for a sum whose larger term is a power of two, and whose smaller one is not small enough to be ignored.
#[inline(always)]
pub fn round_under_power_of_two(x: f64) -> f64 {
    // The sum lies a binade under that term, so the guard byte ends one place higher in it.
    cpu::and_bits(cpu::add_bits(x, HALF_PLACE + 2 * GUARD_PLACE - 1), KEPT)
}

/// Adds what makes cutting off `x` round it.
#[inline(always)]
fn biased<A: Microsoft>(x: f64) -> f64 {
    match A::ORIGINAL {
        Original::Gw => f64::from_bits(x.to_bits().wrapping_add(HALF_PLACE - 1 + (x.to_bits() >> SPARE_BITS & 1))),
        _ => cpu::add_bits(x, HALF_PLACE),
    }
}

/// Whether `x` is zero or its size is between about 2^-64 and 2^64, given that it is a sum or product of singles.
#[inline(always)]
fn is_moderate(x: f64) -> bool {
    ((x.to_bits() >> 52) + 65) & 0x380 == 0
}

#[inline(always)]
pub fn add<A: Microsoft>(a: f64, b: f64) -> Result<f64, Fault> {
    let sum = biased::<A>(a + b);
    // Besides the range, the mask finds where cutting off the smaller term shows: dropped bits just under a half
    // (bits 22 to 28 all ones), and a little taken from a power of two (bits 30 to 50 all ones).
    let is_common = match A::ORIGINAL {
        Original::Gw => is_moderate(sum),
        _ => ((sum.to_bits() & 0x7FF7_FFFF_DFC0_0000) + 0x0410_0000_4040_0000) & 0x3808_0000_2000_0000 == 0,
    };
    if is_common { Ok(cpu::and_bits(sum, KEPT)) } else { plain::add::<A, f64>(a, b, &mut false) }
}

#[inline(always)]
pub fn mul<A: Microsoft>(a: f64, b: f64) -> Result<f64, Fault> {
    let product = biased::<A>(match A::ORIGINAL {
        Original::Gw => cpu::and_bits(a * b, !0 << (SPARE_BITS - plain::GW_PRODUCT_GUARD_BITS)),
        _ => a * b,
    });
    if is_moderate(product) { Ok(cpu::and_bits(product, KEPT)) } else { plain::mul::<A, f64>(a, b, &mut false) }
}

#[inline(always)]
pub fn div<A: Microsoft>(a: f64, b: f64) -> Result<f64, Fault> {
    let quotient = biased::<A>(a / b);
    // From 2^-64 to 2^64, which leaves out whatever comes of a division by zero.
    let is_common = (quotient.to_bits() >> 52).wrapping_sub(959) & 0x780 == 0;
    if is_common { Ok(cpu::and_bits(quotient, KEPT)) } else { plain::div::<A, f64>(a, b, false) }
}

/// The single nearest to an `f64` that is not a NaN.
#[inline(always)]
pub fn nearest<A: Microsoft>(x: f64) -> Result<f64, Fault> {
    const SMALLEST: f64 = from_bytes(0x0100_0000);
    let rounded = cpu::and_bits(biased::<A>(x), KEPT);
    match rounded.abs() {
        SMALLEST..=LARGEST => Ok(rounded),
        ..SMALLEST => Ok(0.0),
        _ => Err(Fault::Overflow { negative: x < 0.0 }),
    }
}

/// What BASCOM's Newton steps make of the root of `x > 0`, unless their roundings leave that in doubt.
#[inline(always)]
pub fn bascom_root(x: f64) -> Option<f64> {
    // The last step rounds twice, so it goes up from a quarter of a place on.
    let root = cpu::add_bits(cpu::square_root(x), HALF_PLACE + HALF_PLACE / 2);
    let near_a_border = (root.to_bits() + (1 << 16)) & 0x1FFF_0000 == 0;
    let near_a_power_of_two = (root.to_bits() + (1 << 34)) & 0x000F_FFF8_0000_0000 == 0;
    (!near_a_border && !near_a_power_of_two).then(|| cpu::and_bits(root, KEPT))
}
