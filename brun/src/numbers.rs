//! Numbers to and from text and bytes, in the arithmetic of the running program.

use abi::program::Type;
use baslib::{Arithmetic, Buffer, Fault, Number, NumberField, Operations};

use crate::errors::{Result, warn_or_fail};
use crate::line::Line;
use crate::program::with_rounding_flag;
use crate::runtime::Runtime;

/// Evaluates `$body` with `$A` as the program's arithmetic.
macro_rules! in_arithmetic {
    ($runtime:expr, $A:ident => $body:expr) => {
        in_arithmetic!(@each $runtime, $A, $body, Bascom Mbasic Gw Ieee)
    };
    (@each $runtime:expr, $A:ident, $body:expr, $($name:ident)*) => {
        match $runtime.program.arithmetic {
            $(abi::Arithmetic::$name => {
                type $A = baslib::$name;
                $body
            })*
        }
    };
}

/// `STR$`
pub fn format_integer(value: i64) -> Line {
    Line::new(baslib::format_integer(value, &mut Buffer::new()))
}

/// `STR$`
pub fn format(runtime: &Runtime, number: Number) -> Result<Line> {
    let buffer = &mut Buffer::new();
    Ok(Line::new(with_rounding_flag(|flag| in_arithmetic!(runtime, A => baslib::format::<A>(number, buffer, flag)))?))
}

pub fn format_in_field<'a>(
    runtime: &Runtime,
    field: NumberField,
    number: Number,
    buffer: &'a mut Buffer,
) -> Result<&'a [u8]> {
    Ok(with_rounding_flag(|flag| in_arithmetic!(runtime, A => field.format::<A>(number, buffer, flag)))?)
}

/// What a text gives a numeric variable.
pub struct Reading {
    pub kind: Type,
    pub value: core::result::Result<Number, Fault>,
    /// Nothing but blanks follows the number.
    pub used_up: bool,
}

impl Reading {
    pub fn new(runtime: &Runtime, text: &[u8], kind: Type) -> Reading {
        with_rounding_flag(|flag| in_arithmetic!(runtime, A => Reading::with::<A>(text, kind, flag)))
    }

    fn with<A: Arithmetic>(text: &[u8], kind: Type, flag: &mut bool) -> Reading {
        let item = baslib::item::<A>(text, kind == Type::Double, flag);
        let value = item.value.and_then(|number| match kind {
            Type::Integer => A::to_integer(number, flag).map(Number::Integer),
            Type::Single => A::to_single(number).map(Number::Single),
            Type::Double | Type::Text => Ok(Number::Double(A::to_double(number))),
        });
        Reading { kind, value, used_up: item.used_up }
    }

    /// The value; or the error; or, after an interpreter's warning, the largest number.
    pub fn settle(self, runtime: &mut Runtime) -> Result<Number> {
        let fault = match self.value {
            Ok(number) => return Ok(number),
            Err(fault) if fault.goes_on_negative().is_none() => return Err(fault.into()),
            Err(fault) => fault,
        };
        warn_or_fail(runtime, fault.number())?;
        match self.kind {
            Type::Single => Ok(Number::Single(in_arithmetic!(runtime, A => A::after(fault)))),
            Type::Double => Ok(Number::Double(in_arithmetic!(runtime, A => A::after(fault)))),
            Type::Integer | Type::Text => Err(fault.into()),
        }
    }
}

/// `CINT`
pub fn to_integer(runtime: &Runtime, number: Number) -> Result<i16> {
    Ok(with_rounding_flag(|flag| in_arithmetic!(runtime, A => A::to_integer(number, flag)))?)
}

/// `CDBL`
pub fn to_double(runtime: &Runtime, number: Number) -> u64 {
    in_arithmetic!(runtime, A => A::to_double(number))
}

/// A number's bits as a routine returns them, or as a variable in the frame holds them.
pub fn bits(number: Number) -> u64 {
    match number {
        Number::Integer(n) => i64::from(n) as u64,
        Number::Single(x) => x.to_bits(),
        Number::Double(x) => x,
    }
}

/// The bytes of `MKI$`, `MKS$` or `MKD$` for such bits. An IEEE number that is too large for them becomes their largest.
pub fn to_old_format(runtime: &Runtime, kind: Type, bits: u64) -> u64 {
    let bytes = match kind {
        Type::Integer | Type::Text => Ok(bits),
        Type::Single => in_arithmetic!(runtime, A => A::to_bytes(f64::from_bits(bits))),
        Type::Double => in_arithmetic!(runtime, A => A::to_bytes(bits)),
    };
    let sign = 1 << (8 * kind.guest_size() - 9);
    bytes.unwrap_or(if bits >> 63 == 0 { !sign } else { !0 })
}

pub fn from_old_format(runtime: &Runtime, kind: Type, bytes: u64) -> u64 {
    match kind {
        Type::Integer | Type::Text => bytes,
        Type::Single => in_arithmetic!(runtime, A => f64::to_bits(A::from_bytes(bytes))),
        Type::Double => in_arithmetic!(runtime, A => A::from_bytes(bytes)),
    }
}

/// The value of a variable's bits, as far as a single can tell it. One in guest memory is in the old format.
pub fn approximate(program: &abi::Program, kind: Type, bits: u64, is_old_format: bool) -> f64 {
    match kind {
        Type::Integer | Type::Text => (bits as i16).into(),
        Type::Single if !is_old_format => f64::from_bits(bits),
        Type::Single => baslib::Gw::from_bytes(bits),
        Type::Double if !is_old_format && program.arithmetic == abi::Arithmetic::Ieee => f64::from_bits(bits),
        Type::Double if is_old_format => baslib::Gw::from_bytes(bits >> 32),
        Type::Double => baslib::Gw::from_bytes(<baslib::Gw as Operations<u64>>::to_bytes(bits).unwrap_or(0) >> 32),
    }
}
