//! Decimal conversion as BASCOM and BASIC-80 do it: one rounded `* 10` or `/ 10` for each power of ten.

use super::gw;
use crate::decimal::{Decimal, Digits, Precision, Reading, Spelling, Style};
use crate::mbf::{BIAS, Format, Microsoft, Original, double, single};
use crate::{Arithmetic, Fault, Float, Operations};

/// What the steps need to know of a type.
pub trait Stepped: Format {
    const TEN: Self;
    const TENTH: Self;
    /// From the first up to the second, a number rounds to a whole one with all the digits that PRINT shows.
    const WINDOW: [Self; 2];

    fn tenth<A: Microsoft>(self, flag: &mut bool) -> Result<Self, Fault>;
    fn narrowed<A: Microsoft>(x: u64) -> Result<Self, Fault>;
    fn widened(self) -> u64;
}

impl Stepped for f64 {
    const TEN: Self = 10.0;
    const TENTH: Self = single::from_bytes(0x7D4C_CCCD);
    const WINDOW: [Self; 2] = single::table([0x9143_4FF9, 0x9474_23F8]);

    #[inline(always)]
    fn tenth<A: Microsoft>(self, _: &mut bool) -> Result<Self, Fault> {
        single::div::<A>(self, Self::TEN)
    }

    fn narrowed<A: Microsoft>(x: u64) -> Result<Self, Fault> {
        A::csng(x)
    }

    fn widened(self) -> u64 {
        double::from_single(self)
    }
}

impl Stepped for u64 {
    const TEN: Self = double::from_integer(10);
    const TENTH: Self = double::from_bytes(0x7D4C_CCCC_CCCC_CCCD);
    const WINDOW: [Self; 2] = double::table([0xB263_5FA9_319F_FFE1, 0xB60E_1BC9_BF03_FFFE]);

    #[inline]
    fn tenth<A: Microsoft>(self, flag: &mut bool) -> Result<Self, Fault> {
        if A::ORIGINAL == Original::Bascom || self.exponent() <= 64 {
            return A::mul(self, Self::TENTH, flag);
        }
        sum_of_series(self).map_or_else(|| tenth_by_series::<A>(self, flag), Ok)
    }

    fn narrowed<A: Microsoft>(x: u64) -> Result<Self, Fault> {
        Ok(x)
    }

    fn widened(self) -> u64 {
        self
    }
}

/// BASIC-80's tenth of a double, which is 3/32 * (1 + 1/16 + 1/256 + ...) with each of the sums rounded.
#[cold]
fn tenth_by_series<A: Microsoft>(x: u64, flag: &mut bool) -> Result<u64, Fault> {
    let halved = |x: u64, times: i32| x.with_exponent(x.exponent() - times);
    let first = A::add(halved(x, 2), halved(x, 1), flag)?;
    let total = (1..16).try_fold(first, |total, index| A::add(total, halved(first, 4 * index), flag))?;
    Ok(halved(total, 3))
}

/// The same bits at once, unless the total leaves its binade after the second term. Within one, each sum only adds its
/// term rounded to a whole number of last places.
#[inline]
fn sum_of_series(x: u64) -> Option<u64> {
    // Each sum drops one more bit if it has carried.
    let rounded = |halves: u64| {
        let carry = halves >> (u64::WIDTH + 1);
        (((halves >> carry) + 1) >> 1, carry)
    };
    let (first, first_carry) = rounded(3 * x.mantissa());
    let (two_terms, second_carry) = rounded(2 * first + (first >> 3));
    let total = two_terms + rounded_sixteenths(first >> (4 + second_carry));
    let exponent = x.exponent() - 4 + (first_carry + second_carry) as i32;
    (total >> u64::WIDTH == 0).then(|| double::pack(x.below_zero(), exponent, total))
}

/// `n/16 + n/256 + ...`, with each term rounded by itself and halves going up.
#[inline]
fn rounded_sixteenths(n: u64) -> u64 {
    const BYTES: u64 = u64::MAX / 0xFF;
    let digit_sum = ((n & (0x0F * BYTES)) + (n >> 4 & (0x0F * BYTES))).wrapping_mul(BYTES) >> 56;
    // Legendre's formula gives the terms rounded down. Each hexadecimal digit from 8 on rounds one of them up.
    (n - digit_sum) / 15 + u64::from((n & (0x88 * BYTES)).count_ones())
}

#[inline(always)]
fn times_ten<A: Microsoft + Operations<T>, T: Stepped>(x: T, flag: &mut bool) -> Result<T, Fault> {
    match A::ORIGINAL {
        Original::Bascom => A::mul(x, T::TEN, flag),
        _ => A::scale(A::add(A::scale(x, 2)?, x, flag)?, 1),
    }
}

