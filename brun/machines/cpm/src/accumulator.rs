//! BASIC-80's floating-point accumulator, in which its USR passes the argument and the result.

use abi::Type;
use baslib::Number;
use brun_core::errors::{Result, code, fail};
use brun_core::numbers::{from_old_format, to_old_format};
use brun_core::program::{Address, Memory};
use brun_core::text::ShortString;

use crate::page_zero::SCRATCH;

/// The first byte of an integer or a single, and the address of a string's descriptor. A double begins four earlier.
pub const VALUE: u16 = SCRATCH + 4;

/// The value is in guest memory, so this is only its type.
#[derive(Clone, Copy)]
pub struct Accumulator(pub Type);

impl Default for Accumulator {
    fn default() -> Accumulator {
        Accumulator(Type::Integer)
    }
}

impl Accumulator {
    fn place(self) -> Address {
        Address::in_guest(if self.0 == Type::Double { SCRATCH } else { VALUE })
    }

    /// Takes the bits of a number of that kind.
    pub fn set_number(&mut self, kind: Type, bits: u64, memory: &mut Memory) {
        self.0 = kind;
        memory.store(self.place(), kind.guest_size(), to_old_format(memory.arithmetic, kind, bits));
    }

    /// MAKINT
    pub fn set_integer(&mut self, integer: i16, memory: &mut Memory) {
        self.set_number(Type::Integer, integer as u64, memory);
    }

    pub fn set_text(&mut self, descriptor: u16, memory: &mut Memory) {
        self.0 = Type::Text;
        memory.store(self.place(), 2, descriptor.into());
    }

    pub fn number(self, memory: &Memory) -> Result<Number> {
        let bits = from_old_format(memory.arithmetic, self.0, memory.load(self.place(), self.0.guest_size()));
        match self.0 {
            Type::Integer => Ok(Number::Integer(bits as i16)),
            Type::Single => Ok(Number::Single(f64::from_bits(bits))),
            Type::Double => Ok(Number::Double(bits)),
            Type::Text => fail(code::TYPE_MISMATCH),
        }
    }

    pub fn integer(self, memory: &mut Memory) -> Result<i16> {
        let number = self.number(memory)?;
        memory.numbers().to_integer(number)
    }

    /// FRCINT: rounds it to an integer.
    pub fn force_integer(&mut self, memory: &mut Memory) -> Result<i16> {
        self.integer(memory).inspect(|&integer| self.set_integer(integer, memory))
    }

    pub fn text(self, memory: &Memory) -> Result<ShortString> {
        match self.0 {
            Type::Text => Ok(memory.guest_text(Address::in_guest(memory.load(self.place(), 2) as u16))),
            _ => fail(code::TYPE_MISMATCH),
        }
    }
}
