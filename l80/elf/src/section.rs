//! A section of an object, and what becomes of it.

use abi::image::{COMMON_SECTION_PREFIX, GUEST_SECTION};
use object::read::elf::SectionHeader;
use object::{LittleEndian as LE, elf};

const UNWINDING_SECTION: &str = ".eh_frame";

/// Room that a BASIC object wants in guest memory.
#[derive(Clone, Copy, Debug)]
pub struct GuestSection<'a> {
    /// The name of a COMMON block, which is empty for blank COMMON; or none, for variables.
    pub block: Option<&'a str>,
    pub size: u64,
}

/// What becomes of a section. The first six are in the order of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Constants,
    /// Tells a debugger how to find the caller of a function.
    Unwinding,
    Code,
    Data,
    Zeros,
    Debug,
    Guest,
    Ignored,
}

impl Role {
    /// Such a section is kept only with `-g`, and keeps nothing else alive.
    pub fn is_for_debuggers(self) -> bool {
        matches!(self, Self::Unwinding | Self::Debug)
    }

    pub fn of(name: &str, header: &elf::SectionHeader64<LE>) -> Self {
        let has = |flag: u32| header.sh_flags(LE) & u64::from(flag) != 0;
        match header.sh_type(LE) {
            _ if name == GUEST_SECTION || name.starts_with(COMMON_SECTION_PREFIX) => Self::Guest,
            elf::SHT_PROGBITS if !has(elf::SHF_ALLOC) && name.starts_with(".debug_") => Self::Debug,
            _ if !has(elf::SHF_ALLOC) || has(elf::SHF_TLS) => Self::Ignored,
            elf::SHT_NOBITS => Self::Zeros,
            _ if name == UNWINDING_SECTION => Self::Unwinding,
            _ if has(elf::SHF_EXECINSTR) => Self::Code,
            // Only a dynamic loader would write to this.
            _ if has(elf::SHF_WRITE) && !name.starts_with(".data.rel.ro") => Self::Data,
            _ => Self::Constants,
        }
    }
}

/// The items of a section whose constants can each be linked alone.
#[derive(Clone, Copy)]
pub(crate) enum Pool {
    OfSize(usize),
    /// Each ends in a zero byte.
    Strings,
}

#[derive(Clone, Copy)]
pub(crate) struct Section<'a> {
    pub name: &'a str,
    pub role: Role,
    pub size: u64,
    pub alignment: u64,
    pub bytes: &'a [u8],
    pub relocations: &'a [elf::Rela64<LE>],
    pub pool: Option<Pool>,
}

impl<'a> Section<'a> {
    pub fn zeros(name: &'a str, size: u64, alignment: u64) -> Self {
        Self { name, role: Role::Zeros, size, alignment, bytes: &[], relocations: &[], pool: None }
    }

    /// Its entries are multiples of four bytes long, and a gap between two objects' would read as the end of them all.
    pub fn unwinding(bytes: &'a [u8]) -> Self {
        Self { role: Role::Unwinding, bytes, ..Self::zeros(UNWINDING_SECTION, bytes.len() as u64, 4) }
    }

    /// The start and the end of the item at this offset, if the section is a pool.
    pub fn item_at(&self, offset: usize) -> Option<(usize, usize)> {
        let (before, after) = self.bytes.split_at_checked(offset)?;
        let (start, end) = match self.pool? {
            Pool::OfSize(size) => (offset - offset % size, (offset - offset % size).checked_add(size)?),
            Pool::Strings => {
                let start = before.iter().rposition(|&byte| byte == 0).map_or(0, |zero| zero + 1);
                (start, offset + after.iter().position(|&byte| byte == 0)? + 1)
            }
        };
        (end <= self.bytes.len()).then_some((start, end))
    }

    pub fn guest(&self) -> Option<GuestSection<'a>> {
        let block = self.name.strip_prefix(COMMON_SECTION_PREFIX);
        (self.role == Role::Guest).then_some(GuestSection { block, size: self.size })
    }
}
