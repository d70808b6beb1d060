//! The 8080's 64 KB, with the page zero of a CP/M 2.2 that has just started the program.

#![allow(unsafe_code)]

use interface::image::{GUEST_ADDRESS, GUEST_SIZE};

use super::{Address, map_afresh};
use crate::errors::Result;
use crate::line::split_at_first;
use crate::loader;
use crate::program::items;
use crate::sys::PAGE;
use crate::sys::process::Invocation;

pub const BDOS: u16 = 0xFE06;
pub const BIOS: u16 = 0xFF00;

const JUMP: u8 = 0xC3;
const FILE_CONTROL_BLOCKS: [u16; 2] = [0x5C, 0x6C];
const COMMAND_TAIL: u16 = 0x80;
const LONGEST_TAIL: u16 = 127;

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
    let ([warm_low, warm_high], [bdos_low, bdos_high]) = ((BIOS + 3).to_le_bytes(), BDOS.to_le_bytes());
    address(0).write(&[JUMP, warm_low, warm_high, 0, 0, JUMP, bdos_low, bdos_high]);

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
