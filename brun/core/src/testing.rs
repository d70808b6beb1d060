//! Runs on the fake platform, for the tests of this crate and of the machines. A test plays the part of generated code.

use alloc::vec;
use alloc::vec::Vec;

use abi::image::{GUEST_LINKED, Header, PROGRAM_ADDRESS};
use abi::program::Table;
use abi::{Dialect, Frame, Program};
use platform::LoadedProgram;
use zerocopy::{FromZeros, Immutable, IntoBytes, TryFromBytes};

use crate::program::Image;
use crate::run::{Parts, Run};

/// The bytes that a program has for its variables, from [`Frame::SIZE`] on.
const VARIABLES_SIZE: u32 = 4096;

/// A linked program that has tables, but no code.
pub struct Linked {
    pub header: Header,
    pub description: Program,
    bytes: Vec<u8>,
}

impl Linked {
    pub fn new(dialect: Dialect) -> Linked {
        let blank = Program::try_read_from_bytes(&[0; size_of::<Program>()]).expect("each enum begins with 0");
        let gosub_stack = Frame::SIZE as u32 + VARIABLES_SIZE;
        let arithmetic = dialect.arithmetic();
        let header = Header {
            magic: Header::MAGIC,
            abi_hash: abi::HASH.into(),
            kind: Header::SHARED,
            guest_free: GUEST_LINKED.start as u32,
            guest_limit: GUEST_LINKED.end as u32,
            ..Header::new_zeroed()
        };
        let description = Program { dialect, arithmetic, gosub_stack, frame_size: 2 * gosub_stack, ..blank };
        Linked { header, description, bytes: vec![0; Header::OFFSET + size_of::<Header>()] }
    }

    pub fn table<T: IntoBytes + Immutable>(&mut self, items: &[T]) -> Table<T> {
        self.bytes.resize(self.bytes.len().next_multiple_of(size_of::<u64>()), 0);
        let table = Table::new((PROGRAM_ADDRESS + self.bytes.len()) as u32, items.len() as u32);
        self.bytes.extend(items.as_bytes());
        table
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.header.main = self.table(&[self.description]).address;
        self.bytes[Header::OFFSET..][..size_of::<Header>()].copy_from_slice(self.header.as_bytes());
        self.bytes
    }

    pub fn start(self) -> Run {
        let image = Image::new(LoadedProgram::new(&self.into_bytes())).expect("the program is whole");
        Run::new(image, 0, |_| {}).expect("the fake has memory enough")
    }
}

impl Run {
    /// The first argument of a routine.
    pub fn parts<'a, P: Parts<'a>>(&'a mut self) -> P {
        P::of(self)
    }
}
