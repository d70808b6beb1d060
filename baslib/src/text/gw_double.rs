//! The 16 digits of a double as GW-BASIC finds them: by rounded products that bring it near ten million, and one more.

use super::exact::LOG_2;
use crate::decimal::Digits;
use crate::mbf::double::{self, from_integer};
use crate::mbf::{BIAS, Format};
use crate::{Fault, Float, Gw};

pub const DIGITS: i32 = 16;
const LARGEST_POWER: i32 = 38;
/// The double nearest to each power of ten.
static POWERS_OF_TEN: [u64; LARGEST_POWER as usize + 1] = tabulate!(0; LARGEST_POWER as usize + 1, |n| {
    let exact = 10u128.pow(n as u32);
    let with_a_spare_bit = (exact << exact.leading_zeros() >> (127 - u64::WIDTH)) as u64;
    double::pack(false, BIAS + 1 + exact.ilog2() as i32, with_a_spare_bit.div_ceil(2))
});

/// The power of ten that brings a number of this size just under ten million.
fn step(x: u64) -> i32 {
    let binades = x.exponent() - BIAS;
    // The original's table is one short at these places.
    let is_short = matches!(-binades, 57 | 60 | 64 | 67 | 70 | 77 | 80 | 84 | 87 | 90 | 94 | 97 | 100 | 103);
    (6 - ((binades * LOG_2) >> 20)).min(LARGEST_POWER) - i32::from(is_short)
}

/// `x * 10^tens`
fn scaled(x: u64, tens: i32) -> Result<u64, Fault> {
    let factor = POWERS_OF_TEN[tens.abs().min(LARGEST_POWER) as usize];
    if tens < 0 { double::div::<Gw>(x, factor, false) } else { double::mul::<Gw>(x, factor, &mut false) }
}

/// `x` is not zero.
pub fn to_decimal(x: u64) -> Result<Digits, Fault> {
    let (mut x, mut power) = (x.magnitude(), 0);
    while let tens @ (..=-1 | 1..) = step(x) {
        (x, power) = (scaled(x, tens)?, power - tens);
    }
    if x < from_integer(1_000_000) {
        (x, power) = (scaled(x, 1)?, power - 1);
    }
    (x, power) = (scaled(x, 9)?, power - 9);
    if x > from_integer(10_i64.pow(DIGITS as u32) - 1) {
        (x, power) = (scaled(x, -1)?, power + 1);
    }
    let whole = double::add::<Gw>(x, u64::HALF, &mut false)?.whole_part();
    Ok(Digits { whole, power })
}
