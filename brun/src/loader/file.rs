//! Checks and maps a file that the linker made.
//!
//! The start-up stub is built from this too and runs before there is a runtime, so nothing here has state.

use core::ffi::CStr;
use core::mem::MaybeUninit;

use interface::image::{BRUN_ADDRESS, GUEST_ADDRESS, Header, PROGRAM_ADDRESS};
use rustix::fd::OwnedFd;
use rustix::fs::{Mode, OFlags, SeekFrom};
use rustix::io::{Errno, pread};
use rustix::mm::{MapFlags, ProtFlags, mmap, mmap_anonymous};

/// Why a file cannot be run. The greater one has more to tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Refusal {
    NotFound,
    /// It is not a file of the kind wanted, or is damaged or unreadable.
    BadFormat,
    /// The program needs routines that this BRUN lacks.
    WrongBrun,
}

impl From<Errno> for Refusal {
    fn from(error: Errno) -> Self {
        if matches!(error, Errno::NOENT | Errno::NOTDIR) { Self::NotFound } else { Self::BadFormat }
    }
}

/// An ELF program header.
#[repr(C)]
struct Segment {
    kind: u32,
    _flags: u32,
    offset: usize,
    address: usize,
    _physical_address: usize,
    file_size: usize,
    memory_size: usize,
    _alignment: usize,
}

impl Segment {
    const LOAD: u32 = 1;
    /// Where the ELF header keeps the offset of the program headers.
    const TABLE_POINTER: usize = 32;
}

pub struct LinkedFile {
    file: OwnedFd,
    pub header: Header,
    code: Segment,
    /// Of another kind than [`Segment::LOAD`] if the file has no writable data.
    data: Segment,
}

impl LinkedFile {
    /// Opens a file of the given [`Header::kind`], if it is whole and stays within its own range of addresses.
    pub fn open(path: &CStr, kind: u32) -> Result<Self, Refusal> {
        let file = rustix::fs::open(path, OFlags::CLOEXEC | OFlags::NONBLOCK, Mode::empty())?;
        // SAFETY: all three are made of integers.
        let (header, [code, data]): (Header, [Segment; 2]) =
            unsafe { (read(&file, Header::OFFSET)?, read(&file, read(&file, Segment::TABLE_POINTER)?)?) };
        let length = rustix::fs::seek(&file, SeekFrom::End(0))? as usize;
        let room = if kind == Header::BRUN { BRUN_ADDRESS..GUEST_ADDRESS } else { PROGRAM_ADDRESS..BRUN_ADDRESS };
        let fits = |segment: &Segment| {
            segment.offset.saturating_add(segment.file_size) <= length
                && segment.file_size <= segment.memory_size
                && segment.address >= room.start
                && segment.address.saturating_add(segment.memory_size) <= room.end
        };
        let is_sound = header.magic == Header::MAGIC
            && header.kind == kind
            && code.address == room.start
            && fits(&code)
            && (data.kind != Segment::LOAD || fits(&data));
        if is_sound { Ok(Self { file, header, code, data }) } else { Err(Refusal::BadFormat) }
    }

    /// Whether this BRUN has all the routines that a program needs.
    #[cfg(runtime_image)]
    pub fn serves(&self, program: &Header) -> bool {
        let table = (self.header.fingerprints.address as usize).wrapping_sub(BRUN_ADDRESS);
        // SAFETY: a fingerprint is an integer.
        let fingerprint = unsafe { read(&self.file, table.wrapping_add(program.slots as usize * size_of::<u32>())) };
        program.slots <= self.header.slots && fingerprint == Ok(program.fingerprint)
    }

    /// Maps the code from the file, to be shared among processes, and copies the data. Their addresses must be vacant.
    pub fn map(&self) -> Result<(), Refusal> {
        const PAGE: usize = 4096;
        let if_vacant = MapFlags::PRIVATE | MapFlags::FIXED_NOREPLACE;
        let (code, data) = (&self.code, &self.data);
        // SAFETY: the kernel refuses to replace a mapping.
        unsafe {
            mmap(code.address as _, code.file_size, ProtFlags::READ | ProtFlags::EXEC, if_vacant, &self.file, 0)
        }?;
        if data.kind != Segment::LOAD {
            return Ok(());
        }
        let lead = data.address % PAGE;
        let writable = ProtFlags::READ | ProtFlags::WRITE;
        // SAFETY: as above; and `open` has checked that the new room holds the bytes.
        unsafe {
            mmap_anonymous((data.address - lead) as _, lead + data.memory_size, writable, if_vacant)?;
            fill(&self.file, core::slice::from_raw_parts_mut(data.address as _, data.file_size), data.offset)
        }
    }
}

fn fill(file: &OwnedFd, room: &mut [MaybeUninit<u8>], offset: usize) -> Result<(), Refusal> {
    match pread(file, room, offset as u64) {
        Ok((_, [])) => Ok(()),
        _ => Err(Refusal::BadFormat),
    }
}

/// # Safety
/// `T` is made of integers.
unsafe fn read<T>(file: &OwnedFd, offset: usize) -> Result<T, Refusal> {
    let mut value = MaybeUninit::<T>::uninit();
    // SAFETY: the slice is the value's own bytes, and a successful read fills them all.
    unsafe {
        fill(file, core::slice::from_raw_parts_mut(value.as_mut_ptr().cast(), size_of::<T>()), offset)?;
        Ok(value.assume_init())
    }
}
