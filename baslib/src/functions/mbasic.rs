//! The functions of BASIC-80, which has them only in single precision.

use super::accurate::power_of_two;
use super::power;
use super::series::{self, HALF_PI, LN_2, LOG2_E, SQUARED_TURNS, Series};
use crate::mbf::single::{add, div, from_bytes, mul, round};
use crate::{Fault, Mbasic};

/// The numerator of a logarithm is this series times the fraction, and then that constant.
pub const LOG2_NUMERATOR: (Series<3>, f64) =
    (Series::new((0.5, 1.0), [0x8319_F79A, 0x8343_6324, 0x848D_CD75]), from_bytes(0x8283_7FA9));
pub const LOG2_DENOMINATOR: Series<4> = Series::new((0.5, 1.0), [0x8100_0000, 0x834D_B0E2, 0x8311_720A, 0x7F35_04F4]);
/// What the two make of a half.
const LOG2_OF_HALF: f64 = -1.0;
pub const SINE: Series<5> =
    Series::new(SQUARED_TURNS, [0x861E_D7FB, 0x8799_2665, 0x8723_3458, 0x86A5_5DE1, 0x8349_0FDB]);
pub const ARCTANGENT: Series<8> = Series::new(
    (0.0, 1.0),
    [0x783B_D74A, 0x7B84_6E02, 0x7C2F_C1FE, 0x7D9A_3174, 0x7D5A_3D84, 0x7E91_7FC8, 0x7E4C_BBE4, 0x7FAA_AA6C],
);

/// The original takes `x ^ 0.5`. Halving the logarithm is exact, so it can wait for the next product.
#[inline]
pub fn sqr(x: f64) -> Result<f64, Fault> {
    if x == 0.0 { Ok(0.0) } else { series::exp2_of_product(log(x)?, LOG2_E / 2.0) }
}

#[inline(always)]
pub fn exp(x: f64) -> Result<f64, Fault> {
    series::exp(x)
}

#[inline(always)]
pub fn log(x: f64) -> Result<f64, Fault> {
    if x <= 0.0 {
        return Err(Fault::IllegalFunctionCall);
    }
    let ((fraction, power), (leading, last)) = (series::split(x), LOG2_NUMERATOR);
    let numerator = add::<Mbasic>(round(leading.uncut(fraction) * fraction), last)?;
    natural(round(numerator / LOG2_DENOMINATOR.uncut(fraction)), power)
}

#[inline(always)]
fn natural(log2_of_fraction: f64, power: f64) -> Result<f64, Fault> {
    Ok(round(add::<Mbasic>(log2_of_fraction, power)? * LN_2))
}

pub fn pow(x: f64, y: f64) -> Result<f64, Fault> {
    if x < 0.0 && y.abs() >= power_of_two(24) {
        return Err(Fault::IllegalFunctionCall);
    }
    // The sign of what is squared is as good as random, and a doubling too can wait.
    if y == 2.0 && x != 0.0 {
        return series::exp2_of_product(log(x.abs())?, LOG2_E * 2.0);
    }
    power::signed::<Mbasic, f64>(x, y, &mut false, |x, y, _| {
        let logarithm = if series::is_power_of_two(x) { natural(LOG2_OF_HALF, series::split(x).1) } else { log(x) };
        exp(mul::<Mbasic>(logarithm?, y)?)
    })
}

#[inline(always)]
pub fn sin(x: f64) -> Result<f64, Fault> {
    if x.abs() < power_of_two(-10) {
        return Ok(x);
    }
    let turns = series::turns(x.abs());
    let angle = if turns < 0.25 { turns } else { series::quarter_turn(turns) };
    Ok(series::sine(angle, &SINE) * 1f64.copysign(x))
}

#[inline(always)]
pub fn cos(x: f64) -> Result<f64, Fault> {
    sin(add::<Mbasic>(x, HALF_PI)?)
}

#[inline(always)]
pub fn tan(x: f64) -> Result<f64, Fault> {
    div::<Mbasic>(sin(x)?, cos(x)?)
}

#[inline(always)]
pub fn atn(x: f64) -> Result<f64, Fault> {
    let size = x.abs();
    let is_steep = size >= 1.0;
    let angle = series::arctangent(if is_steep { round(1.0 / size) } else { size }, &ARCTANGENT);
    Ok(if is_steep { series::complement(angle) } else { angle }.copysign(x))
}