/// The digits as a whole number. Those of a single are few enough to come out the same in a double.
fn gather<A: Microsoft>(spelling: &Spelling, as_double: bool, flag: &mut bool) -> Result<u64, Fault> {
    // The steps that would make the head are exact, so all that they do is clear the flag.
    *flag &= !(spelling.is_long() || (as_double && spelling.significant > 1));
    spelling.tail().try_fold(double::from_integer(spelling.head as i64), |x, digit| {
        A::add(times_ten::<A, u64>(x, flag)?, double::from_integer(digit.into()), flag)
    })
}

fn from_decimal<A: Microsoft + Operations<T>, T: Stepped>(
    spelling: &Spelling,
    as_double: bool,
    flag: &mut bool,
) -> Result<T, Fault> {
    let mut x = T::narrowed::<A>(gather::<A>(spelling, as_double, flag)?)?;
    // The power of ten is kept in one byte, and three digits are taken for the most that it holds.
    let exponent = if spelling.exponent.abs() < 100 { spelling.exponent } else { 127 * spelling.exponent.signum() };
    let power = (exponent - spelling.places.unwrap_or(0)) as i8;
    for _ in 0..power.unsigned_abs() {
        x = if power > 0 { times_ten::<A, T>(x, flag)? } else { x.tenth::<A>(flag)? };
    }
    Ok(x)
}

fn to_decimal<A: Microsoft + Operations<T>, T: Stepped>(
    x: T,
    wanted: Precision,
    flag: &mut bool,
) -> Result<Digits, Fault> {
    const TEN_TO_THE_TENTH: u64 = double::from_integer(10_000_000_000);
    let (mut x, mut power) = (x.magnitude(), 0);
    let [low, high] = T::WINDOW.map(T::bits);
    while T::IS_DOUBLE && x.exponent() <= 0x90 {
        (x, power) = (A::mul(x, T::with_bits(TEN_TO_THE_TENTH), flag)?, power - 10);
    }
    while x.bits() >= high {
        (x, power) = (x.tenth::<A>(flag)?, power + 1);
    }
    while x.bits() < low {
        (x, power) = (times_ten::<A, T>(x, flag)?, power - 1);
    }
    for _ in 0..wanted.dropped(<A as Decimal<T>>::STYLE.digits, power) {
        (x, power) = (x.tenth::<A>(flag)?, power + 1);
    }
    let whole = A::add(x, T::HALF, flag)?.whole_part();
    *flag &= !T::IS_DOUBLE;
    Ok(Digits { whole, power })
}

macro_rules! decimal {
    ($carrier:ty, $style:ident, $gw_style:ident) => {
        impl<A: Microsoft> Decimal<$carrier> for A {
            const STYLE: Style = if matches!(A::ORIGINAL, Original::Gw) { Style::$gw_style } else { Style::$style };

            #[inline]
            fn from_decimal(spelling: &Spelling, as_double: bool, flag: &mut bool) -> Reading<$carrier> {
                match A::ORIGINAL {
                    Original::Gw => gw::from_decimal(spelling),
                    _ => Reading::new(from_decimal::<A, $carrier>(spelling, as_double, flag), A::LARGEST),
                }
            }

            #[inline]
            fn as_whole(x: $carrier) -> Option<u64> {
                let places = (BIAS + <$carrier>::WIDTH as i32 - x.exponent()) as u32;
                (x.mantissa().trailing_zeros() >= places).then(|| x.whole_part())
            }

            #[inline]
            fn to_decimal(x: $carrier, wanted: Precision, flag: &mut bool) -> Result<Digits, Fault> {
                match A::ORIGINAL {
                    Original::Gw => gw::to_decimal(x, Style::$gw_style.digits, wanted),
                    _ => to_decimal::<A, $carrier>(x, wanted, flag),
                }
            }
        }
    };
}

decimal!(f64, SINGLE, GW_SINGLE);
decimal!(u64, DOUBLE, GW_DOUBLE);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Mbasic;

    #[test]
    fn the_series_for_a_tenth_has_the_bits_of_its_sixteen_sums() {
        let (mut random, flag) = (fastrand::Rng::with_seed(1), &mut false);
        for _ in 0..2_000_000 {
            // The first term, the first two and the total meet the end of a binade near these mantissas.
            let edge = [(2 << 56) / 3, (32 << 56) / 51, 5u64 << 53][random.usize(..3)];
            let mantissa = edge.wrapping_add_signed(random.i64(..) >> random.u32(..64));
            let x = double::pack(random.bool(), random.i32(65..=255), mantissa);
            assert_eq!(x.tenth::<Mbasic>(flag), tenth_by_series::<Mbasic>(x, flag), "{x:X}");
        }
    }
}
