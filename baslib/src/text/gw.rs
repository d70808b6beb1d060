//! Decimal conversion as GW-BASIC does it: by rounded products and quotients with a table of powers of ten.

use super::exact::LOG_2;
use super::stepwise::Stepped;
use crate::decimal::{Digits, Precision, Reading, Spelling};
use crate::mbf::double::{self, from_integer};
use crate::mbf::{BIAS, Format};
use crate::{Fault, Gw, Operations};

const LARGEST_POWER: i32 = 38;
/// The double nearest to each power of ten.
static POWERS_OF_TEN: [u64; LARGEST_POWER as usize + 1] = tabulate!(0; LARGEST_POWER as usize + 1, |n| {
    let exact = 10u128.pow(n as u32);
    let with_a_spare_bit = (exact << exact.leading_zeros() >> (127 - u64::WIDTH)) as u64;
    double::pack(false, BIAS + 1 + exact.ilog2() as i32, with_a_spare_bit.div_ceil(2))
});

fn power_of_ten(n: i32) -> u64 {
    POWERS_OF_TEN[n.clamp(0, LARGEST_POWER) as usize]
}

/// `x * 10^tens`, which is worked out in double precision whatever the type.
#[inline]
fn scaled<T: Stepped>(x: T, tens: i32) -> Result<T, Fault> {
    let over = |x, tens| double::div::<Gw>(x, power_of_ten(tens), false);
    let (x, excess) = (x.widened(), tens.abs() - LARGEST_POWER);
    T::narrowed::<Gw>(match tens {
        _ if tens == 0 || x == 0 => x,
        ..0 if excess > LARGEST_POWER => 0,
        ..0 if excess > 0 => over(over(x, excess)?, LARGEST_POWER)?,
        ..0 => over(x, -tens)?,
        _ if excess > 0 => return Err(Fault::Overflow { negative: false }),
        _ => double::mul::<Gw>(x, power_of_ten(tens), &mut false)?,
    })
}

/// Too many digits overflow, wherever the point is. The largest number then takes their place, and is still scaled.
pub fn from_decimal<T: Stepped>(spelling: &Spelling) -> Reading<T>
where
    Gw: Operations<T>,
{
    let whole = spelling.tail().try_fold(from_integer(spelling.head as i64), |whole, digit| {
        double::add::<Gw>(scaled(whole, 1)?, from_integer(digit.into()), &mut false)
    });
    let whole = Reading::new(whole.and_then(T::narrowed::<Gw>), Gw::LARGEST);
    let reading = Reading::new(scaled(whole.size, spelling.exponent - spelling.places.unwrap_or(0)), Gw::LARGEST);
    Reading { fault: whole.fault.or(reading.fault), ..reading }
}

/// For each exponent, the power of ten that brings a number just under ten million, or as near as one step can.
static STEPS: [i8; 256] = tabulate!(0; 256, |exponent| {
    let binades = exponent as i32 - BIAS;
    let tens = 6 - ((binades * LOG_2) >> 20);
    // The original's table is one short at these places.
    let is_short = matches!(-binades, 57 | 60 | 64 | 67 | 70 | 77 | 80 | 84 | 87 | 90 | 94 | 97 | 100 | 103);
    (if tens > LARGEST_POWER { LARGEST_POWER } else { tens - is_short as i32 }) as i8
});

/// The size of `x` with as many digits before its point as PRINT shows, and the power of ten that goes with that.
fn with_all_digits<T: Stepped>(x: T) -> Result<(T, i32), Fault>
where
    Gw: Operations<T>,
{
    /// Any double above this would round to 17 digits.
    const HIGHEST: u64 = double::from_bytes(0xB60E_1BC9_BF03_FFFD);
    let (mut x, mut power, flag) = (x.magnitude(), 0, &mut false);
    while let tens @ (..=-1 | 1..) = i32::from(STEPS[usize::from(x.exponent() as u8)]) {
        (x, power) = (scaled(x, tens)?, power - tens);
    }
    if x.widened() < power_of_ten(6) {
        (x, power) = (Gw::mul(x, T::TEN, flag)?, power - 1);
    }
    if T::IS_DOUBLE {
        (x, power) = (scaled(x, 9)?, power - 9);
        if x.bits() > HIGHEST {
            (x, power) = (Gw::mul(x, T::TENTH, flag)?, power + 1);
        }
    }
    Ok((x, power))
}

fn nearest_whole<T: Format>(x: T) -> Result<u64, Fault>
where
    Gw: Operations<T>,
{
    // A half added to a number with no bit to spare for it could round that up.
    let is_whole = x.exponent() >= BIAS + T::WIDTH as i32;
    Ok(if is_whole { x } else { Gw::add(x, T::HALF, &mut false)? }.whole_part())
}

/// `x` is not zero, and PRINT shows `count` digits of its type.
pub fn to_decimal<T: Stepped>(x: T, count: i32, wanted: Precision) -> Result<Digits, Fault>
where
    Gw: Operations<T>,
{
    let (x, power) = with_all_digits(x)?;
    let dropped = wanted.dropped(count, power);
    let shortened = (0..dropped).try_fold(x, |x, _| Gw::mul(x, T::TENTH, &mut false))?;
    let (whole, power) = (nearest_whole(shortened)?, power + dropped);
    Ok(match wanted {
        Precision::Significant(kept) if dropped > 0 && from_integer(whole as i64) >= power_of_ten(kept) => {
            Digits { whole: whole / 10, power: power + 1 }
        }
        _ => Digits { whole, power },
    })
}
