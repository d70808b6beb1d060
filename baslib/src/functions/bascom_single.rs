//! The single-precision functions of programs compiled by BASCOM.

use super::series::{self, HALF_PI, LN_2, SQUARED_TURNS, Series};
use super::{bascom_double, power};
use crate::mbf::single::{self, add, div, from_bytes, round};
use crate::{Bascom, Fault};

pub const TAN_15_DEGREES: f64 = from_bytes(0x7F09_38A3);
const ROOT_3: f64 = from_bytes(0x815D_B3D7);
const SIXTH_PI: f64 = from_bytes(0x8006_0A92);
/// The last product of a sine takes a zero for 2^-129.
const SINE_OF_ZERO_ANGLE: f64 = from_bytes(0x0249_0FDB);
/// From here on a single has no fraction, and SIN refuses it.
const HUGE_ANGLE: f64 = (1 << 24) as f64;

#[rustfmt::skip]
pub const LOG2: Series<9> = Series::new((0.5, 1.0), [
    0x8294_EED8, 0x847D_AAA9, 0x86BF_997D, 0x8728_E57B, 0x87C0_718A, 0x8714_956E, 0x86A0_1EB2, 0x8502_7AAD, 0x838D_9D09,
]);
/// What that makes of a half.
const LOG2_OF_HALF: f64 = -1.0;
pub const SINE: Series<5> =
    Series::new(SQUARED_TURNS, [0x861E_D7FB, 0x8799_2664, 0x8723_3458, 0x86A5_5DE1, 0x8349_0FDB]);
pub const ARCTANGENT: Series<3> =
    Series::new((0.0, TAN_15_DEGREES * TAN_15_DEGREES), [0x7E83_3562, 0x7E4C_2450, 0x7FAA_A979]);

#[inline(always)]
pub fn sqr(x: f64) -> Result<f64, Fault> {
    match single::bascom_root(x) {
        Some(root) if x > 0.0 => Ok(root),
        _ => bascom_double::newton_root(x, &mut false),
    }
}

#[inline(always)]
pub fn exp(x: f64) -> Result<f64, Fault> {
    series::exp(x)
}

#[inline(always)]
fn log2(x: f64) -> Result<f64, Fault> {
    let (fraction, power) = series::split(x);
    add::<Bascom>(LOG2.uncut(fraction), power)
}

#[inline(always)]
pub fn log(x: f64) -> Result<f64, Fault> {
    if x > 0.0 { Ok(round(log2(x)? * LN_2)) } else { Err(Fault::IllegalFunctionCall) }
}

#[inline(always)]
pub fn pow(x: f64, y: f64) -> Result<f64, Fault> {
    // The sign of what is squared is as good as random.
    let base = if y == 2.0 { x.abs() } else { x };
    if base > 0.0 { power_of_positive(base, y) } else { power_of_other(x, y) }
}

#[inline(always)]
fn power_of_positive(x: f64, y: f64) -> Result<f64, Fault> {
    let logarithm = if series::is_power_of_two(x) { add::<Bascom>(LOG2_OF_HALF, series::split(x).1) } else { log2(x) };
    series::exp2_of_product(logarithm?, y)
}

#[inline(never)]
fn power_of_other(x: f64, y: f64) -> Result<f64, Fault> {
    power::signed::<Bascom, f64>(x, y, &mut false, |x, y, _| power_of_positive(x, y))
}

#[inline(always)]
fn sine_of_any_size(x: f64) -> f64 {
    let angle = series::quarter_turn(series::turns(x));
    if angle == 0.0 { SINE_OF_ZERO_ANGLE } else { series::sine(angle, &SINE) }
}

#[inline(always)]
pub fn sin(x: f64) -> Result<f64, Fault> {
    if x.abs() >= HUGE_ANGLE {
        return Err(Fault::IllegalFunctionCall);
    }
    Ok(if x == 0.0 { 0.0 } else { sine_of_any_size(x) })
}

#[inline(always)]
pub fn cos(x: f64) -> Result<f64, Fault> {
    let shifted = add::<Bascom>(x, HALF_PI)?;
    // An argument so large that the sum ignores the quarter turn also slips past the check of its size.
    if shifted.abs() >= HUGE_ANGLE && x.abs() < 2.0 * HUGE_ANGLE {
        return Err(Fault::IllegalFunctionCall);
    }
    Ok(if shifted == 0.0 { 0.0 } else { sine_of_any_size(shifted) })
}

#[inline(always)]
pub fn tan(x: f64) -> Result<f64, Fault> {
    let cosine = cos(x)?;
    div::<Bascom>(sin(x)?, cosine)
}

#[inline(always)]
pub fn atn(x: f64) -> Result<f64, Fault> {
    let size = x.abs();
    let is_steep = size >= 1.0;
    let angle = small_atn(if is_steep { round(1.0 / size) } else { size });
    Ok(if is_steep { series::complement(angle) } else { angle }.copysign(x))
}

#[inline(always)]
fn small_atn(x: f64) -> f64 {
    if x < TAN_15_DEGREES {
        return series::arctangent(x, &ARCTANGENT);
    }
    // The tangent of the angle less 30 degrees. The terms of the difference are too close for a cut.
    let turned = round(round(round(x * ROOT_3) - 1.0) / round(x + ROOT_3));
    let rest = series::arctangent(turned, &ARCTANGENT);
    single::round_sum(rest + SIXTH_PI, rest < 0.0)
}
