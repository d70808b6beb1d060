//! CALL and USR under CP/M.

use abi::Type;
use baslib::Number;
use brun_core::errors::Result;
use brun_core::numbers;
use brun_core::program::{Address, Descriptor};
use brun_core::statements::calls::{Calling, Calls};
use brun_core::statements::output::{Printing, print_integer, print_text};
use brun_core::text::ShortString;

use crate::Processor;
use crate::accumulator::{Accumulator, VALUE};
use crate::page_zero::{SCRATCH, STACK};

/// That of a string which has no variable in guest memory.
const SPARE_DESCRIPTOR: u16 = SCRATCH + 8;

pub fn use_z80(calls: &mut Calls) -> Result {
    calls.processor::<Processor>();
    Ok(())
}

pub fn call_address(mut calling: Calling, address: i64) -> Result {
    use_z80(calling.calls)?;
    calling.call_guest(address as u16)
}

pub fn usr(mut calling: Calling, digit: i64) -> Result<i64> {
    use_z80(calling.calls)?;
    calling.call_guest(calling.calls.usr_address(digit)?)?;
    Ok((calling.calls.processor::<Processor>().z80.regs.get_hl() as i16).into())
}

/// Calls a USR routine as BASIC-80 does, once the accumulator has the argument. Returns what that holds afterwards.
fn run_usr(Calling { calls, memory, devices }: &mut Calling, address: u16, stack: u16) -> Result<Accumulator> {
    let processor = calls.processor::<Processor>();
    processor.z80.regs.set_sp(stack);
    processor.z80.regs.set_acc(processor.accumulator.0.guest_size() as u8);
    processor.z80.regs.set_hl(VALUE);
    processor.run(address, memory, devices).and(Ok(processor.accumulator))
}

/// Takes and returns the bits of a number of that kind.
fn usr_of_number(mut calling: Calling, digit: i64, kind: Type, bits: u64) -> Result<u64> {
    let address = calling.calls.usr_address(digit)?;
    calling.calls.processor::<Processor>().accumulator.set_number(kind, bits, calling.memory);
    let number = run_usr(&mut calling, address, STACK)?.number(calling.memory)?;
    Ok(match (kind, number) {
        (Type::Single, Number::Integer(integer)) => f64::from(integer).to_bits(),
        (Type::Double, _) => calling.memory.numbers().to_double(number),
        _ => numbers::bits(number),
    })
}

/// The routine gets the variable if there is one, or else a copy of the text on its stack.
fn usr_of_text(calling: &mut Calling, digit: i64, variable: Address, text: &[u8]) -> Result<Accumulator> {
    let (address, start) = (calling.calls.usr_address(digit)?, STACK - text.len() as u16);
    calling.memory.write(Address::in_guest(start), text);
    calling.memory.set_descriptor(Address::in_guest(SPARE_DESCRIPTOR), Descriptor { length: text.len() as u8, start });
    let (descriptor, processor) =
        (variable.guest().unwrap_or(SPARE_DESCRIPTOR), calling.calls.processor::<Processor>());
    processor.accumulator.set_text(descriptor, calling.memory);
    processor.z80.regs.set_de(descriptor);
    run_usr(calling, address, start)
}

pub fn usr_integer(calling: Calling, digit: i64, value: i64) -> Result<i64> {
    usr_of_number(calling, digit, Type::Integer, value as u64).map(|bits| (bits as i16).into())
}

pub fn usr_single(calling: Calling, digit: i64, value: f64) -> Result<f64> {
    usr_of_number(calling, digit, Type::Single, value.to_bits()).map(f64::from_bits)
}

pub fn usr_double(calling: Calling, digit: i64, value: u64) -> Result<u64> {
    usr_of_number(calling, digit, Type::Double, value)
}

pub fn usr_text(mut calling: Calling, digit: i64, variable: Address, text: &[u8]) -> Result<ShortString> {
    usr_of_text(&mut calling, digit, variable, text)?.text(calling.memory)
}

pub fn usr_text_to_integer(mut calling: Calling, digit: i64, variable: Address, text: &[u8]) -> Result<i64> {
    usr_of_text(&mut calling, digit, variable, text)?.integer(calling.memory).map(i64::from)
}

pub fn print_usr_text((printing, calls): (Printing, &mut Calls), digit: i64, variable: Address, text: &[u8]) -> Result {
    let result =
        usr_of_text(&mut Calling { calls, memory: printing.memory, devices: printing.devices }, digit, variable, text)?;
    if result.0 == Type::Text {
        let text = result.text(printing.memory)?;
        print_text(printing, &text)
    } else {
        let integer = result.integer(printing.memory)?;
        print_integer(printing, integer.into())
    }
}
