//! The double-precision functions that GW-BASIC has when it is started with `/D`.
//!
//! EXP, LOG and SIN follow Cody and Waite: the argument is reduced by a constant in two parts, the first of which is so
//! short that its multiples are exact.

use super::bascom_double::{ARCTANGENT, HALF_PI, LOG2_E, ROOT_3, TAN_15_DEGREES};
use super::power;
use crate::mbf::double::{self, from_bytes, from_integer, table};
use crate::mbf::{BIAS, Format, plain};
use crate::{Fault, Float, Gw, Operations, StandIn};

const ONE: u64 = u64::ONE;
const HALF: u64 = u64::HALF;
const LN_2_PARTS: [u64; 2] = table([0x8031_8000_0000_0000, 0x74DE_8082_E308_6543]);
const PI_PARTS: [u64; 2] = table([0x8249_1000_0000_0000, 0x7095_777A_5CF7_2CED]);
const HALF_TURNS_PER_RADIAN: u64 = from_bytes(0x7F22_F983_6E4E_4415);
const ROOT_HALF: u64 = from_bytes(0x8035_04F3_33F9_DE65);
const SIXTH_PI: u64 = from_bytes(0x8006_0A91_C16B_9B2C);
/// From here on an angle is refused.
const HUGE_ANGLE: u64 = from_integer(1 << 43);

const EXP_ODD: [u64; 3] = table([0x710A_9523_7AC6_E0E2, 0x7963_8723_7D9F_B6FC, 0x7F00_0000_0000_0000]);
const EXP_EVEN: [u64; 3] = table([0x7601_FCCB_7EF1_C04B, 0x7C63_8C73_8A12_8D95, 0x8000_0000_0000_0000]);
const LOG_NUMERATOR: [u64; 3] = table([0x80CA_20AD_9AB5_E947, 0x8503_1251_00B5_7F65, 0x8780_3FF8_959D_ACD2]);
const LOG_DENOMINATOR: [u64; 4] =
    table([0x8100_0000_0000_0000, 0x868E_AC02_5B3E_7077, 0x891C_041F_D0A9_33EF, 0x8AC0_5FF4_E06C_83BC]);
#[rustfmt::skip]
const SINE: [u64; 8] = table([
    0x5044_07FB_4C9E_FCA6, 0x58D7_2106_E042_4CDF, 0x6030_91E3_4356_A180, 0x67D7_322A_5AEE_055B,
    0x6E38_EF1D_2927_8318, 0x74D0_0D00_D009_F0D1, 0x7A08_8888_8888_8580, 0x7EAA_AAAA_AAAA_AAA6,
]);

// One copy of each operation serves all the functions.

#[inline(never)]
fn add(a: u64, b: u64) -> Result<u64, Fault> {
    double::add::<Gw>(a, b, &mut false)
}

fn sub(a: u64, b: u64) -> Result<u64, Fault> {
    add(a, b.negated())
}

#[inline(never)]
fn mul(a: u64, b: u64) -> Result<u64, Fault> {
    double::mul::<Gw>(a, b, &mut false)
}

#[inline(never)]
fn div(a: u64, b: u64) -> Result<u64, Fault> {
    double::div::<Gw>(a, b, false)
}

fn series(x: u64, coefficients: &[u64]) -> Result<u64, Fault> {
    coefficients.iter().try_fold(0, |total, &coefficient| add(mul(total, x)?, coefficient))
}

fn floor(x: u64) -> u64 {
    double::floor::<Gw>(x, &mut false)
}

/// `x` less `count` times a constant.
fn reduced(x: u64, count: u64, [head, tail]: [u64; 2]) -> Result<u64, Fault> {
    sub(sub(x, mul(count, head)?)?, mul(count, tail)?)
}

/// For a number that is far from vanishing.
fn halved(x: u64) -> u64 {
    if x.is_zero() { x } else { x.with_exponent(x.exponent() - 1) }
}

/// The last of Newton's steps rounds twice the root to a whole number of places, and half of that to even.
#[inline(always)]
pub fn sqr(x: u64) -> Result<u64, Fault> {
    let Some(nearest) = double::try_bascom_root(x) else { return newton_root(x) };
    let root = nearest.mantissa();
    let remainder =
        (x.mantissa() << (u64::WIDTH - x.exponent() as u32 % 2)).wrapping_sub(root.wrapping_mul(root)) as i64;
    // The true root is a quarter of a place away where twice the remainder equals this one.
    let excess = 2 * remainder.abs() - root as i64;
    if excess.unsigned_abs() < root >> 18 {
        return newton_root(x);
    }
    Ok(nearest.wrapping_add_signed(remainder.signum() * i64::from(excess > 0 && root % 2 == 1)))
}

#[cold]
#[inline(never)]
pub fn newton_root(x: u64) -> Result<u64, Fault> {
    if x.below_zero() {
        return Err(Fault::IllegalFunctionCall);
    }
    if x.is_zero() {
        return Ok(x);
    }
    // Five of Newton's steps, from the number itself. The quotient in the first is 1.
    let square = x.with_exponent(BIAS + x.exponent() % 2);
    let mut root = halved(add(ONE, square)?);
    for _ in 1..5 {
        root = halved(add(div(square, root)?, root)?);
    }
    Ok(root.with_exponent(root.exponent() + x.exponent() / 2 - BIAS / 2))
}

