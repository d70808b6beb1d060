//! An interpreter's USR, which passes its argument and its result in the floating-point accumulator.

use abi::program::Type;
use baslib::Number;

use super::z80;
use crate::errors::{Result, code, fail};
use crate::line::Line;
use crate::memory::Address;
use crate::memory::guest::{self, Descriptor};
use crate::numbers;
use crate::runtime::Runtime;

/// The first byte of an integer or a single, and the address of a string's descriptor. A double begins four earlier.
const VALUE: u16 = guest::SCRATCH + 4;
const DESCRIPTOR: u16 = guest::SCRATCH + 8;

fn place(kind: Type) -> Address {
    guest::address(if kind == Type::Double { guest::SCRATCH } else { VALUE })
}

/// Takes and returns the bits of a number of that kind.
pub fn usr_of_number(runtime: &mut Runtime, address: u16, kind: Type, bits: u64) -> Result<u64> {
    place(kind).store(kind.guest_size(), numbers::to_old_format(runtime, kind, bits));
    let number = call(runtime, address, kind, guest::STACK).and_then(|result| number(runtime, result))?;
    Ok(numbers::bits(match (kind, number) {
        (Type::Single, Number::Integer(integer)) => Number::Single(integer.into()),
        (Type::Double, _) => Number::Double(numbers::to_double(runtime, number)),
        _ => number,
    }))
}

/// The routine gets the variable at that host address, or else a copy of the text on its stack. Returns what the
/// accumulator holds afterwards.
pub fn usr_of_text(runtime: &mut Runtime, address: u16, variable: i64, text: &[u8]) -> Result<Type> {
    let start = guest::STACK - text.len() as u16;
    guest::address(start).write(text);
    Descriptor { length: text.len() as u8, start }.write(guest::address(DESCRIPTOR));
    let descriptor = if variable == 0 { DESCRIPTOR } else { variable as u16 };
    place(Type::Text).store(2, descriptor.into());
    runtime.machine.processor.regs.set_de(descriptor);
    call(runtime, address, Type::Text, start)
}

fn call(runtime: &mut Runtime, address: u16, kind: Type, stack: u16) -> Result<Type> {
    let registers = &mut runtime.machine.processor.regs;
    registers.set_sp(stack);
    registers.set_acc(kind.guest_size() as u8);
    registers.set_hl(VALUE);
    runtime.machine.accumulator = Some(kind);
    z80::run(runtime, address)?;
    Ok(runtime.machine.accumulator.unwrap_or(kind))
}

fn number(runtime: &Runtime, kind: Type) -> Result<Number> {
    let bits = numbers::from_old_format(runtime, kind, place(kind).load(kind.guest_size()));
    match kind {
        Type::Integer => Ok(Number::Integer(bits as i16)),
        Type::Single => Ok(Number::Single(f64::from_bits(bits))),
        Type::Double => Ok(Number::Double(bits)),
        Type::Text => fail(code::TYPE_MISMATCH),
    }
}

pub fn integer(runtime: &Runtime, kind: Type) -> Result<i16> {
    numbers::to_integer(runtime, number(runtime, kind)?)
}

pub fn text(kind: Type) -> Result<Line> {
    let descriptor = Descriptor::read(guest::address(place(Type::Text).load(2) as u16));
    if kind == Type::Text {
        Ok(guest::address(descriptor.start).read(descriptor.length))
    } else {
        fail(code::TYPE_MISMATCH)
    }
}

/// FRCINT: rounds the accumulator to an integer, which HL gets too.
pub fn force_integer(runtime: &mut Runtime) -> Result {
    let integer = integer(runtime, runtime.machine.accumulator.unwrap_or(Type::Integer))?;
    runtime.machine.processor.regs.set_hl(integer as u16);
    make_integer(runtime);
    Ok(())
}

/// MAKINT: puts HL in the accumulator.
pub fn make_integer(runtime: &mut Runtime) {
    place(Type::Integer).store(2, runtime.machine.processor.regs.get_hl().into());
    runtime.machine.accumulator = Some(Type::Integer);
}
