//! Makes BRUN out of the runtime's objects. This happens once, when the linker is built.

use std::collections::BTreeSet;

use abi::image::{BRUN_ADDRESS, BRUN_START_SYMBOL, Header, JUMP_SLOT_SIZE, JUMP_TABLE_ADDRESS};
use abi::{Routine, Target};
use object::read::elf::{FileHeader, SectionHeader};
use object::{LittleEndian as LE, elf};
use zerocopy::IntoBytes;

use crate::Error;
use crate::archive::members;
use crate::header;
use crate::input::Object;
use crate::layout::Layout;
use crate::output::Output;
use crate::processor::{Processor, slot_address};
use crate::reach::{Location, Objects, Reach};

/// Its name in messages.
const RUNTIME: &str = "the runtime";

/// The members of the runtime's archive that any link can need: the runtime itself, which is one object, and the few of
/// the compiler's hundreds of helpers that it calls.
pub fn needed_members(target: Target, archive: &[u8]) -> Result<Vec<&[u8]>, Error> {
    let members: Vec<_> = members(RUNTIME, archive)?.into_iter().filter_map(|member| member.bytes).collect();
    let objects = parse(target, &members)?;
    let globals = objects.globals(|_| true);
    let mut needed = BTreeSet::new();
    let mut wanted = vec![BRUN_START_SYMBOL];
    while let Some(name) = wanted.pop() {
        if let Some(Location::Section(section, _)) = globals.get(name)
            && needed.insert(section.object)
        {
            wanted.extend(objects.get(section.object).references());
        }
    }
    Ok(needed.into_iter().map(|id| members[id.0]).collect())
}

pub fn link_brun(target: Target, runtime: &[&[u8]]) -> Result<Vec<u8>, Error> {
    let processor = Processor::of(target);
    let objects = parse(target, runtime)?;
    let globals = objects.globals(|_| true);
    let mut missing = Vec::new();
    let mut find = |name| {
        missing.extend((!globals.contains_key(name)).then_some(name));
        globals.get(name).copied().unwrap_or(Location::NULL)
    };
    let start = find(BRUN_START_SYMBOL);
    let routines: Vec<_> = Routine::ALL.iter().map(|routine| find(routine.signature().symbol)).collect();
    let reach =
        Reach::from_roots(&objects, routines.iter().copied().chain([start]), |_, name| globals.get(name).copied())?;
    missing.extend(reach.undefined.iter().map(|undefined| undefined.symbol));
    if !missing.is_empty() {
        return Err(Error::malformed(RUNTIME, format!("it lacks {}", missing.join(", "))));
    }

    let header_size = JUMP_TABLE_ADDRESS - BRUN_ADDRESS - Header::OFFSET;
    let layout = Layout::new(processor, &objects, &reach, BRUN_ADDRESS, header_size + routines.len() * JUMP_SLOT_SIZE)?;
    let address = |location| layout.address(location).unwrap_or(0);
    let mut header_and_table = header::without_tables(Header::BRUN, address(start) as u32).as_bytes().to_vec();
    header_and_table.resize(header_size, 0);
    for (index, &routine) in routines.iter().enumerate() {
        header_and_table.extend((processor.jump_slot)(slot_address(index), address(routine)));
    }
    Output { objects: &objects, reach: &reach, layout: &layout, has_symbols: true }.write(&header_and_table, 0)
}

/// What a file that bears BRUN's name is to this linker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoundBrun {
    /// Our own, perhaps stripped.
    Ours,
    /// Another build, but with our ABI: either runs the programs of the other.
    SameAbi,
    OtherAbi,
    /// It is cut short, or is no ELF file.
    Unusable,
}

impl FoundBrun {
    pub fn of(file: &[u8], ours: &[u8]) -> Self {
        let Some(contents) = loaded_contents(file) else { return Self::Unusable };
        match header::read(file) {
            None => Self::OtherAbi,
            Some(header) if header.kind != Header::BRUN => Self::Unusable,
            Some(_) if Some(contents) == loaded_contents(ours) => Self::Ours,
            Some(_) => Self::SameAbi,
        }
    }
}

fn parse<'a>(target: Target, objects: &[&'a [u8]]) -> Result<Objects<'a>, Error> {
    objects.iter().map(|bytes| Object::parse(target, RUNTIME, bytes)).collect::<Result<_, _>>().map(Objects)
}

/// The sections that get into memory, and their addresses: all that `strip` leaves. None if the file is cut short,
/// since the section headers come last.
fn loaded_contents(file: &[u8]) -> Option<Vec<(u64, &[u8])>> {
    let sections = elf::FileHeader64::<LE>::parse(file).ok()?.section_headers(LE, file).ok()?;
    let loaded = sections.iter().filter(|section| section.sh_flags(LE) & u64::from(elf::SHF_ALLOC) != 0);
    loaded.map(|section| Some((section.sh_addr(LE), section.data(LE, file).ok()?))).collect()
}
