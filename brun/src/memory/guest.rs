//! The 8080's 64 KB, with the page zero of a CP/M 2.2 that has just started the program.

#![allow(unsafe_code)]

use abi::image::{GUEST_ADDRESS, GUEST_SIZE};

use super::{Address, map_afresh};
use crate::errors::Result;
use crate::line::split_at_first;
use crate::loader;
use crate::program::items;
use crate::sys::PAGE;
use crate::sys::process::Invocation;

pub const BDOS: u16 = 0xFE06;
const BIOS: u16 = 0xFF00;
const BIOS_CALLS: u8 = 17;
/// Machine code's stack grows down from here. The BDOS is only an address, so the stack may run over it.
pub const STACK: u16 = BIOS;
/// Where the jumps of the BIOS lead, followed by the other services.
const SERVICES: u16 = 0xFF80;
/// A few bytes for the runtime's own use.
pub const SCRATCH: u16 = 0xFFC0;
/// Where BASIC-80 keeps the addresses of FRCINT and MAKINT.
const INTERPRETER_VECTORS: u16 = 0x103;

const JUMP: u8 = 0xC3;
const FILE_CONTROL_BLOCKS: [u16; 2] = [0x5C, 0x6C];
const COMMAND_TAIL: u16 = 0x80;
const LONGEST_TAIL: u16 = 127;

/// An address at which the runtime does the work of a routine that was there in 1981.
#[derive(Clone, Copy)]
pub enum Service {
    Bdos,
    Bios(u8),
    ForceInteger,
    MakeInteger,
    /// Back to BASIC.
    Return,
}

impl Service {
    pub const fn address(self) -> u16 {
        match self {
            Service::Bdos => BDOS,
            Service::Bios(number) => SERVICES + number as u16,
            Service::ForceInteger => SERVICES + BIOS_CALLS as u16,
            Service::MakeInteger => Service::ForceInteger.address() + 1,
            Service::Return => Service::MakeInteger.address() + 1,
        }
    }

    pub fn at(address: u16) -> Option<Service> {
        let bios = Service::Bios(address.wrapping_sub(SERVICES) as u8 % BIOS_CALLS);
        let services = [Service::Return, Service::Bdos, bios, Service::ForceInteger, Service::MakeInteger];
        services.into_iter().find(|service| service.address() == address)
    }
}

pub fn with_memory(action: impl FnOnce(&mut [u8; GUEST_SIZE])) {
    address(0).with_bytes(GUEST_SIZE, |bytes| bytes.first_chunk_mut().map(action));
}

pub const fn address(guest: u16) -> Address {
    // SAFETY: guest memory is mapped before a program starts, with a page to spare.
    unsafe { Address::new(GUEST_ADDRESS + guest as usize) }
}

pub fn contains(host_address: usize) -> bool {
    (GUEST_ADDRESS..GUEST_ADDRESS + GUEST_SIZE).contains(&host_address)
}

pub fn map(invocation: Invocation) -> Result {
    // SAFETY: the range is set aside for guest memory, and this is its first use.
    unsafe { map_afresh(GUEST_ADDRESS, 0, GUEST_SIZE + PAGE)? };
    let jump = |from: u16, to: u16| address(from).store(3, u64::from(to) << 8 | u64::from(JUMP));
    jump(0, BIOS + 3);
    jump(5, BDOS);
    (0..BIOS_CALLS).for_each(|number| jump(BIOS + 3 * u16::from(number), Service::Bios(number).address()));
    address(INTERPRETER_VECTORS).store(2, Service::ForceInteger.address().into());
    address(INTERPRETER_VECTORS + 2).store(2, Service::MakeInteger.address().into());

    let mut words = invocation.arguments.skip(1);
    for block in FILE_CONTROL_BLOCKS {
        address(block).with_bytes(12, |block| name_file(block, words.next().unwrap_or_default()));
    }
    let mut length = 0;
    for word in invocation.arguments.skip(1) {
        for byte in b" ".iter().chain(word).take((LONGEST_TAIL - length).into()) {
            length += 1;
            address(COMMAND_TAIL + length).write(&[byte.to_ascii_uppercase()]);
        }
    }
    address(COMMAND_TAIL).write(&[length as u8]);
    Ok(())
}

/// Fills in the drive, the stem and the extension of a file control block.
#[inline(never)]
fn name_file(block: &mut [u8], word: &[u8]) {
    let (drive, name) = match word {
        [letter, b':', name @ ..] => (letter & 0x1F, name),
        _ => (0, word),
    };
    block[0] = drive;
    let (stem, extension) = split_at_first(name, b'.');
    for (places, part) in block[1..].chunks_mut(8).zip([stem, extension.unwrap_or_default()]) {
        let (letters, after_star) = split_at_first(part, b'*');
        let filler = if after_star.is_some() { b'?' } else { b' ' };
        for (index, place) in places.iter_mut().enumerate() {
            *place = letters.get(index).map_or(filler, u8::to_ascii_uppercase);
        }
    }
}

/// Zeroes the program's variables and COMMON blocks: its areas that start with no contents.
pub fn clear_variables() {
    for area in items(&loader::header().guest_areas).iter().filter(|area| area.bytes.length == 0) {
        address(area.start as u16).zero(area.size as usize);
    }
}

/// A string variable in guest memory.
#[derive(Clone, Copy)]
pub struct Descriptor {
    pub length: u8,
    pub start: u16,
}

impl Descriptor {
    pub fn read(variable: Address) -> Descriptor {
        let bytes = variable.load(3);
        Descriptor { length: bytes as u8, start: (bytes >> 8) as u16 }
    }

    pub fn write(self, variable: Address) {
        variable.store(3, u64::from(self.start) << 8 | u64::from(self.length));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_argument_fills_a_file_control_block() {
        let mut block = [0; 12];
        name_file(&mut block, b"b:re*.text");
        assert_eq!(&block, b"\x02RE??????TEX");
    }
}
