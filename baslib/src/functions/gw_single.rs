//! The functions of GW-BASIC, in single precision.

use super::accurate::power_of_two;
use super::mbasic::{LOG2_DENOMINATOR, LOG2_NUMERATOR, SINE};
use super::power;
use super::series::{self, EXP2, HALF_PI, LN_2, LOG2_E};
use crate::fault::StandIn;
use crate::mbf::single::{
    self, from_bytes, gw_ordered_sum, gw_positive_sum, gw_round, gw_round_difference, gw_sum, gw_sum_within, round,
    table,
};
use crate::mbf::{BIAS, Format, double};
use crate::{Fault, Float, Gw, cpu};

/// A double, whose last few bits are off.
pub const TURNS_PER_RADIAN: u64 = double::from_bytes(0x7E22_F983_6E4E_440B);
const TWO_PI: f64 = from_bytes(0x8349_0FDB);
pub const SIXTH_PI: f64 = from_bytes(0x8006_0A92);
pub const ROOT_3: f64 = from_bytes(0x815D_B3D7);
pub const TAN_15_DEGREES: f64 = from_bytes(0x7F09_30A2);
pub const ARCTANGENT: [f64; 4] = table([0x7E83_3562, 0x7E4C_2450, 0x7FAA_A979, 0x8100_0000]);

/// Horner's rule with a given way to add a product to the next coefficient, which also has its index. The ranges are
/// known, so most sums have a short cut and no step needs a test.
#[inline(always)]
fn polynomial(x: f64, coefficients: &[f64], add: impl Fn(usize, f64, f64) -> f64) -> f64 {
    let mut total = coefficients[0];
    for (index, &coefficient) in coefficients.iter().enumerate().skip(1) {
        total = add(index, coefficient, gw_round(total * x));
    }
    total
}

/// `x * polynomial(x^2)` for a sine or an arctangent, in which each coefficient outweighs a term of the other sign. Only
/// the last sum can fall under its coefficient's binade, and it does not while `x` is under `falls_from`. A square that
/// would have vanished is too small to count in the sums.
#[inline(always)]
fn odd_polynomial<const N: usize>(x: f64, coefficients: &[f64; N], falls_from: f64) -> f64 {
    let square = gw_round(x * x);
    let total = match square < power_of_two(-13) {
        true => tiny_polynomial(square, coefficients),
        false => {
            polynomial(square, coefficients, |index, coefficient, term| match index < N - 1 || x.abs() < falls_from {
                true => gw_round_difference(coefficient + term),
                false => gw_ordered_sum(coefficient, term),
            })
        }
    };
    gw_round(total * x)
}

#[inline(never)]
fn tiny_polynomial(x: f64, coefficients: &[f64]) -> f64 {
    polynomial(x, coefficients, |_, coefficient, term| gw_ordered_sum(coefficient, term))
}

#[inline(always)]
pub fn sqr(x: f64) -> Result<f64, Fault> {
    // No root lies exactly halfway between two singles.
    if x < 0.0 { Err(Fault::IllegalFunctionCall) } else { Ok(round(cpu::square_root(x))) }
}

#[inline(always)]
pub fn exp(x: f64) -> Result<f64, Fault> {
    let doublings = gw_round(x * LOG2_E);
    if (power_of_two(-25)..126.0).contains(&doublings.abs()) {
        let whole = cpu::floor(doublings);
        return Ok(exp2_of_fraction(doublings, whole) * power_of_two(cpu::truncate(whole) as i32));
    }
    extreme_exp(x)
}

#[cold]
#[inline(never)]
fn extreme_exp(x: f64) -> Result<f64, Fault> {
    match exponent_product(x, LOG2_E)? {
        ..=-128.0 => Ok(0.0),
        127.0.. => Err(Fault::Overflow { negative: false }),
        doublings if doublings.abs() < 1.0 => Ok(1.0),
        doublings => {
            let whole = cpu::floor(doublings);
            single::mul::<Gw>(exp2_of_fraction(doublings, whole), power_of_two(cpu::truncate(whole) as i32))
        }
    }
}

