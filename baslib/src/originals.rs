//! [`Arithmetic`] for the three originals: which routine each of them uses for what.

use crate::arithmetic::{nearest_integer, whole_to_integer};
use crate::decimal::spelling::RadixDigits;
use crate::functions::{bascom_double, bascom_single, gw_double, gw_single, mbasic};
use crate::mbf::{BIAS, Format, Microsoft, Original, double, plain, single};
use crate::number::SIGN;
use crate::{Arithmetic, Fault, Float, Operations, cpu};

impl<A: Microsoft> Arithmetic for A {
    type Constants = A::Folding;
    const RADIX_DIGITS: RadixDigits = match A::ORIGINAL {
        Original::Bascom => RadixDigits::Unbroken,
        Original::Mbasic => RadixDigits::Loose,
        Original::Gw => RadixDigits::Checked,
    };
    const IGNORES_PERCENT: bool = matches!(A::ORIGINAL, Original::Gw);

    #[inline]
    fn csng(x: u64) -> Result<f64, Fault> {
        plain::csng::<A>(x)
    }

    #[inline]
    fn cdbl(x: f64) -> u64 {
        double::from_single(x)
    }
}

/// Defines functions of a single.
macro_rules! single_functions {
    ($($name:ident)*) => {$(
        #[inline(always)]
        fn $name(x: f64, _: &mut bool) -> Result<f64, Fault> {
            match A::ORIGINAL {
                Original::Bascom => bascom_single::$name(x),
                Original::Mbasic => mbasic::$name(x),
                Original::Gw => gw_single::$name(x),
            }
        }
    )*};
}

impl<A: Microsoft> Operations<f64> for A {
    const LARGEST: f64 = single::LARGEST;

    #[inline(always)]
    fn add(a: f64, b: f64, _: &mut bool) -> Result<f64, Fault> {
        single::add::<A>(a, b)
    }

    #[inline(always)]
    fn sub(a: f64, b: f64, _: &mut bool) -> Result<f64, Fault> {
        single::add::<A>(a, -b)
    }

    #[inline(always)]
    fn mul(a: f64, b: f64, _: &mut bool) -> Result<f64, Fault> {
        single::mul::<A>(a, b)
    }

    #[inline(always)]
    fn div(a: f64, b: f64, _: &mut bool) -> Result<f64, Fault> {
        single::div::<A>(a, b)
    }

    #[inline]
    fn scale(x: f64, n: i32) -> Result<f64, Fault> {
        plain::scale::<A, f64>(x, n)
    }

    #[inline(always)]
    fn pow(x: f64, y: f64, _: &mut bool) -> Result<f64, Fault> {
        match A::ORIGINAL {
            Original::Bascom => bascom_single::pow(x, y),
            Original::Mbasic => mbasic::pow(x, y),
            Original::Gw => gw_single::pow(x, y),
        }
    }

    #[inline]
    fn pow_integer(x: f64, n: i16, flag: &mut bool) -> Result<f64, Fault> {
        match A::ORIGINAL {
            Original::Gw => gw_single::pow_integer(x, n),
            _ => A::pow(x, n.into(), flag),
        }
    }

    single_functions!(sqr exp log sin cos tan atn);

    #[inline(always)]
    fn int(x: f64, _: &mut bool) -> f64 {
        cpu::floor(x)
    }

    #[inline]
    fn cint(x: f64, _: &mut bool) -> Result<i16, Fault> {
        match A::ORIGINAL {
            Original::Gw => nearest_integer(x),
            _ => integer_under(single::add::<A>(x, 0.5)),
        }
    }

    #[inline]
    fn cint_down(x: f64) -> Result<i16, Fault> {
        whole_to_integer(cpu::floor(x))
    }

    #[inline]
    fn from_integer(n: i32) -> f64 {
        n.into()
    }

    #[inline]
    fn to_bytes(x: f64) -> Result<u64, Fault> {
        Ok(single::to_bytes(x))
    }

    #[inline]
    fn from_bytes(bytes: u64) -> f64 {
        single::from_bytes(bytes)
    }
}

/// Defines functions of a double. BASIC-80 had none, so it borrows those of GW-BASIC.
macro_rules! double_functions {
    ($($name:ident($($operand:ident),*))*) => {$(
        #[inline(always)]
        fn $name($($operand: u64,)* flag: &mut bool) -> Result<u64, Fault> {
            match A::ORIGINAL {
                Original::Bascom => bascom_double::$name($($operand,)* flag),
                _ => gw_double::$name($($operand),*),
            }
        }
    )*};
}

impl<A: Microsoft> Operations<u64> for A {
    const LARGEST: u64 = double::LARGEST;

    #[inline(always)]
    fn add(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
        double::add::<A>(a, b, flag)
    }

    #[inline(always)]
    fn sub(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
        double::add::<A>(a, b ^ SIGN, flag)
    }

    #[inline(always)]
    fn mul(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
        double::mul::<A>(a, b, flag)
    }

    #[inline(always)]
    fn div(a: u64, b: u64, flag: &mut bool) -> Result<u64, Fault> {
        double::div::<A>(a, b, *flag)
    }

    #[inline]
    fn scale(x: u64, n: i32) -> Result<u64, Fault> {
        plain::scale::<A, u64>(x, n)
    }

    #[inline]
    fn pow_integer(x: u64, n: i16, flag: &mut bool) -> Result<u64, Fault> {
        A::pow(x, double::from_integer(n.into()), flag)
    }

    double_functions!(pow(x, y) sqr(x) exp(x) log(x) sin(x) cos(x) tan(x) atn(x));

    #[inline]
    fn int(x: u64, flag: &mut bool) -> u64 {
        double::floor::<A>(x, flag)
    }

    #[inline]
    fn cint(x: u64, flag: &mut bool) -> Result<i16, Fault> {
        if A::ORIGINAL != Original::Gw {
            return integer_under(double::add::<A>(x, u64::HALF, flag).and_then(A::csng));
        }
        // Cut to a single, it stays on the same side of every half that matters.
        nearest_integer(if x == 0 { 0.0 } else { single::pack(x.below_zero(), x.exponent(), x.mantissa() >> 32) })
    }

    #[inline]
    fn cint_down(x: u64) -> Result<i16, Fault> {
        A::cint_down(A::csng(x).map_err(|_| Fault::IntegerOverflow)?)
    }

    #[inline]
    fn from_integer(n: i32) -> u64 {
        double::from_integer(n.into())
    }

    #[inline]
    fn to_bytes(x: u64) -> Result<u64, Fault> {
        Ok(double::to_bytes(x))
    }

    #[inline]
    fn from_bytes(bytes: u64) -> u64 {
        double::from_bytes(bytes)
    }
}

/// The second half of CINT in BASCOM and BASIC-80: the greatest integer under a sum that is not positive, or else its
/// whole part.
#[inline(always)]
fn integer_under(sum: Result<f64, Fault>) -> Result<i16, Fault> {
    match sum {
        Ok(sum) if sum.exponent() < BIAS + 16 => Ok((cpu::truncate(sum) - i64::from(sum <= 0.0)) as i16),
        _ => Err(Fault::IntegerOverflow),
    }
}
