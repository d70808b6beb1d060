//! All that the linker knows about the processor.

use std::ops::Range;

use abi::image::JUMP_SLOT_SIZE;
use object::elf;

pub const MACHINE: u16 = elf::EM_X86_64;
pub const PAGE: u64 = 4096;
/// The size of an entry in the table of addresses that position-independent code reads.
pub const POINTER_SIZE: u64 = 8;
/// In place of a section's index, it marks a common symbol of the medium or the large model.
pub const LARGE_COMMON: u16 = 0xFF02;

/// Which address a relocation is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Symbol,
    /// The entry in the table of pointers that holds the symbol's address.
    Pointer,
    /// That table itself, which is ELF's global offset table.
    Table,
}

/// What that address is measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    Zero,
    Field,
    Table,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Width {
    Unsigned32,
    Signed32,
    Full,
}

/// How a relocation turns an address into the contents of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub subject: Subject,
    origin: Origin,
    width: Width,
}

impl Field {
    /// A static program calls its functions directly, so an entry of the procedure linkage table is the symbol itself.
    pub fn of(relocation_type: u32) -> Option<Self> {
        let (subject, origin, width) = match relocation_type {
            elf::R_X86_64_64 => (Subject::Symbol, Origin::Zero, Width::Full),
            elf::R_X86_64_32 => (Subject::Symbol, Origin::Zero, Width::Unsigned32),
            elf::R_X86_64_32S => (Subject::Symbol, Origin::Zero, Width::Signed32),
            elf::R_X86_64_PC64 => (Subject::Symbol, Origin::Field, Width::Full),
            elf::R_X86_64_PC32 | elf::R_X86_64_PLT32 => (Subject::Symbol, Origin::Field, Width::Signed32),
            elf::R_X86_64_GOTOFF64 | elf::R_X86_64_PLTOFF64 => (Subject::Symbol, Origin::Table, Width::Full),
            elf::R_X86_64_GOTPCREL | elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX => {
                (Subject::Pointer, Origin::Field, Width::Signed32)
            }
            elf::R_X86_64_GOTPCREL64 => (Subject::Pointer, Origin::Field, Width::Full),
            elf::R_X86_64_GOT32 => (Subject::Pointer, Origin::Table, Width::Signed32),
            elf::R_X86_64_GOT64 | elf::R_X86_64_GOTPLT64 => (Subject::Pointer, Origin::Table, Width::Full),
            elf::R_X86_64_GOTPC32 => (Subject::Table, Origin::Field, Width::Signed32),
            elf::R_X86_64_GOTPC64 => (Subject::Table, Origin::Field, Width::Full),
            _ => return None,
        };
        Some(Self { subject, origin, width })
    }

    pub fn width(self) -> usize {
        if self.width == Width::Full { 8 } else { 4 }
    }

    /// Stores `address` in the field, if it fits. The field lies at `place`, and the table of pointers at `table`.
    pub fn store(self, field: &mut [u8], place: u64, table: u64, address: u64) -> Option<()> {
        let value = address.wrapping_sub(match self.origin {
            Origin::Zero => 0,
            Origin::Field => place,
            Origin::Table => table,
        });
        let fits = match self.width {
            Width::Full => true,
            Width::Unsigned32 => u32::try_from(value).is_ok(),
            Width::Signed32 => i32::try_from(value as i64).is_ok(),
        };
        fits.then(|| field.copy_from_slice(&value.to_le_bytes()[..self.width()]))
    }
}

pub fn is_thread_local(relocation_type: u32) -> bool {
    matches!(
        relocation_type,
        elf::R_X86_64_DTPMOD64..=elf::R_X86_64_TPOFF32 | elf::R_X86_64_GOTPC32_TLSDESC..=elf::R_X86_64_TLSDESC
    )
}

/// Entries for `.eh_frame` which say that all code at these addresses keeps its frames chained through RBP.
pub fn frame_pointer_rule(code: Range<u64>) -> Vec<u8> {
    const RBP: u8 = 6;
    const RETURN_ADDRESS: u8 = 16;
    const DEFINE_FRAME: u8 = 0x0C;
    const SAVED_AT: u8 = 0x80;
    const MINUS_8: u8 = 0x78;
    let entry = |fields: &[&[u8]]| {
        let mut body = fields.concat();
        body.resize(body.len().next_multiple_of(4), 0);
        [&(body.len() as u32).to_le_bytes()[..], &body].concat()
    };
    let common = entry(&[
        &0_u32.to_le_bytes(),
        // Version 1, no augmentation, the factors for code and for data, and the column of the return address.
        &[1, 0, 1, MINUS_8, RETURN_ADDRESS],
        &[DEFINE_FRAME, RBP, 16, SAVED_AT | RETURN_ADDRESS, 1, SAVED_AT | RBP, 2],
    ]);
    let back_to_common = (common.len() + size_of::<u32>()) as u32;
    let range =
        entry(&[&back_to_common.to_le_bytes(), &code.start.to_le_bytes(), &(code.end - code.start).to_le_bytes()]);
    [common, range].concat()
}

/// A slot of the jump table. It is padded with traps.
pub fn jump_slot(address: u64, target: u64) -> [u8; JUMP_SLOT_SIZE] {
    const JUMP: u8 = 0xE9;
    const JUMP_SIZE: u64 = 5;
    const TRAP: u8 = 0xCC;
    let [a, b, c, d] = (target.wrapping_sub(address + JUMP_SIZE) as u32).to_le_bytes();
    [JUMP, a, b, c, d, TRAP, TRAP, TRAP]
}
