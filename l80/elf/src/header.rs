//! Encodes the [`Header`] that tells the runtime about a linked file, and the tables that follow it.

use std::mem::offset_of;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use abi::Routine;
use abi::image::{self, Header};

/// What a program is told about the files around it.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    /// Where to look for BRUN first: the path of the file, or a drive such as `B:`.
    pub brun: PathBuf,
    /// The folder that counts as "beside the program", if not the one that holds its file.
    pub home: PathBuf,
    pub companions: Vec<Companion>,
    /// The program must keep to the current folder, and may have no native routines.
    pub is_sandboxed: bool,
}

/// A target of CHAIN or RUN that is not to be sought by its name.
#[derive(Clone, Debug)]
pub struct Companion {
    /// The file name that it would have, such as `MENU.COM`.
    pub name: String,
    pub path: PathBuf,
}

/// The program's share of guest memory.
#[derive(Debug, Default)]
pub struct Guest {
    /// The address of each of the BASIC object's [`guest_sections`](crate::Object::guest_sections).
    pub sections: Vec<u16>,
    /// The targets of CALL that 8080 modules define, by their names in the BASIC object.
    pub routines: Vec<(String, u16)>,
    pub areas: Vec<GuestArea>,
    pub free: Range<usize>,
    pub has_ncrgraf: bool,
}

#[derive(Debug)]
pub struct GuestArea {
    pub start: u16,
    pub bytes: Vec<u8>,
}

/// The linker's version, as [`Header::version`] has it.
pub(crate) fn version() -> u32 {
    let parts = [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")];
    parts.iter().fold(0, |version, part| version << 8 | part.parse().unwrap_or(0))
}

/// The [`Header::fingerprint`] for each length of the jump table, from zero up. The hash is FNV-1a.
pub(crate) fn fingerprints() -> impl Iterator<Item = u32> {
    const SEED: u32 = 0x811C_9DC5;
    const PRIME: u32 = 0x0100_0193;
    let rest = Routine::ALL.iter().scan(SEED, |hash, routine| {
        let signature = routine.signature();
        let kinds = signature.parameters.iter().chain(&signature.result).map(|&kind| kind as u8);
        *hash = signature
            .symbol
            .bytes()
            .chain(kinds)
            .fold(*hash, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(PRIME));
        Some(*hash)
    });
    std::iter::once(SEED).chain(rest)
}

/// A header under construction. Fields are named by their offsets, from `offset_of!`.
#[derive(Clone)]
pub(crate) struct Encoder {
    address: usize,
    pub bytes: Vec<u8>,
}

impl Encoder {
    /// For a file that is mapped at `base` and needs, or has, this many slots.
    pub fn new(base: usize, kind: u32, slots: usize) -> Self {
        let mut header = Self { address: base + Header::OFFSET, bytes: Header::MAGIC.to_vec() };
        header.bytes.resize(size_of::<Header>(), 0);
        header.set(offset_of!(Header, size), size_of::<Header>());
        header.set(offset_of!(Header, kind), kind as usize);
        header.set(offset_of!(Header, version), version() as usize);
        header.set(offset_of!(Header, slots), slots);
        header.set(offset_of!(Header, fingerprint), fingerprints().nth(slots).unwrap_or(0) as usize);
        header
    }

    pub fn set(&mut self, field: usize, value: usize) {
        self.bytes[field..][..size_of::<u32>()].copy_from_slice(&(value as u32).to_le_bytes());
    }

    /// Makes room for the zeroed items of a table, and returns the offset of each.
    pub fn table<Item>(&mut self, field: usize, length: usize) -> impl Iterator<Item = usize> + use<Item> {
        let start = self.bytes.len().next_multiple_of(align_of::<Item>());
        self.bytes.resize(start + length * size_of::<Item>(), 0);
        self.set(field, self.address + start);
        self.set(field + size_of::<u32>(), length);
        (start..self.bytes.len()).step_by(size_of::<Item>())
    }

    pub fn describe_surroundings(&mut self, surroundings: &Surroundings) {
        self.set(offset_of!(Header, is_sandboxed), surroundings.is_sandboxed.into());
        self.path(offset_of!(Header, brun_path), &surroundings.brun);
        self.path(offset_of!(Header, home), &surroundings.home);
        let items = self.table::<image::Companion>(offset_of!(Header, companions), surroundings.companions.len());
        for (item, companion) in items.zip(&surroundings.companions) {
            self.text(item + offset_of!(image::Companion, name), companion.name.as_bytes());
            self.path(item + offset_of!(image::Companion, path), &companion.path);
        }
    }

    pub fn describe_guest(&mut self, guest: &Guest) {
        self.set(offset_of!(Header, guest_free), guest.free.start);
        self.set(offset_of!(Header, guest_limit), guest.free.end);
        let items = self.table::<image::GuestArea>(offset_of!(Header, guest_areas), guest.areas.len());
        for (item, area) in items.zip(&guest.areas) {
            self.set(item + offset_of!(image::GuestArea, start), area.start.into());
            self.set(item + offset_of!(image::GuestArea, size), area.bytes.len());
            let length = area.bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
            self.text(item + offset_of!(image::GuestArea, bytes), &area.bytes[..length]);
        }
    }

    fn text(&mut self, field: usize, text: &[u8]) {
        for (item, &byte) in self.table::<u8>(field, text.len()).zip(text) {
            self.bytes[item] = byte;
        }
    }

    fn path(&mut self, field: usize, path: &Path) {
        self.text(field, path.as_os_str().as_bytes());
        self.bytes.push(0);
    }
}

/// Whether the file was linked in a layout that no longer serves.
pub fn is_outdated(file: &[u8]) -> bool {
    file.get(Header::OUTDATED_OFFSET..).is_some_and(|header| header.starts_with(&Header::MAGIC))
}

/// A field of the header in a linked file.
pub(crate) fn read(file: &[u8], field: usize) -> Option<u32> {
    let header = file.get(Header::OFFSET..).filter(|header| header.starts_with(&Header::MAGIC))?;
    Some(u32::from_le_bytes(*header.get(field..)?.first_chunk()?))
}
