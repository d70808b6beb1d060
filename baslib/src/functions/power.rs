//! The parts of `^` that several arithmetics share.

use crate::mbf::{BIAS, Format};
use crate::{Fault, Operations};

/// `x ^ y` in BASCOM and BASIC-80, given the power of a positive base.
#[inline(always)]
pub fn signed<A: Operations<T>, T: Format>(
    x: T,
    y: T,
    flag: &mut bool,
    of_positive: impl FnOnce(T, T, &mut bool) -> Result<T, Fault>,
) -> Result<T, Fault> {
    if y.is_zero() {
        return Ok(T::ONE);
    }
    if x.is_zero() {
        return if y.below_zero() { Err(Fault::DivisionByZero { negative: false }) } else { Ok(T::ZERO) };
    }
    let mut negative = false;
    if x.below_zero() {
        if A::int(y, flag) != y {
            return Err(Fault::IllegalFunctionCall);
        }
        // An exponent too large to have a units bit counts as odd if its last bit is set.
        negative = y.with_exponent(y.exponent().min(BIAS + T::WIDTH as i32)).whole_part() & 1 == 1;
    }
    let size = of_positive(x.magnitude(), y, flag);
    if negative { size.map(T::negated).map_err(Fault::negated) } else { size }
}

/// `x ^ n` by repeated squaring, from the top bit of `n` down.
#[inline(always)]
pub fn by_squaring(
    x: f64,
    n: i16,
    mul: impl Fn(f64, f64) -> Result<f64, Fault>,
    div: impl Fn(f64, f64) -> Result<f64, Fault>,
) -> Result<f64, Fault> {
    let count = n.unsigned_abs();
    let Some(top_bit) = count.checked_ilog2() else { return Ok(1.0) };
    let mut power = x;
    for bit in (0..top_bit).rev() {
        power = mul(power, power)?;
        if count >> bit & 1 == 1 {
            power = mul(power, x)?;
        }
    }
    if n < 0 { div(1.0, power) } else { Ok(power) }
}