pub fn exp(x: u64) -> Result<u64, Fault> {
    // This overflow ends the run, as that of an integer does.
    const TOO_LARGE: Fault = Fault::IntegerOverflow;
    let doublings = mul(x, LOG2_E).map_err(|_| exponent_overflow(1, x.below_zero()))?;
    let count = match doublings.exponent() - BIAS {
        8.. => return if x.below_zero() { Ok(0) } else { Err(TOO_LARGE) },
        ..-56 => return Ok(ONE),
        _ => i32::from(Gw::cint(doublings, &mut false)?),
    };
    let rest = reduced(x, from_integer(count.into()), LN_2_PARTS)?;
    let square = mul(rest, rest)?;
    let odd = mul(series(square, &EXP_ODD)?, rest)?;
    let half_power = add(div(odd, sub(series(square, &EXP_EVEN)?, odd)?)?, HALF)?;
    plain::scale::<Gw, u64>(half_power, count + 1).or(Err(TOO_LARGE))
}

/// Products on the way to an exponent have overflowed. The power then vanishes, or is fatally large.
fn exponent_overflow(warnings: u8, negative: bool) -> Fault {
    Fault::InnerOverflow { warnings, stand_in: negative.then_some(StandIn::Zero) }
}

pub fn log(x: u64) -> Result<u64, Fault> {
    if x.compare(0).is_le() {
        return Err(Fault::IllegalFunctionCall);
    }
    // `x` is a number near 1, doubled so many times.
    let fraction = x.with_exponent(BIAS);
    let is_low = fraction <= ROOT_HALF;
    let doublings = from_integer((x.exponent() - BIAS - i32::from(is_low)).into());
    let excess = sub(fraction, if is_low { HALF } else { ONE })?;
    let ratio = div(excess, add(halved(if is_low { excess } else { fraction }), HALF)?)?;
    let square = mul(ratio, ratio)?;
    let correction = mul(square, div(series(square, &LOG_NUMERATOR)?, series(square, &LOG_DENOMINATOR)?)?)?;
    let of_near_one = add(ratio, mul(ratio, correction)?)?;
    let [head, tail] = LN_2_PARTS;
    add(add(mul(doublings, tail)?, of_near_one)?, mul(doublings, head)?)
}

pub fn pow(x: u64, y: u64) -> Result<u64, Fault> {
    if y.is_zero() {
        return Ok(ONE);
    }
    if x.is_zero() {
        return if y.below_zero() { Err(Fault::FatalDivisionByZero) } else { Ok(0) };
    }
    let (is_whole, has_units_bit) = (floor(y) == y, y.exponent() <= BIAS + u64::WIDTH as i32);
    if x.below_zero() && !(is_whole && has_units_bit) {
        return Err(Fault::IllegalFunctionCall);
    }
    let negative = x.below_zero() && y.whole_part() % 2 == 1;
    if is_whole && y.magnitude() <= from_integer(i16::MAX.into()) {
        let size = power::gw_by_squaring(x.magnitude(), y.whole_part() as u16);
        return power::gw_finished(size, negative, y.below_zero());
    }
    let logarithm = log(x.magnitude())?;
    // The largest number overflows again in EXP.
    let exponent = mul(logarithm, y).map_err(|_| exponent_overflow(2, logarithm.below_zero() != y.below_zero()))?;
    Ok(exp(exponent)?.negated_if(negative))
}

pub fn sin(x: u64) -> Result<u64, Fault> {
    Ok(wave(x.magnitude(), false)?.negated_if(x.below_zero()))
}

pub fn cos(x: u64) -> Result<u64, Fault> {
    wave(x.magnitude(), true)
}

/// The sine or the cosine of an angle that is not negative.
fn wave(angle: u64, is_cosine: bool) -> Result<u64, Fault> {
    if angle >= HUGE_ANGLE {
        return Err(Fault::IllegalFunctionCall);
    }
    let half_turns = floor(add(mul(angle, HALF_TURNS_PER_RADIAN)?, if is_cosine { ONE } else { HALF })?);
    let rest = reduced(angle, if is_cosine { sub(half_turns, HALF)? } else { half_turns }, PI_PARTS)?;
    let square = mul(rest, rest)?;
    let sine = add(rest, mul(rest, mul(series(square, &SINE)?, square)?)?)?;
    Ok(sine.negated_if(half_turns.whole_part() % 2 == 1))
}

pub fn tan(x: u64) -> Result<u64, Fault> {
    div(sin(x)?, cos(x)?)
}

pub fn atn(x: u64) -> Result<u64, Fault> {
    let size = x.magnitude();
    let angle = if size < ONE { small_atn(size)? } else { sub(HALF_PI, small_atn(div(ONE, size)?)?)? };
    Ok(angle.negated_if(x.below_zero()))
}

fn small_atn(x: u64) -> Result<u64, Fault> {
    let by_series = |x| mul(series(mul(x, x)?, &ARCTANGENT)?, x);
    if x <= TAN_15_DEGREES {
        return by_series(x);
    }
    add(by_series(div(sub(mul(x, ROOT_3)?, ONE)?, add(x, ROOT_3)?)?)?, SIXTH_PI)
}
