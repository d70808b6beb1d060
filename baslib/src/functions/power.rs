//! The parts of `^` that several arithmetics share.

use crate::mbf::{BIAS, Format};
use crate::{Fault, Gw, Operations, StandIn};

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

/// GW-BASIC's `x ^ count` for a positive base: by squaring, from the lowest bit of `count` up.
#[inline(always)]
pub fn gw_by_squaring<T: Format>(mut x: T, mut count: u16) -> Result<T, Fault>
where
    Gw: Operations<T>,
{
    let mut overflows = 0;
    let mut product = |a, b| {
        Gw::mul(a, b, &mut false).unwrap_or_else(|_| {
            overflows += 1;
            Gw::LARGEST
        })
    };
    let mut power = if count % 2 == 1 { x } else { T::ONE };
    while count > 1 {
        (x, count) = (product(x, x), count / 2);
        if count % 2 == 1 {
            power = product(power, x);
        }
    }
    // Only the routine for singles keeps quiet after its first warning.
    let warnings = if T::IS_DOUBLE { overflows } else { 1 };
    let fault = Fault::InnerOverflow { warnings, stand_in: Some(StandIn::Largest { negative: false }) };
    if overflows == 0 { Ok(power) } else { Err(fault) }
}

/// Gives GW-BASIC's power its sign, and inverts it for a negative exponent, even if it has overflowed or vanished.
#[inline(always)]
pub fn gw_finished<T: Format>(size: Result<T, Fault>, negative: bool, is_inverted: bool) -> Result<T, Fault>
where
    Gw: Operations<T>,
{
    match size {
        Ok(size) if !is_inverted => Ok(size.negated_if(negative)),
        Ok(size) if !size.is_zero() => Gw::div(T::ONE, size.negated_if(negative), &mut false),
        Err(fault) if !is_inverted => Err(if negative { fault.negated() } else { fault }),
        Err(fault) if fault.stand_in() != Some(StandIn::Zero) => Err(Fault::InnerOverflow {
            warnings: fault.warnings(),
            stand_in: Some(StandIn::OneOverLargest { negative }),
        }),
        _ => Err(Fault::Overflow { negative }),
    }
}