#[inline(always)]
fn exp2_of_fraction(doublings: f64, whole: f64) -> f64 {
    // Only the fraction of a small negative number has more bits than a single.
    let fraction = if (-0.5..0.0).contains(&doublings) { gw_ordered_sum(1.0, doublings) } else { doublings - whole };
    polynomial(fraction, &EXP2.coefficients, |index, coefficient, term| match EXP2.binades[index] {
        Some(_) => gw_sum_within(coefficient, term),
        None => gw_positive_sum(coefficient, term),
    })
}

/// A product that is to be an exponent. One that overflows below zero still makes the power vanish.
#[inline(always)]
fn exponent_product(a: f64, b: f64) -> Result<f64, Fault> {
    single::mul::<Gw>(a, b).map_err(|fault| match fault {
        Fault::Overflow { negative: true } => Fault::InnerOverflow { warnings: 1, stand_in: Some(StandIn::Zero) },
        _ => fault,
    })
}

#[inline(always)]
pub fn log(x: f64) -> Result<f64, Fault> {
    if x <= 0.0 {
        return Err(Fault::IllegalFunctionCall);
    }
    if x == 1.0 {
        return Ok(0.0);
    }
    let (fraction, power) = series::split(x);
    // In all but the last sum of each polynomial, the terms are close in size.
    let last_term = |leading: &[f64]| gw_round(polynomial(fraction, leading, |_, a, b| gw_round(a + b)) * fraction);
    let numerator = gw_ordered_sum(LOG2_NUMERATOR.1, last_term(&LOG2_NUMERATOR.0.coefficients));
    let [leading @ .., last] = LOG2_DENOMINATOR.coefficients;
    let ratio = round(numerator / gw_positive_sum(last_term(&leading), last));
    Ok(gw_round(gw_sum(ratio, power) * LN_2))
}

pub fn pow(x: f64, y: f64) -> Result<f64, Fault> {
    if y == 0.0 {
        return Ok(1.0);
    }
    if x == 0.0 {
        return if y < 0.0 { Err(Fault::DivisionByZero { negative: false }) } else { Ok(0.0) };
    }
    let (count, is_whole) = (y.abs(), cpu::floor(y) == y);
    if x < 0.0 && !(is_whole && count < power_of_two(24)) {
        return Err(Fault::IllegalFunctionCall);
    }
    if is_whole && count <= i16::MAX.into() {
        return pow_integer(x, cpu::truncate(y) as i16);
    }
    let size = exponent_product(log(x.abs())?, count).and_then(exp);
    if x > 0.0 && y > 0.0 { size } else { power::gw_finished(size, x < 0.0 && count.whole_part() % 2 == 1, y < 0.0) }
}

/// The same as [`pow`], with less to find out.
#[inline(always)]
pub fn pow_integer(x: f64, n: i16) -> Result<f64, Fault> {
    let doublings = (x.exponent() - BIAS - 1) * i32::from(n);
    match n {
        2 => single::mul::<Gw>(x, x),
        _ if x == 0.0 || n == i16::MIN => pow(x, n.into()),
        // No step rounds.
        _ if x > 0.0 && series::is_power_of_two(x) && doublings.abs() < 126 => Ok(power_of_two(doublings)),
        _ => power::gw_finished(power::gw_by_squaring(x.abs(), n.unsigned_abs()), x < 0.0 && n % 2 != 0, n < 0),
    }
}

#[inline(always)]
pub fn sin(x: f64) -> Result<f64, Fault> {
    if x.abs() < power_of_two(-10) {
        return Ok(x);
    }
    Ok(wave(x.abs(), false)?.negated_if(x < 0.0))
}

#[inline(always)]
pub fn cos(x: f64) -> Result<f64, Fault> {
    wave(x.abs(), true)
}

