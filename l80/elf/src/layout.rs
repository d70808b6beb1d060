//! Gives every piece its address and its place in the file.
//!
//! The file is mapped from its first byte: the headers, the constants and the code make one segment. The data follows
//! in the file without padding, but one page further on in memory, where it can be writable. Every byte past ELF's own
//! headers lies in a section, since `strip` and `objcopy` copy nothing else.

use std::cmp::Reverse;
use std::collections::HashMap;

use abi::image::{BRUN_ADDRESS, Header, PROGRAM_ADDRESS};
use object::{LittleEndian as LE, elf};

use crate::Error;
use crate::processor::{POINTER_SIZE, Processor};
use crate::reach::{Location, Objects, Reach, SectionId};
use crate::section::Role;

/// The most that a program, or BRUN, can span.
const MAX_SIZE: u64 = (BRUN_ADDRESS - PROGRAM_ADDRESS) as u64;
/// Code, data, and the one that forbids an executable stack.
const MAX_SEGMENTS: usize = 3;
/// The offset of the ELF program headers.
pub(crate) const SEGMENT_TABLE: usize = size_of::<elf::FileHeader64<LE>>();
const _: () = assert!(Header::OFFSET == SEGMENT_TABLE + MAX_SEGMENTS * size_of::<elf::ProgramHeader64<LE>>());
/// Holds what the linker itself makes: the [`Header`], its tables and [`Reach::pointers`].
const OWN_SECTION: &str = ".bascom";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    /// For a debugging section, the offset within its output section.
    pub address: u64,
    pub offset: u64,
    /// The index in [`Layout::outputs`].
    pub output: usize,
}

pub(crate) struct OutputSection<'a> {
    pub name: &'a str,
    pub role: Role,
    pub address: u64,
    pub offset: u64,
    pub size: u64,
    pub alignment: u64,
}

pub(crate) struct Layout<'a> {
    pub processor: &'static Processor,
    pub base: u64,
    /// The address of [`Reach::pointers`].
    pub pointers: u64,
    pub outputs: Vec<OutputSection<'a>>,
    pub places: HashMap<SectionId, Place>,
    /// The addresses of the sections that lie in guest memory.
    pub elsewhere: HashMap<SectionId, u64>,
    pub file_size: u64,
}

impl<'a> Layout<'a> {
    /// Leaves `header_size` bytes for the [`Header`] and its tables.
    pub fn new(
        processor: &'static Processor,
        objects: &Objects<'a>,
        reach: &Reach,
        base: usize,
        header_size: usize,
    ) -> Result<Self, Error> {
        let (base, offset) = (base as u64, Header::OFFSET as u64);
        let pointers = (offset + header_size as u64).next_multiple_of(POINTER_SIZE);
        let file_size = pointers + reach.pointers.len() as u64 * POINTER_SIZE;
        let own = OutputSection {
            name: OWN_SECTION,
            role: Role::Constants,
            address: base + offset,
            offset,
            size: file_size - offset,
            alignment: POINTER_SIZE,
        };
        let mut layout = Self {
            processor,
            base,
            pointers: base + pointers,
            outputs: vec![own],
            places: HashMap::with_capacity(reach.pieces.len()),
            elsewhere: HashMap::new(),
            file_size,
        };
        let output_of = |&id: &SectionId| {
            let section = objects.section(id);
            let name = match section.role {
                Role::Constants => ".rodata",
                Role::Code => ".text",
                Role::Data => ".data",
                Role::Zeros => ".bss",
                _ => section.name,
            };
            (section.role, name)
        };
        let mut ids: Vec<_> = reach.pieces.iter().map(|piece| piece.id).collect();
        // The strictest alignment comes first, which leaves the least padding.
        ids.sort_by_key(|id| (output_of(id), Reverse(objects.section(*id).alignment)));
        for group in ids.chunk_by(|left, right| output_of(left) == output_of(right)) {
            let (role, name) = output_of(&group[0]);
            layout.add_output(objects, role, name, group)?;
        }
        Ok(layout)
    }

    /// None for a section that is not in the file.
    pub fn address(&self, location: Location) -> Option<u64> {
        match location {
            Location::Absolute(address) => Some(address),
            Location::Section(id, offset) => {
                let start =
                    self.places.get(&id).map(|place| place.address).or_else(|| self.elsewhere.get(&id).copied());
                start.map(|start| start.wrapping_add(offset))
            }
        }
    }

    /// The outputs that have one of these roles.
    pub fn with_roles(&self, roles: [Role; 2]) -> impl DoubleEndedIterator<Item = &OutputSection<'a>> {
        self.outputs.iter().filter(move |output| roles.contains(&output.role))
    }

    /// The address just past the code.
    pub fn code_end(&self) -> u64 {
        let last = self.with_roles([Role::Constants, Role::Code]).next_back();
        last.map_or(self.base, |output| output.address + output.size)
    }

    fn add_output(&mut self, objects: &Objects, role: Role, name: &'a str, ids: &[SectionId]) -> Result<(), Error> {
        let alignment = ids.iter().map(|&id| objects.section(id).alignment).max().unwrap_or(1);
        let offset = self.file_size.next_multiple_of(alignment);
        let address = match role {
            Role::Data | Role::Zeros => self.base + self.processor.page_size + offset,
            Role::Debug => 0,
            _ => self.base + offset,
        };
        let mut size = 0_u64;
        for &id in ids {
            let section = objects.section(id);
            let start = size.next_multiple_of(section.alignment);
            self.places
                .insert(id, Place { address: address + start, offset: offset + start, output: self.outputs.len() });
            size = start.saturating_add(section.size);
            if size.saturating_add(offset + self.processor.page_size) > MAX_SIZE {
                return Err(Error::TooLarge);
            }
        }
        self.outputs.push(OutputSection { name, role, address, offset, size, alignment });
        self.file_size = if role == Role::Zeros { offset } else { offset + size };
        Ok(())
    }
}
