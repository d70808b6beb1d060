//! Writes the [`Header`] that tells the runtime about a linked file, and the tables that follow it.

use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use abi::image::{self, Header};
use abi::program::Table;
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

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
    /// The targets of CALL that lie in guest memory, by their names in the BASIC object.
    pub routines: Vec<(String, u16)>,
    pub areas: Vec<GuestArea>,
    pub free: Range<usize>,
}

#[derive(Debug)]
pub struct GuestArea {
    pub start: u16,
    pub bytes: Vec<u8>,
}

/// A program's header and its tables. Their length does not depend on the addresses in `main` and `start_hooks`.
pub(crate) fn of_program(
    kind: u32,
    main: u32,
    start_hooks: &[u32],
    guest: &Guest,
    surroundings: &Surroundings,
) -> Vec<u8> {
    let mut tables = Tables::default();
    let companions = Vec::from_iter(surroundings.companions.iter().map(|companion| image::Companion {
        name: tables.add(companion.name.as_bytes()),
        path: tables.add_path(&companion.path),
    }));
    let areas = Vec::from_iter(guest.areas.iter().map(|GuestArea { start, bytes }| {
        let length_before_zeros = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        let first_bytes = tables.add(&bytes[..length_before_zeros]);
        image::GuestArea { start: u32::from(*start), size: bytes.len() as u32, bytes: first_bytes }
    }));
    let header = Header {
        brun_path: tables.add_path(&surroundings.brun),
        home: tables.add_path(&surroundings.home),
        companions: tables.add(&companions),
        start_hooks: tables.add(start_hooks),
        guest_areas: tables.add(&areas),
        guest_free: guest.free.start as u32,
        guest_limit: guest.free.end as u32,
        is_sandboxed: surroundings.is_sandboxed.into(),
        ..without_tables(kind, main)
    };
    [header.as_bytes(), &tables.0].concat()
}

pub(crate) fn without_tables(kind: u32, main: u32) -> Header {
    Header { magic: Header::MAGIC, abi_hash: abi::HASH.into(), kind, main, ..Header::new_zeroed() }
}

/// The header of a linked file, if it was made for this ABI.
pub(crate) fn read(file: &[u8]) -> Option<Header> {
    let (header, _) = Header::read_from_prefix(file.get(Header::OFFSET..)?).ok()?;
    (header.magic == Header::MAGIC && header.abi_hash == abi::HASH).then_some(header)
}

/// The bytes that follow a program's header.
#[derive(Default)]
struct Tables(Vec<u8>);

impl Tables {
    const ADDRESS: usize = image::PROGRAM_ADDRESS + Header::OFFSET + size_of::<Header>();

    fn add<Item: IntoBytes + Immutable>(&mut self, items: &[Item]) -> Table<Item> {
        let address = (Self::ADDRESS + self.0.len()).next_multiple_of(align_of::<Item>());
        self.0.resize(address - Self::ADDRESS, 0);
        self.0.extend(items.as_bytes());
        Table::new(address as u32, items.len() as u32)
    }

    /// A zero byte follows, so that the runtime can hand the path to the system as it is.
    fn add_path(&mut self, path: &Path) -> Table<u8> {
        let table = self.add(path.as_os_str().as_bytes());
        self.0.push(0);
        table
    }
}
