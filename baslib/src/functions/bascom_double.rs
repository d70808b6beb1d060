//! The double-precision functions of programs compiled by BASCOM.
//!
//! The order of the steps matters even where they are independent, since a division rounds by the flag that the step
//! before it left.

use super::power;
use crate::mbf::double::{self, from_bytes, from_integer, table};
use crate::mbf::{BIAS, Format};
use crate::{Bascom, Fault, Float, Operations};

const ONE: u64 = u64::ONE;
const HALF: u64 = u64::HALF;
const QUARTER: u64 = from_bytes(0x7F00_0000_0000_0000);
pub const LOG2_E: u64 = from_bytes(0x8138_AA3B_295C_17F1);
const LN_2: u64 = from_bytes(0x8031_7217_F7D1_CF7B);
const ROOT_2: u64 = from_bytes(0x8135_04F3_33F9_DE60);
const LN_ROOT_2: u64 = from_bytes(0x7F31_7217_F7D1_CF7A);
pub const HALF_PI: u64 = from_bytes(0x8149_0FDA_A221_68C2);
const TURNS_PER_RADIAN: u64 = from_bytes(0x7E22_F983_6E4E_4415);
pub const TAN_15_DEGREES: u64 = from_bytes(0x7F09_30A2_F4F6_6AB2);
pub const ROOT_3: u64 = from_bytes(0x815D_B3D7_42C2_6554);
const SIXTH_PI: u64 = from_bytes(0x8006_0A91_C16B_9B2E);

const EXP_ODD: [u64; 3] = table([0x7B3D_2E42_AB70_BDAA, 0x8521_9DD4_989F_60DB, 0x8B3D_3D04_7F73_4DD2]);
const EXP_EVEN: [u64; 3] = table([0x8100_0000_0000_0000, 0x8869_2F28_7AE8_9543, 0x8D08_81B1_7C3A_6531]);
#[rustfmt::skip]
const LOG: [u64; 7] = table([
    0x7E2D_8CB8_DE76_F9F8, 0x7E39_75D9_BFCE_9E4D, 0x7E63_926B_6041_BB35, 0x7F12_491E_0EC6_6632,
    0x7F4C_CCCC_D728_EBFB, 0x802A_AAAA_AAA7_09A3, 0x8200_0000_0000_002F,
]);
#[rustfmt::skip]
const SINE: [u64; 9] = table([
    0x7D4E_8DC3_4ABF_CCF2, 0x80B7_BCBB_862C_A66B, 0x8274_79AF_4EAC_D9E2, 0x84F1_83A6_EE8E_B80E, 0x8628_3C1A_428C_865A,
    0x8799_6966_7313_AA14, 0x8723_35E3_3BAD_536F, 0x86A5_5DE7_312D_F291, 0x8349_0FDA_A221_68C2,
]);
#[rustfmt::skip]
pub const ARCTANGENT: [u64; 9] = table([
    0x7C35_D1C7_E4C0_E618, 0x7D84_C69B_0808_010B, 0x7D1D_4602_2E6C_C526, 0x7DBA_2BB9_9D0A_6B98, 0x7D63_8E27_2795_2B01,
    0x7E92_4924_72DD_9C6A, 0x7E4C_CCCC_CC94_EBA8, 0x7FAA_AAAA_AAAA_9783, 0x807F_FFFF_FFFF_FFFF,
]);

// One copy of each operation serves all the functions.

#[inline(never)]
fn add(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
    Bascom::add(a, b, flag)
}

fn sub(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
    add(a, b.negated(), flag)
}

#[inline(never)]
fn mul(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
    Bascom::mul(a, b, flag)
}

#[inline(never)]
fn div(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
    Bascom::div(a, b, flag)
}

/// A series in `x^2`.
#[inline(never)]
fn even_series(x: u64, coefficients: &[u64], flag: &mut bool) -> Result<u64, Fault> {
    let square = mul(x, x, flag)?;
    coefficients
        .iter()
        .try_fold(0, |total, &coefficient| Bascom::add(Bascom::mul(total, square, flag)?, coefficient, flag))
}

fn odd_series(x: u64, coefficients: &[u64], flag: &mut bool) -> Result<u64, Fault> {
    mul(even_series(x, coefficients, flag)?, x, flag)
}