/// The sine or the cosine of an angle that is not negative.
///
/// The original reduces the angle in doubles, and then rounds it to a single. The hardware comes to the same single,
/// unless the angle is large or the single is in doubt.
#[inline(always)]
fn wave(radians: f64, is_cosine: bool) -> Result<f64, Fault> {
    /// The constant in two parts. The product of the first with a single is exact.
    const PARTS: [f64; 2] = {
        let mantissa = TURNS_PER_RADIAN & double::FRACTION | 1 << 55;
        [(mantissa >> 27) as f64 * power_of_two(-31), (mantissa % (1 << 27)) as f64 * power_of_two(-58)]
    };
    /// Adding this leaves the nearest number of half turns in the low bits.
    const ROUNDER: f64 = 1.5 * power_of_two(51);
    const LARGE_ANGLE: f64 = 4096.0;
    /// More than the errors of the two reductions together.
    const DOUBT: f64 = power_of_two(-46);
    let phase = if is_cosine { 0.25 } else { -0.0 };
    let shifted = (radians * (PARTS[0] + PARTS[1]) + phase) + ROUNDER;
    let rest = (radians * PARTS[0] - (shifted - ROUNDER - phase)) + radians * PARTS[1];
    let angle = round(rest.abs() - DOUBT);
    if radians >= LARGE_ANGLE || angle != round(rest.abs() + DOUBT) {
        return wave_by_doubles(radians, is_cosine);
    }
    Ok(f64::from_bits(sine_of_angle(angle).copysign(rest).to_bits() ^ shifted.to_bits() << 63))
}

#[cold]
#[inline(never)]
fn wave_by_doubles(radians: f64, is_cosine: bool) -> Result<f64, Fault> {
    const QUARTER: u64 = double::from_bytes(0x7F00_0000_0000_0000);
    let turns = double::mul::<Gw>(double::from_single(radians), TURNS_PER_RADIAN, &mut false)?;
    // The original adds to the fraction, which is rounded only if that is all there is.
    Ok(sine_of_turns(match is_cosine {
        false => fraction(turns),
        true if turns < u64::ONE => fraction(double::add::<Gw>(turns, QUARTER, &mut false)?),
        true => fraction(turns).wrapping_add(QUARTER_TURN),
    }))
}

pub fn tan(x: f64) -> Result<f64, Fault> {
    single::div::<Gw>(sin(x)?, cos(x)?)
}

/// In the units of [`fraction`].
const QUARTER_TURN: u64 = 1 << 62;

/// The first 64 binary places of a double from 2^-64 up.
#[inline(always)]
fn fraction(x: u64) -> u64 {
    let top_aligned = u128::from(x.mantissa()) << (u64::BITS - u64::WIDTH);
    (top_aligned.unbounded_shl((x.exponent() - (BIAS - 64)) as u32) >> 64) as u64
}

#[inline(always)]
fn sine_of_turns(turns: u64) -> f64 {
    let within_half = turns % (2 * QUARTER_TURN);
    let folded = within_half.min(2 * QUARTER_TURN - within_half);
    // CSNG looks at 25 bits. Clearing the 26th keeps the conversion from rounding into them.
    let exact = folded & !(1 << 38 >> folded.leading_zeros().min(63));
    sine_of_angle(round(exact as i64 as f64 * power_of_two(-64))).negated_if(turns != within_half)
}

/// For an angle from none to a quarter of a turn.
#[inline(always)]
fn sine_of_angle(angle: f64) -> f64 {
    if angle < power_of_two(-13) { gw_round(angle * TWO_PI) } else { odd_polynomial(angle, &SINE.coefficients, 0.2499) }
}

#[inline(always)]
pub fn atn(x: f64) -> Result<f64, Fault> {
    let size = x.abs();
    let angle = match size {
        ..1.0 => small_atn(size),
        ..1024.0 => gw_round_difference(HALF_PI - small_atn(round(1.0 / size))),
        _ => gw_ordered_sum(HALF_PI, -small_atn(round(1.0 / size))),
    };
    Ok(angle.negated_if(x < 0.0))
}

#[inline(never)]
fn small_atn(x: f64) -> f64 {
    if x < TAN_15_DEGREES {
        return odd_polynomial(x, &ARCTANGENT, 0.0);
    }
    // The terms of both sums are close in size.
    let reduced = round(gw_round(gw_round(x * ROOT_3) - 1.0) / gw_round(x + ROOT_3));
    gw_ordered_sum(SIXTH_PI, odd_polynomial(reduced, &ARCTANGENT, 0.0))
}
