//! Checks and maps a file that the linker made.
//!
//! The start-up stub is built from this too and runs before there is a runtime, so nothing here has state or can panic.

use core::ffi::CStr;
use core::mem::MaybeUninit;

use interface::image::{BRUN_ADDRESS, GUEST_ADDRESS, Header, PROGRAM_ADDRESS};

const OPEN: usize = 2;
const CLOSE: usize = 3;
const LSEEK: usize = 8;
const MMAP: usize = 9;
pub const MUNMAP: usize = 11;
const PREAD: usize = 17;
pub const EXECVE: usize = 59;

/// Returns the result, or minus the number of the error.
///
/// # Safety
/// Whatever that system call demands.
#[inline(always)]
pub unsafe fn syscall<const COUNT: usize>(number: usize, arguments: [usize; COUNT]) -> isize {
    let argument = |index: usize| arguments.get(index).copied().unwrap_or(0);
    let result;
    // SAFETY: the kernel changes no register but these three.
    unsafe {
        core::arch::asm!(
            "syscall",
            inlateout("rax") number => result, lateout("rcx") _, lateout("r11") _,
            in("rdi") argument(0), in("rsi") argument(1), in("rdx") argument(2),
            in("r10") argument(3), in("r8") argument(4), in("r9") argument(5),
            options(nostack),
        );
    }
    result
}

/// Why a file cannot be run. The greater one has more to tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Refusal {
    NotFound,
    /// It is not a file of the kind wanted, or is damaged or unreadable.
    BadFormat,
    /// The program needs routines that this BRUN lacks.
    WrongBrun,
}

impl Refusal {
    pub(super) fn of(failure: isize) -> Self {
        const NO_ENTRY: isize = -2;
        const NO_FOLDER: isize = -20;
        if matches!(failure, NO_ENTRY | NO_FOLDER) { Self::NotFound } else { Self::BadFormat }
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

struct Descriptor(usize);

impl Descriptor {
    /// # Safety
    /// There is room for `length` bytes at `address`, and any bytes are valid there.
    unsafe fn read_into(&self, address: usize, length: usize, offset: usize) -> Result<(), Refusal> {
        // SAFETY: passed on to the caller.
        let count = unsafe { syscall(PREAD, [self.0, address, length, offset]) };
        if count == length as isize { Ok(()) } else { Err(Refusal::BadFormat) }
    }

    /// # Safety
    /// `T` is made of integers.
    unsafe fn read<T>(&self, offset: usize) -> Result<T, Refusal> {
        let mut value = MaybeUninit::<T>::uninit();
        // SAFETY: a successful read fills the whole value.
        unsafe { self.read_into(value.as_mut_ptr() as usize, size_of::<T>(), offset).map(|()| value.assume_init()) }
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        // SAFETY: the descriptor is ours.
        unsafe { syscall(CLOSE, [self.0]) };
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
    /// Opens a file of the given [`Header::kind`], if it is whole and stays within its own range of addresses.
    pub fn open(path: &CStr, kind: u32) -> Result<Self, Refusal> {
        const CLOSE_ON_EXEC_AND_NEVER_BLOCK: usize = 0x8_0800;
        const FROM_END: usize = 2;
        // SAFETY: the path ends in a zero byte.
        let opened = unsafe { syscall(OPEN, [path.as_ptr() as usize, CLOSE_ON_EXEC_AND_NEVER_BLOCK]) };
        let descriptor = Descriptor(usize::try_from(opened).map_err(|_| Refusal::of(opened))?);
        // SAFETY: all three are made of integers, and seeking touches no memory.
        let (header, [code, data], length) = unsafe {
            let header: Header = descriptor.read(Header::OFFSET)?;
            let segments: [Segment; 2] = descriptor.read(descriptor.read(Segment::TABLE_POINTER)?)?;
            (header, segments, syscall(LSEEK, [descriptor.0, 0, FROM_END]).max(0) as usize)
        };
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
        if is_sound { Ok(Self { descriptor, header, code, data }) } else { Err(Refusal::BadFormat) }
    }

    /// Whether this BRUN has all the routines that a program needs.
    #[cfg(runtime_image)]
    pub fn serves(&self, program: &Header) -> bool {
        let table = (self.header.fingerprints.address as usize).wrapping_sub(BRUN_ADDRESS);
        // SAFETY: a fingerprint is an integer.
        let fingerprint =
            unsafe { self.descriptor.read(table.wrapping_add(program.slots as usize * size_of::<u32>())) };
        program.slots <= self.header.slots && fingerprint == Ok(program.fingerprint)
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
            let mapped = unsafe { syscall(MMAP, [address, length, protection, flags, self.descriptor.0, 0]) };
            if mapped == address as isize { Ok(()) } else { Err(Refusal::BadFormat) }
        };
        let (code, data) = (&self.code, &self.data);
        map(code.address, code.file_size, READ_AND_EXECUTE, PRIVATE_IF_VACANT)?;
        if data.kind != Segment::LOAD {
            return Ok(());
        }
        let lead = data.address % PAGE;
        map(data.address - lead, lead + data.memory_size, READ_AND_WRITE, PRIVATE_IF_VACANT | ANONYMOUS)?;
        // SAFETY: that room was just made.
        unsafe { self.descriptor.read_into(data.address, data.file_size, data.offset) }
    }
}
