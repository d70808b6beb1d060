//! Pages and programs that only claim to lie at their addresses, since no code uses them.

use std::cell::Cell;
use std::ops::Range;
use std::vec;
use std::vec::Vec;

use abi::image::{Header, PROGRAM_ADDRESS};
use zerocopy::{FromBytes, IntoBytes};

use super::{Fake, world};
use crate::Result;
use crate::loader::{self, Loader, Refusal};
use crate::memory::{self, Memory};

pub struct Pages {
    start: usize,
    bytes: Vec<u8>,
}

impl Memory for Fake {
    type Pages = Pages;

    fn pages(length: usize) -> Result<Pages> {
        std::thread_local! {
            static VACANT: Cell<usize> = const { Cell::new(0x2_0000_0000) };
        }
        Fake::pages_at(VACANT.replace(VACANT.get() + length + 1), length)
    }

    fn pages_at(start: usize, length: usize) -> Result<Pages> {
        Ok(Pages { start, bytes: vec![0; length] })
    }
}

impl memory::Pages for Pages {
    fn addresses(&self) -> Range<usize> {
        self.start..self.start + self.bytes.len()
    }

    fn bytes(&self, address: usize, length: usize) -> Option<&[u8]> {
        self.bytes.get(address.checked_sub(self.start)?..)?.get(..length)
    }

    fn bytes_mut(&mut self, address: usize, length: usize) -> Option<&mut [u8]> {
        self.bytes.get_mut(address.checked_sub(self.start)?..)?.get_mut(..length)
    }

    fn zero(&mut self, address: usize, length: usize) -> Option<()> {
        self.bytes_mut(address, length).map(|bytes| bytes.fill(0))
    }

    fn grow(&mut self, length: usize) -> Result {
        self.bytes.resize(length.max(self.bytes.len()), 0);
        Ok(())
    }

    fn renew(&mut self, length: usize) -> Result {
        self.bytes = vec![0; length];
        Ok(())
    }
}

/// The bytes of a linked file, in words so that its tables are aligned.
pub struct LoadedProgram(Vec<u64>);

impl LoadedProgram {
    pub fn new(bytes: &[u8]) -> LoadedProgram {
        let mut words = vec![0u64; bytes.len().div_ceil(size_of::<u64>())];
        words.as_mut_bytes()[..bytes.len()].copy_from_slice(bytes);
        LoadedProgram(words)
    }
}

pub struct LinkedFile {
    header: Header,
    program: LoadedProgram,
}

impl Loader for Fake {
    type LinkedFile = LinkedFile;
    type LoadedProgram = LoadedProgram;

    fn open_linked(path: &[u8]) -> core::result::Result<LinkedFile, Refusal> {
        let bytes = world(|world| world.file(path)).ok_or(Refusal::NotFound)?;
        let header = bytes.get(Header::OFFSET..).and_then(|rest| Header::read_from_prefix(rest).ok());
        match header.map(|(header, _)| header).filter(|header| header.magic == Header::MAGIC) {
            None => Err(Refusal::BadFormat),
            Some(header) if header.abi_hash != abi::HASH => Err(Refusal::OtherVersion),
            Some(header) => Ok(LinkedFile { header, program: LoadedProgram::new(&bytes) }),
        }
    }
}

impl loader::LinkedFile for LinkedFile {
    fn header(&self) -> &Header {
        &self.header
    }

    fn read(&self, address: usize, bytes: &mut [u8]) -> Option<()> {
        let rest = self.program.0.as_bytes().get(address.checked_sub(PROGRAM_ADDRESS)?..)?;
        rest.get(..bytes.len()).map(|found| bytes.copy_from_slice(found))
    }
}

impl loader::LoadedProgram for LoadedProgram {
    type LinkedFile = LinkedFile;

    fn bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn replace(&mut self, next: LinkedFile) -> core::result::Result<(), Refusal> {
        *self = next.program;
        Ok(())
    }
}
