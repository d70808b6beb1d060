//! Checks and maps a file that the linker made.
//!
//! The start-up stub is built from this too and runs before there is a runtime, so nothing here has state. Nor does it
//! use rustix, whose assertions would add a kilobyte to every program.

use core::ffi::CStr;
use core::{mem, ptr, slice};

use abi::image::{BRUN_ADDRESS, GUEST_ADDRESS, Header, PROGRAM_ADDRESS};

use crate::sys::system_call;

const OPEN: usize = 2;
const CLOSE: usize = 3;
const LSEEK: usize = 8;
const MMAP: usize = 9;
const PREAD: usize = 17;

/// Why a file cannot be run. The greater one has more to tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Refusal {
    NotFound,
    /// It is not a file of the kind wanted, or is damaged or unreadable.
    BadFormat,
    /// It was made for another [`abi::HASH`].
    Outdated,
    #[expect(dead_code, reason = "`chain::refuse` names it")]
    WrongBrun,
    /// The system lets no code run from where it lies.
    Forbidden,
    NoMemory,
}

impl Refusal {
    fn of_opening(failure: isize) -> Self {
        const NO_ENTRY: isize = -2;
        const NO_FOLDER: isize = -20;
        if matches!(failure, NO_ENTRY | NO_FOLDER) { Self::NotFound } else { Self::BadFormat }
    }

    /// The file has been checked by then, so the fault is not its own.
    fn of_mapping(failure: isize) -> Self {
        const NOT_PERMITTED: isize = -1;
        const NO_ACCESS: isize = -13;
        const CANNOT_MAP: isize = -19;
        if matches!(failure, NOT_PERMITTED | NO_ACCESS | CANNOT_MAP) { Self::Forbidden } else { Self::NoMemory }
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
}

/// The start of the file.
#[repr(C)]
struct Start {
    _elf_header: [u64; 8],
    segments: [Segment; 3],
    header: Header,
}

const _: () = assert!(mem::offset_of!(Start, header) == Header::OFFSET);

struct Descriptor(usize);

impl Descriptor {
    /// Fills `room` from that offset in the file.
    ///
    /// # Safety
    /// `T` is made of integers.
    unsafe fn read<T: ?Sized>(&self, room: &mut T, offset: usize) -> Result<(), Refusal> {
        let length = size_of_val(room);
        // SAFETY: passed on to the caller.
        let count = unsafe { system_call(PREAD, [self.0, ptr::from_mut(room).expose_provenance(), length, offset]) };
        if count == length as isize { Ok(()) } else { Err(Refusal::BadFormat) }
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        // SAFETY: the descriptor is ours.
        unsafe { system_call(CLOSE, [self.0]) };
    }
}

pub struct LinkedFile {
    descriptor: Descriptor,
    pub header: Header,
    code: Segment,
    /// Of another kind than [`Segment::LOAD`] if the file has no writable data.
    data: Segment,
}

impl LinkedFile {
    /// Opens a file of the given [`Header::kind`], if it is whole, has our ABI and keeps to its own addresses.
    // Inlined, the stub's copy keeps only the fields that it uses.
    #[inline(always)]
    pub fn open(path: &CStr, kind: u32) -> Result<Self, Refusal> {
        const CLOSE_ON_EXEC_AND_NEVER_BLOCK: usize = 0x8_0800;
        const FROM_END: usize = 2;
        // SAFETY: the path ends in a zero byte.
        let opened = unsafe { system_call(OPEN, [path.as_ptr() as usize, CLOSE_ON_EXEC_AND_NEVER_BLOCK]) };
        let descriptor = Descriptor(usize::try_from(opened).map_err(|_| Refusal::of_opening(opened))?);
        // SAFETY: it is made of integers, and seeking touches no memory.
        let (start, length) = unsafe {
            let mut start: Start = mem::zeroed();
            descriptor.read(&mut start, 0)?;
            (start, system_call(LSEEK, [descriptor.0, 0, FROM_END]).max(0) as usize)
        };
        let Start { segments: [code, data, _], header, .. } = start;
        if header.magic != Header::MAGIC {
            return Err(Refusal::BadFormat);
        } else if header.abi_hash != abi::HASH {
            return Err(Refusal::Outdated);
        }
        let room = if kind == Header::BRUN { BRUN_ADDRESS..GUEST_ADDRESS } else { PROGRAM_ADDRESS..BRUN_ADDRESS };
        let fits = |segment: &Segment| {
            // `strip` may put a segment that has no bytes in the file beyond its end.
            segment.file_size <= length.saturating_sub(segment.offset)
                && segment.file_size <= segment.memory_size
                && segment.address >= room.start
                && segment.address.saturating_add(segment.memory_size) <= room.end
        };
        let is_sound = header.kind == kind
            && code.address == room.start
            && fits(&code)
            && (data.kind != Segment::LOAD || fits(&data));
        if is_sound { Ok(Self { descriptor, header, code, data }) } else { Err(Refusal::BadFormat) }
    }

    /// What a program's first segment will have at an address.
    ///
    /// # Safety
    /// Those bytes must be a valid `T`.
    pub unsafe fn constant<T>(&self, address: u32) -> Option<T> {
        let mut value = mem::MaybeUninit::<T>::zeroed();
        // SAFETY: any bytes may lie in the room, and the caller vouches for these.
        unsafe {
            self.descriptor.read(&mut value, (address as usize).checked_sub(PROGRAM_ADDRESS)?).ok()?;
            Some(value.assume_init())
        }
    }

    /// Maps the code from the file, to be shared among processes, and copies the data. Their addresses must be vacant.
    pub fn map(&self) -> Result<(), Refusal> {
        const PAGE: usize = 4096;
        const READ_AND_EXECUTE: usize = 0b101;
        const READ_AND_WRITE: usize = 0b011;
        const PRIVATE_IF_VACANT: usize = 0x10_0002;
        const ANONYMOUS: usize = 0x20;
        let map = |address: usize, length: usize, protection: usize, flags: usize| {
            // SAFETY: the kernel refuses to replace a mapping.
            let mapped = unsafe { system_call(MMAP, [address, length, protection, flags, self.descriptor.0, 0]) };
            if mapped == address as isize { Ok(()) } else { Err(Refusal::of_mapping(mapped)) }
        };
        let (code, data) = (&self.code, &self.data);
        map(code.address, code.file_size, READ_AND_EXECUTE, PRIVATE_IF_VACANT)?;
        if data.kind != Segment::LOAD {
            return Ok(());
        }
        let lead = data.address % PAGE;
        map(data.address - lead, lead + data.memory_size, READ_AND_WRITE, PRIVATE_IF_VACANT | ANONYMOUS)?;
        // SAFETY: that room was just made.
        unsafe { self.descriptor.read(slice::from_raw_parts_mut(data.address as *mut u8, data.file_size), data.offset) }
    }
}
