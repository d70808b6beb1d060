//! All that the linker knows about the processor.

use interface::image::JUMP_SLOT_SIZE;
use object::elf;

pub const MACHINE: u16 = elf::EM_X86_64;
pub const PAGE: u64 = 4096;
/// The size of an entry in the table of addresses that position-independent code reads.
pub const POINTER_SIZE: u64 = 8;

/// How a relocation turns an address into the contents of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Absolute64,
    Unsigned32,
    Signed32,
    Relative64,
    Relative32,
    /// The distance to a pointer that holds the address.
    Indirect32,
}

impl Field {
    pub fn of(relocation_type: u32) -> Option<Self> {
        Some(match relocation_type {
            elf::R_X86_64_64 => Self::Absolute64,
            elf::R_X86_64_32 => Self::Unsigned32,
            elf::R_X86_64_32S => Self::Signed32,
            elf::R_X86_64_PC64 => Self::Relative64,
            elf::R_X86_64_PC32 | elf::R_X86_64_PLT32 => Self::Relative32,
            elf::R_X86_64_GOTPCREL | elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX => Self::Indirect32,
            _ => return None,
        })
    }

    pub fn width(self) -> usize {
        if matches!(self, Self::Absolute64 | Self::Relative64) { 8 } else { 4 }
    }

    /// Stores `value` in the field, which lies at the address `place`, if it fits.
    pub fn store(self, field: &mut [u8], place: u64, value: u64) -> Option<()> {
        let is_relative = matches!(self, Self::Relative64 | Self::Relative32 | Self::Indirect32);
        let value = if is_relative { value.wrapping_sub(place) } else { value };
        let fits = match self {
            Self::Absolute64 | Self::Relative64 => true,
            Self::Unsigned32 => u32::try_from(value).is_ok(),
            Self::Signed32 | Self::Relative32 | Self::Indirect32 => i32::try_from(value as i64).is_ok(),
        };
        fits.then(|| field.copy_from_slice(&value.to_le_bytes()[..self.width()]))
    }
}

/// What an object needs if it has a relocation that is no [`Field`].
pub fn describe(relocation_type: u32) -> String {
    match relocation_type {
        elf::R_X86_64_DTPMOD64..=elf::R_X86_64_TPOFF32 | elf::R_X86_64_GOTPC32_TLSDESC..=elf::R_X86_64_TLSDESC => {
            "thread-local storage".into()
        }
        _ => format!("a relocation of type {relocation_type}"),
    }
}

/// A slot of the jump table. It is padded with traps.
pub fn jump_slot(address: u64, target: u64) -> [u8; JUMP_SLOT_SIZE] {
    const JUMP: u8 = 0xE9;
    const JUMP_SIZE: u64 = 5;
    const TRAP: u8 = 0xCC;
    let [a, b, c, d] = (target.wrapping_sub(address + JUMP_SIZE) as u32).to_le_bytes();
    [JUMP, a, b, c, d, TRAP, TRAP, TRAP]
}
