//! The routines that generated code calls, exported from the runtime archive as `baslib_{arithmetic}_{operation}`.
//!
//! Each takes the context first and returns a plain value, so that a call site tests nothing. A fault goes to the
//! context's handler; where that returns, the result is the largest number of the type.
#![allow(unsafe_code)] // For the exported names, which the prefix keeps apart from all others.

use abi::NumberContext;

use crate::{Fault, Float, Operations};

#[cold]
#[inline(never)]
fn report(context: &NumberContext, fault: Fault) {
    let error = if fault == Fault::IntegerOverflow { NumberContext::INTEGER_OVERFLOW } else { fault.number().into() };
    (context.on_fault)(error, fault.goes_on_negative() == Some(true));
}

/// Ending in a jump to the report would cost every entry's common path a stack frame.
#[inline(always)]
fn recover<A: Operations<T>, T: Float>(context: &NumberContext, fault: Fault) -> T {
    report(context, fault);
    A::after(fault)
}

#[inline(always)]
fn float<A: Operations<T>, T: Float>(result: Result<T, Fault>, context: &NumberContext) -> T {
    result.unwrap_or_else(|fault| recover::<A, T>(context, fault))
}

#[inline(always)]
fn integer(result: Result<i16, Fault>, context: &NumberContext) -> i64 {
    result.inspect_err(|&fault| report(context, fault)).unwrap_or(0).into()
}

/// The bytes of the largest number stand in for those of one that Microsoft Binary Format cannot hold.
#[inline(always)]
fn bytes<T: Float>(result: Result<u64, Fault>, context: &NumberContext) -> u64
where
    crate::Mbasic: Operations<T>,
{
    result.or_else(|fault| crate::Mbasic::to_bytes(recover::<crate::Mbasic, T>(context, fault))).unwrap_or(0)
}

/// The form in which generated code holds a `T`.
trait Passed<T> {
    fn of(value: T) -> Self;
}

impl<T> Passed<T> for T {
    #[inline(always)]
    fn of(value: T) -> T {
        value
    }
}

impl Passed<f64> for f32 {
    #[inline(always)]
    fn of(single: f64) -> f32 {
        single as f32
    }
}

/// Defines one entry, whose symbol is the parts in brackets joined.
macro_rules! entry {
    ([$($symbol:expr),*] fn $name:ident($($parameter:tt)*) -> $result:ty $body:block) => {
        #[cfg_attr(runtime_image, unsafe(export_name = concat!("baslib" $(, "_", $symbol)*)))]
        #[cfg_attr(not(runtime_image), inline)]
        pub extern "C" fn $name($($parameter)*) -> $result $body
    };
}

/// Defines entries that take floats and the flag, and may fail.
macro_rules! fallible {
    ($prefix:expr, $suffix:expr; $($name:ident($($operand:ident),*))*) => {$(
        entry!([$prefix, stringify!($name), $suffix] fn $name(context: &mut NumberContext, $($operand: P),*) -> P {
            P::of(float::<A, T>(A::$name($(T::from($operand),)* &mut context.rounded_up), context))
        });
    )*};
}

/// Defines the module of entries for one type.
macro_rules! precision {
    ($prefix:expr, $module:ident, $carrier:ty, $passed:ty) => {
        pub mod $module {
            use super::*;
            type T = $carrier;
            type P = $passed;

            fallible!($prefix, stringify!($module);
                add(a, b) sub(a, b) mul(a, b) div(a, b) pow(x, y) sqr(x) exp(x) log(x) sin(x) cos(x) tan(x) atn(x));
            entry!([$prefix, "int", stringify!($module)] fn int(context: &mut NumberContext, x: P) -> P {
                P::of(A::int(T::from(x), &mut context.rounded_up))
            });
            entry!([$prefix, "fix", stringify!($module)] fn fix(context: &mut NumberContext, x: P) -> P {
                P::of(A::fix(T::from(x), &mut context.rounded_up))
            });
            entry!([$prefix, "scale", stringify!($module)] fn scale(context: &mut NumberContext, x: P, n: i64) -> P {
                P::of(float::<A, T>(A::scale(T::from(x), n as i32), context))
            });
            entry!([$prefix, "pow_integer", stringify!($module)]
                fn pow_integer(context: &mut NumberContext, x: P, n: i64) -> P {
                    P::of(float::<A, T>(A::pow_integer(T::from(x), n as i16, &mut context.rounded_up), context))
                }
            );
            entry!([$prefix, "cint", stringify!($module)] fn cint(context: &mut NumberContext, x: P) -> i64 {
                integer(A::cint(T::from(x), &mut context.rounded_up), context)
            });
            entry!([$prefix, "cint_down", stringify!($module)] fn cint_down(context: &mut NumberContext, x: P) -> i64 {
                integer(A::cint_down(T::from(x)), context)
            });
            entry!([$prefix, "to_bytes", stringify!($module)] fn to_bytes(context: &mut NumberContext, x: P) -> u64 {
                bytes::<T>(A::to_bytes(T::from(x)), context)
            });
            entry!([$prefix, "from_bytes", stringify!($module)] fn from_bytes(_: &mut NumberContext, bytes: u64) -> P {
                P::of(<A as Operations<T>>::from_bytes(bytes))
            });
        }
    };
}

/// Defines the module of entries for each arithmetic.
macro_rules! arithmetics {
    ($($module:ident $arithmetic:ident $single:ty),*) => {$(
        pub mod $module {
            use super::*;
            use crate::{Arithmetic, $arithmetic as A};

            precision!(stringify!($module), single, f64, $single);
            precision!(stringify!($module), double, u64, u64);
            entry!([stringify!($module), "csng"] fn csng(context: &mut NumberContext, x: u64) -> $single {
                Passed::of(float::<A, f64>(A::csng(x), context))
            });
            entry!([stringify!($module), "cdbl"] fn cdbl(_: &mut NumberContext, x: $single) -> u64 {
                A::cdbl(x.into())
            });
            entry!([stringify!($module), "double_from_integer"]
                fn double_from_integer(_: &mut NumberContext, n: i64) -> u64 {
                    A::from_integer(n as i32)
                }
            );
        }
    )*};
}

arithmetics!(bascom Bascom f64, mbasic Mbasic f64, gw Gw f64, ieee Ieee f32);