/// The root of a single or a double by Newton's method.
#[cold]
#[inline(never)]
pub fn newton_root<T: Format>(x: T, flag: &mut bool) -> Result<T, Fault>
where
    Bascom: Operations<T>,
{
    if x.below_zero() {
        return Err(Fault::IllegalFunctionCall);
    }
    if x.is_zero() {
        return Ok(x);
    }
    let reduced = x.with_exponent(BIAS + x.exponent() % 2);
    let mut guess = reduced;
    for _ in 0..if T::IS_DOUBLE { 5 } else { 4 } {
        guess = Bascom::mul(Bascom::add(Bascom::div(reduced, guess, flag)?, guess, flag)?, T::HALF, flag)?;
    }
    Ok(guess.with_exponent(guess.exponent() + x.exponent() / 2 - BIAS / 2))
}

#[inline(always)]
pub fn sqr(x: u64, flag: &mut bool) -> Result<u64, Fault> {
    let Some(root) = double::try_bascom_root(x) else { return newton_root(x, flag) };
    *flag = false;
    Ok(root)
}

pub fn exp(x: u64, flag: &mut bool) -> Result<u64, Fault> {
    let y = mul(x, LOG2_E, flag)?;
    if y.compare(from_integer(-128)).is_le() {
        return Ok(0);
    }
    if y.compare(from_integer(127)).is_ge() {
        return Err(Fault::IllegalFunctionCall);
    }
    if y.exponent() < BIAS - u64::WIDTH as i32 {
        return Ok(ONE);
    }
    let whole = Bascom::int(y, flag);
    let z = mul(sub(y, whole, flag)?, HALF, flag)?;
    let odd = odd_series(z, &EXP_ODD, flag)?;
    let even = even_series(z, &EXP_EVEN, flag)?;
    let root = add(div(Bascom::scale(odd, 1)?, sub(even, odd, flag)?, flag)?, ONE, flag)?;
    let power = if whole.below_zero() { -(whole.whole_part() as i32) } else { whole.whole_part() as i32 };
    mul(mul(root, root, flag)?, ONE.with_exponent(ONE.exponent() + power), flag)
}

pub fn log(x: u64, flag: &mut bool) -> Result<u64, Fault> {
    if x.compare(0).is_le() {
        return Err(Fault::IllegalFunctionCall);
    }
    let denominator = add(mul(x.with_exponent(BIAS), ROOT_2, flag)?, ONE, flag)?;
    let z = add(div(from_integer(-2), denominator, flag)?, ONE, flag)?;
    let of_fraction = sub(odd_series(z, &LOG, flag)?, LN_ROOT_2, flag)?;
    add(mul(from_integer((x.exponent() - BIAS).into()), LN_2, flag)?, of_fraction, flag)
}

pub fn pow(x: u64, y: u64, flag: &mut bool) -> Result<u64, Fault> {
    power::signed::<Bascom, u64>(x, y, flag, |x, y, flag| exp(mul(log(x, flag)?, y, flag)?, flag))
}

pub fn sin(x: u64, flag: &mut bool) -> Result<u64, Fault> {
    let turns = mul(x, TURNS_PER_RADIAN, flag)?;
    let past_peak = sub(sub(turns, Bascom::int(turns, flag), flag)?, QUARTER, flag)?;
    let angle = if past_peak.below_zero() {
        add(past_peak, QUARTER, flag)?
    } else {
        sub(QUARTER, sub(past_peak, HALF, flag)?.magnitude(), flag)?.negated()
    };
    odd_series(angle, &SINE, flag)
}

pub fn cos(x: u64, flag: &mut bool) -> Result<u64, Fault> {
    sin(add(x, HALF_PI, flag)?, flag)
}

pub fn tan(x: u64, flag: &mut bool) -> Result<u64, Fault> {
    let cosine = cos(x, flag)?;
    div(sin(x, flag)?, cosine, flag)
}

pub fn atn(x: u64, flag: &mut bool) -> Result<u64, Fault> {
    let size = x.magnitude();
    let angle =
        if size < ONE { small_atn(size, flag)? } else { sub(HALF_PI, small_atn(div(ONE, size, flag)?, flag)?, flag)? };
    Ok(angle.negated_if(x.below_zero()))
}

fn small_atn(x: u64, flag: &mut bool) -> Result<u64, Fault> {
    if x < TAN_15_DEGREES {
        return odd_series(x, &ARCTANGENT, flag);
    }
    let denominator = add(x, ROOT_3, flag)?;
    let numerator = sub(mul(x, ROOT_3, flag)?, ONE, flag)?;
    add(odd_series(div(numerator, denominator, flag)?, &ARCTANGENT, flag)?, SIXTH_PI, flag)
}
