//! The functions of GW-BASIC, in single precision.

use super::accurate::power_of_two;
use super::mbasic::{LOG2_DENOMINATOR, LOG2_NUMERATOR, SINE};
use super::power;
use super::series::{self, EXP2, HALF_PI, LN_2, LOG2_E};
use crate::fault::StandIn;
use crate::mbf::single::{
    self, from_bytes, gw_ordered_sum, gw_round, gw_round_difference, gw_round_sum, gw_sum, round, table,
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

/// Horner's rule with a given way to add a product to the next coefficient. The ranges are known, so most sums have a
/// short cut and no step needs a test.
#[inline(always)]
fn polynomial(x: f64, coefficients: &[f64], add: impl Fn(f64, f64) -> f64) -> f64 {
    let mut total = coefficients[0];
    for &coefficient in &coefficients[1..] {
        total = add(coefficient, gw_round(total * x));
    }
    total
}

/// `x * polynomial(x^2)` for a sine or an arctangent, in which each coefficient outweighs a term of the other sign. A
/// square that would have vanished is too small to count in the sums.
#[inline(always)]
fn odd_polynomial<const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    let (square, leading) = (gw_round(x * x), &coefficients[..N - 1]);
    let total = match square < power_of_two(-13) {
        true => polynomial(square, leading, gw_ordered_sum),
        false => polynomial(square, leading, |coefficient, term| gw_round_difference(coefficient + term)),
    };
    // Only this sum can fall under its coefficient's binade.
    gw_round(gw_ordered_sum(coefficients[N - 1], gw_round(total * square)) * x)
}

#[inline(always)]
pub fn sqr(x: f64) -> Result<f64, Fault> {
    // No root lies exactly halfway between two singles.
    if x < 0.0 { Err(Fault::IllegalFunctionCall) } else { Ok(round(cpu::square_root(x))) }
}

#[inline(always)]
pub fn exp(x: f64) -> Result<f64, Fault> {
    let doublings = exponent_product(x, LOG2_E)?;
    match doublings {
        ..=-128.0 => Ok(0.0),
        127.0.. => Err(Fault::Overflow { negative: false }),
        _ if doublings.abs() < power_of_two(-25) => Ok(1.0),
        _ => {
            let whole = cpu::floor(doublings);
            let power = polynomial(gw_sum(doublings, -whole), &EXP2, |coefficient, term| {
                let next_binade = power_of_two(coefficient.exponent() - BIAS);
                gw_round_sum(coefficient + term, coefficient + term >= next_binade)
            });
            single::mul::<Gw>(power, power_of_two(cpu::truncate(whole) as i32))
        }
    }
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
    let last_term = |all: &[f64; 4]| gw_round(polynomial(fraction, &all[..3], |a, b| gw_round(a + b)) * fraction);
    let numerator = gw_ordered_sum(LOG2_NUMERATOR[3], last_term(&LOG2_NUMERATOR));
    let ratio = round(numerator / gw_ordered_sum(last_term(&LOG2_DENOMINATOR), LOG2_DENOMINATOR[3]));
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
    let size = match is_whole && count <= i16::MAX.into() {
        true => power::gw_by_squaring(x.abs(), cpu::truncate(count) as u16),
        false => exponent_product(log(x.abs())?, count).and_then(exp),
    };
    power::gw_finished(size, x < 0.0 && count.whole_part() % 2 == 1, y < 0.0)
}

/// The same as [`pow`], with less to find out.
#[inline(always)]
pub fn pow_integer(x: f64, n: i16) -> Result<f64, Fault> {
    match n {
        2 => single::mul::<Gw>(x, x),
        _ if x == 0.0 || n == i16::MIN => pow(x, n.into()),
        _ => power::gw_finished(power::gw_by_squaring(x.abs(), n.unsigned_abs()), x < 0.0 && n % 2 != 0, n < 0),
    }
}

#[inline(always)]
pub fn sin(x: f64) -> Result<f64, Fault> {
    if x.abs() < power_of_two(-10) {
        return Ok(x);
    }
    Ok(sine_of_turns(fraction(turns(x)?)).negated_if(x < 0.0))
}

#[inline(always)]
pub fn cos(x: f64) -> Result<f64, Fault> {
    const QUARTER: u64 = double::from_bytes(0x7F00_0000_0000_0000);
    let turns = turns(x)?;
    // The original adds to the fraction, which is rounded only if that is all there is.
    Ok(sine_of_turns(match turns < u64::ONE {
        true => fraction(double::add::<Gw>(turns, QUARTER, &mut false)?),
        false => fraction(turns).wrapping_add(QUARTER_TURN),
    }))
}

pub fn tan(x: f64) -> Result<f64, Fault> {
    single::div::<Gw>(sin(x)?, cos(x)?)
}

/// In the units of [`fraction`].
const QUARTER_TURN: u64 = 1 << 62;

/// The size of an angle in turns, as a double.
#[inline(always)]
fn turns(radians: f64) -> Result<u64, Fault> {
    double::mul::<Gw>(double::from_single(radians.abs()), TURNS_PER_RADIAN, &mut false)
}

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
    let angle = round(exact as i64 as f64 * power_of_two(-64));
    let size = if angle < power_of_two(-13) { gw_round(angle * TWO_PI) } else { odd_polynomial(angle, &SINE) };
    size.negated_if(turns != within_half)
}

#[inline(always)]
pub fn atn(x: f64) -> Result<f64, Fault> {
    let size = x.abs();
    let angle = if size < 1.0 { small_atn(size) } else { gw_ordered_sum(HALF_PI, -small_atn(round(1.0 / size))) };
    Ok(angle.negated_if(x < 0.0))
}

#[inline(never)]
fn small_atn(x: f64) -> f64 {
    if x < TAN_15_DEGREES {
        return odd_polynomial(x, &ARCTANGENT);
    }
    let reduced = round(gw_ordered_sum(-1.0, gw_round(x * ROOT_3)) / gw_ordered_sum(ROOT_3, x));
    gw_ordered_sum(SIXTH_PI, odd_polynomial(reduced, &ARCTANGENT))
}
