//! Whole numbers of up to six digits, which are most of what programs read and print.
//!
//! Every arithmetic converts them exactly, so all that is left of its steps is that those of a double clear the flag.

use crate::decimal::{Digits, Precision};
use crate::{Arithmetic, Fault, Float, Number, Operations};

const MOST_DIGITS: usize = 6;
const LIMIT: u64 = 10u64.pow(MOST_DIGITS as u32);

/// The size of `x`, which is not zero, if it is such a number.
#[inline]
pub fn small_size<A: Operations<T>, T: Float>(x: T, flag: &mut bool) -> Option<u64> {
    A::as_whole(x).filter(|&whole| whole < LIMIT).inspect(|_| *flag &= !T::IS_DOUBLE)
}

/// What the arithmetic's own `to_decimal` gives.
#[inline]
pub fn to_decimal<A: Operations<T>, T: Float>(x: T, wanted: Precision, flag: &mut bool) -> Result<Digits, Fault> {
    if let Precision::Places(places) = wanted
        && let Some(whole) = small_size::<A, T>(x, flag)
    {
        let places = places.min(A::STYLE.digits - 1 - whole.checked_ilog10().unwrap_or(0) as i32);
        return Ok(Digits { whole: whole * 10u64.pow(places as u32), power: -places });
    }
    A::to_decimal(x, wanted, flag)
}

/// The value of an item that is nothing but such digits, after blanks and a minus sign.
#[inline]
pub fn read<A: Arithmetic>(mut text: &[u8], for_double: bool, flag: &mut bool) -> Option<Number> {
    while let [b' ', rest @ ..] = text {
        text = rest;
    }
    let digits = Some(text.strip_prefix(b"-").unwrap_or(text)).filter(|digits| digits.len() <= MOST_DIGITS)?;
    let size = digits.iter().try_fold(0, |size, &byte| Some(size * 10 + char::from(byte).to_digit(10)? as i32))?;
    let value = if digits.len() < text.len() { -size } else { size };
    *flag &= !(for_double && size >= 10);
    Some(match i16::try_from(size) {
        _ if for_double => Number::Double(A::from_integer(value)),
        Ok(_) => Number::Integer(value as i16),
        Err(_) => Number::Single(value.into()),
    })
}

#[cfg(test)]
pub fn reads_flag<A: 'static>() -> bool {
    core::any::TypeId::of::<A>() == core::any::TypeId::of::<crate::Bascom>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bascom, Gw, Ieee, Mbasic};

    fn check_all<A: Operations<T> + 'static, T: Float>() {
        // With as many places as the type has digits, none is dropped, as in the free form.
        for (whole, places) in (1..LIMIT as i32).zip((0..=A::STYLE.digits).cycle()) {
            let (x, wanted) = (A::from_integer(-whole), Precision::Places(places));
            let (mut short_flag, mut long_flag) = (true, true);
            assert_eq!(small_size::<A, T>(x, &mut false), Some(whole as u64));
            let short = to_decimal::<A, T>(x, wanted, &mut short_flag).unwrap();
            let long = A::to_decimal(x, wanted, &mut long_flag).unwrap();
            assert_eq!((short.whole, short.power), (long.whole, long.power), "{whole} to {places} places");
            assert!(short_flag == long_flag || !reads_flag::<A>());
        }
    }

    #[test]
    fn the_digits_are_those_of_each_arithmetics_steps() {
        fn check<A: Arithmetic>() {
            check_all::<A, f64>();
            check_all::<A, u64>();
        }
        [check::<Bascom>, check::<Mbasic>, check::<Gw>, check::<Ieee>].iter().for_each(|check| check());
    }
}
