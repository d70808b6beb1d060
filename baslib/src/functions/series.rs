//! Horner's rule on singles as BASCOM and BASIC-80 round it, and the steps that their functions share.
//!
//! Coefficients run from the highest power down. The ranges are known, so most steps need no test.

use crate::Fault;
use crate::cpu::{add_bits, and_bits, floor, truncate};
use crate::functions::accurate::power_of_two;
use crate::mbf::Microsoft;
use crate::mbf::single::{add, from_bytes, mul, round, round_difference, sub, table};

pub const LN_2: f64 = from_bytes(0x8031_7218);
pub const HALF_PI: f64 = from_bytes(0x8149_0FDB);
const LOG2_E: f64 = from_bytes(0x8138_AA3B);
const TURNS_PER_RADIAN: f64 = from_bytes(0x7E22_F983);
pub const EXP2: [f64; 7] =
    table([0x7459_887C, 0x7726_97E0, 0x7A1E_1DC4, 0x7C63_505E, 0x7E75_FE1A, 0x8031_7218, 0x8100_0000]);

/// For a series whose sums have like signs, or terms so close in size that nothing is cut off.
#[inline(always)]
pub fn uncut<const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    coefficients[1..].iter().fold(coefficients[0], |total, coefficient| round(round(total * x) + coefficient))
}

/// For a series in which each coefficient outweighs a term of the other sign, and none is just over a power of two.
#[inline(always)]
pub fn alternating<const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    let step = |total: f64, coefficient: &f64| round_difference(round(total * x) + coefficient);
    coefficients[1..].iter().fold(coefficients[0], step)
}

/// For any series whose products stay in range.
#[inline(always)]
pub fn general<A: Microsoft, const N: usize>(x: f64, coefficients: &[f64; N]) -> Result<f64, Fault> {
    coefficients[1..].iter().try_fold(coefficients[0], |total, &coefficient| add::<A>(round(total * x), coefficient))
}

/// `x * (1 + x^2 * series(x^2))` for `x` up to 1 in size: an arctangent.
#[inline(always)]
pub fn arctangent<A: Microsoft, const N: usize>(x: f64, coefficients: &[f64; N]) -> Result<f64, Fault> {
    let square = round(x * x);
    Ok(round(add::<A>(round(alternating(square, coefficients) * square), 1.0)? * x))
}

/// `x * series(x^2)` for an angle in turns.
#[inline(always)]
pub fn sine(angle: f64, coefficients: &[f64; 5]) -> f64 {
    round(alternating(round(angle * angle), coefficients) * angle)
}

/// The fraction of a turn that `radians` goes past whole turns.
#[inline(always)]
pub fn turns<A: Microsoft>(radians: f64) -> Result<f64, Fault> {
    let turns = round(radians * TURNS_PER_RADIAN);
    if turns >= 0.0 { Ok(turns - floor(turns)) } else { sub::<A>(turns, floor(turns)) }
}

/// The angle within a quarter turn of zero that has the same sine as `turns`, which is from 0 to 1.
#[inline(always)]
pub fn quarter_turn<A: Microsoft>(turns: f64) -> Result<f64, Fault> {
    // Only this first step can round.
    let past_peak = sub::<A>(turns, 0.25)?;
    let (rising, falling) = (past_peak + 0.25, (past_peak - 0.5).abs() - 0.25);
    Ok(if rising < falling { rising } else { falling })
}

#[inline(always)]
pub fn exp<A: Microsoft>(x: f64) -> Result<f64, Fault> {
    exp2::<A>(mul::<A>(x, LOG2_E)?)
}

#[inline(always)]
pub fn exp2<A: Microsoft>(y: f64) -> Result<f64, Fault> {
    const NEGLIGIBLE: f64 = power_of_two(-25);
    if !(NEGLIGIBLE..126.0).contains(&y.abs()) {
        match y {
            ..=-128.0 => return Ok(0.0),
            // The last product's range is checked before it is normalised.
            126.0.. => return Err(Fault::Overflow { negative: false }),
            _ if y.abs() < NEGLIGIBLE => return Ok(1.0),
            _ => {}
        }
    }
    let whole = floor(y);
    Ok(uncut(sub::<A>(y, whole)?, &EXP2) * power_of_two(truncate(whole) as i32))
}

/// A positive `x` as a fraction from a half up to one, and a power of two.
#[inline(always)]
pub fn split(x: f64) -> (f64, f64) {
    (add_bits(and_bits(x, (1 << 52) - 1), 0.5f64.to_bits()), f64::from((x.to_bits() >> 52) as i32 - 1022))
}
