//! Guest memory as a CP/M 2.2 leaves it that has just started the program.

use brun_core::program::{Address, Memory};
use brun_core::text::{ShortString, split_at_first};
use platform::prelude::*;

pub(crate) const BDOS: u16 = 0xFE06;
const BIOS: u16 = 0xFF00;
const BIOS_CALLS: u8 = 17;
/// Machine code's stack grows down from here. The BDOS is only an address, so the stack may run over it.
pub(crate) const STACK: u16 = BIOS;
/// Where the jumps of the BIOS lead, followed by the other services.
const SERVICES: u16 = 0xFF80;
/// A few bytes for the runtime's own use.
pub(crate) const SCRATCH: u16 = 0xFFC0;
/// Where BASIC-80 keeps the addresses of FRCINT and MAKINT.
const INTERPRETER_VECTORS: u16 = 0x103;

const JUMP: u8 = 0xC3;
const FILE_CONTROL_BLOCKS: [usize; 2] = [0x5C, 0x6C];
const COMMAND_TAIL: usize = 0x80;
const LONGEST_TAIL: usize = 127;

/// An address at which the runtime does the work of a routine that was there in 1981.
#[derive(Clone, Copy)]
pub(crate) enum Service {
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

/// Writes the jumps to the system, and the command line.
pub fn lay_out(memory: &mut Memory) {
    let mut jump = |from, to| memory.store(Address::in_guest(from), 3, u64::from(to) << 8 | u64::from(JUMP));
    jump(0, BIOS + 3);
    jump(5, BDOS);
    (0..BIOS_CALLS).for_each(|number| jump(BIOS + 3 * u16::from(number), Service::Bios(number).address()));
    memory.store(Address::in_guest(INTERPRETER_VECTORS), 2, Service::ForceInteger.address().into());
    memory.store(Address::in_guest(INTERPRETER_VECTORS + 2), 2, Service::MakeInteger.address().into());

    let (guest, mut words) = (memory.guest_mut(), Os::arguments().skip(1));
    for block in FILE_CONTROL_BLOCKS {
        name_file(&mut guest[block..block + 12], words.next().unwrap_or_default());
    }
    let mut tail = ShortString::default();
    Os::arguments().skip(1).for_each(|word| tail = ShortString::joined(&[&tail, b" ", word]));
    let tail = &tail[..tail.len().min(LONGEST_TAIL)];
    guest[COMMAND_TAIL] = tail.len() as u8;
    guest[COMMAND_TAIL + 1..].iter_mut().zip(tail).for_each(|(place, byte)| *place = byte.to_ascii_uppercase());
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
