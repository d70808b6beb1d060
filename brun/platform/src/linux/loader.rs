//! Checks and maps a file that the linker made.
//!
//! The start-up stub is built from this too and runs before there is a runtime, so nothing here has state. Nor does
//! the stub's part use rustix, whose assertions would add a kilobyte to every program.

#![allow(unsafe_code)]

use alloc::ffi::CString;
use core::ffi::CStr;
use core::{mem, ptr, slice};

use abi::image::{BRUN_ADDRESS, GUEST_ADDRESS, Header, PROGRAM_ADDRESS};
use linux_raw_sys::elf::{Elf_Ehdr, Elf_Phdr, PT_LOAD};
use linux_raw_sys::errno::{EACCES, ENODEV, ENOENT, ENOTDIR, EPERM};
use linux_raw_sys::general::{
    __NR_close, __NR_lseek, __NR_mmap, __NR_open, __NR_pread64, MAP_ANONYMOUS, MAP_FIXED_NOREPLACE, MAP_PRIVATE,
    O_CLOEXEC, O_NONBLOCK, PROT_EXEC, PROT_READ, PROT_WRITE, SEEK_END,
};
use rustix::fs::{StatVfsMountFlags, statvfs};

use super::Linux;
use super::kernel::system_call;
use super::pages::PAGE;
use crate::loader::{self, Loader, Refusal};

/// How a linked file begins.
#[repr(C)]
pub struct Start {
    _elf_header: Elf_Ehdr,
    /// The code, and the writable data if its kind is `PT_LOAD`.
    segments: [Elf_Phdr; 3],
    pub header: Header,
}

const _: () = assert!(mem::offset_of!(Start, header) == Header::OFFSET);

struct Descriptor(usize);

impl Descriptor {
    fn read(&self, bytes: &mut [u8], offset: usize) -> Result<(), Refusal> {
        // SAFETY: the kernel writes only to the slice.
        let count = unsafe { system_call(__NR_pread64, [self.0, bytes.as_mut_ptr() as usize, bytes.len(), offset]) };
        if count == bytes.len() as isize { Ok(()) } else { Err(Refusal::BadFormat) }
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        // SAFETY: the descriptor is ours.
        unsafe { system_call(__NR_close, [self.0]) };
    }
}

pub struct LinkedFile {
    descriptor: Descriptor,
    pub(super) start: Start,
}

impl LinkedFile {
    /// Opens a file of the given [`Header::kind`], if it is whole, has our ABI and keeps to its own addresses.
    // Inlined, the stub's copy keeps only the fields that it uses.
    #[inline(always)]
    pub(super) fn open(path: &CStr, kind: u32) -> Result<Self, Refusal> {
        // SAFETY: the path ends in a zero byte.
        let opened = unsafe { system_call(__NR_open, [path.as_ptr() as usize, (O_CLOEXEC | O_NONBLOCK) as usize]) };
        let is_missing = matches!(-opened as u32, ENOENT | ENOTDIR);
        let refusal = if is_missing { Refusal::NotFound } else { Refusal::BadFormat };
        let descriptor = Descriptor(usize::try_from(opened).or(Err(refusal))?);
        // SAFETY: a `Start` is made of integers, and seeking touches no memory.
        let (start, length) = unsafe {
            let mut start: Start = mem::zeroed();
            descriptor.read(slice::from_raw_parts_mut((&raw mut start).cast(), size_of::<Start>()), 0)?;
            (start, system_call(__NR_lseek, [descriptor.0, 0, SEEK_END as usize]).max(0) as usize)
        };
        let Start { segments: [code, data, _], header, .. } = &start;
        if header.magic != Header::MAGIC {
            return Err(Refusal::BadFormat);
        } else if header.abi_hash != abi::HASH {
            return Err(Refusal::OtherVersion);
        }
        let room = if kind == Header::BRUN { BRUN_ADDRESS..GUEST_ADDRESS } else { PROGRAM_ADDRESS..BRUN_ADDRESS };
        let fits = |segment: &Elf_Phdr| {
            // `strip` may put a segment that has no bytes in the file beyond its end.
            segment.p_filesz <= length.saturating_sub(segment.p_offset)
                && segment.p_filesz <= segment.p_memsz
                && segment.p_vaddr >= room.start
                && segment.p_vaddr.saturating_add(segment.p_memsz) <= room.end
        };
        let is_sound =
            header.kind == kind && code.p_vaddr == room.start && fits(code) && (data.p_type != PT_LOAD || fits(data));
        if is_sound { Ok(Self { descriptor, start }) } else { Err(Refusal::BadFormat) }
    }

    /// Maps the code from the file, to be shared among processes, and copies the data. Their addresses must be vacant.
    pub(super) fn map(&self) -> Result<(), Refusal> {
        let map = |address: usize, length: usize, protection: u32, flags: u32| {
            let (protection, flags) = (protection as usize, (flags | MAP_PRIVATE | MAP_FIXED_NOREPLACE) as usize);
            // SAFETY: the kernel refuses to replace a mapping.
            match unsafe { system_call(__NR_mmap, [address, length, protection, flags, self.descriptor.0, 0]) } {
                mapped if mapped == address as isize => Ok(()),
                // The file has been checked, so the fault is not its own.
                failure if matches!(-failure as u32, EPERM | EACCES | ENODEV) => Err(Refusal::Forbidden),
                _ => Err(Refusal::NoMemory),
            }
        };
        let [code, data, _] = &self.start.segments;
        map(code.p_vaddr, code.p_filesz, PROT_READ | PROT_EXEC, 0)?;
        if data.p_type != PT_LOAD {
            return Ok(());
        }
        let lead = data.p_vaddr % PAGE;
        map(data.p_vaddr - lead, lead + data.p_memsz, PROT_READ | PROT_WRITE, MAP_ANONYMOUS)?;
        // SAFETY: that room was just made.
        let room = unsafe { slice::from_raw_parts_mut(ptr::with_exposed_provenance_mut(data.p_vaddr), data.p_filesz) };
        self.descriptor.read(room, data.p_offset)
    }
}

impl loader::LinkedFile for LinkedFile {
    fn header(&self) -> &Header {
        &self.start.header
    }

    fn read(&self, address: usize, bytes: &mut [u8]) -> Option<()> {
        self.descriptor.read(bytes, address.checked_sub(PROGRAM_ADDRESS)?).ok()
    }
}

impl Loader for Linux {
    type LinkedFile = LinkedFile;
    type LoadedProgram = LoadedProgram;

    fn open_linked(path: &[u8]) -> Result<LinkedFile, Refusal> {
        // Mapping would tell too late, when the running program is gone.
        if statvfs(path).is_ok_and(|mount| mount.f_flag.contains(StatVfsMountFlags::NOEXEC)) {
            return Err(Refusal::Forbidden);
        }
        LinkedFile::open(&CString::new(path).or(Err(Refusal::NotFound))?, Header::SHARED)
    }
}

pub struct LoadedProgram {
    /// Of the first segment.
    length: usize,
    /// The runtime is a part of it, so it cannot be replaced.
    stands_alone: bool,
}

#[cfg(runtime_image)]
impl Start {
    /// # Safety
    /// The kernel must have started a linked program, which must not be replaced while the result is in use.
    pub unsafe fn of_running_program<'a>() -> &'a Start {
        // SAFETY: the first segment starts with the file.
        unsafe { &*ptr::with_exposed_provenance(PROGRAM_ADDRESS) }
    }
}

#[cfg(runtime_image)]
impl LoadedProgram {
    /// # Safety
    /// The kernel must have started a linked program, and this must be called only once.
    pub(super) unsafe fn claim() -> LoadedProgram {
        // SAFETY: the caller's promise.
        let start = unsafe { Start::of_running_program() };
        LoadedProgram { length: start.segments[0].p_filesz, stands_alone: start.header.kind != Header::SHARED }
    }
}

impl loader::LoadedProgram for LoadedProgram {
    type LinkedFile = LinkedFile;

    #[inline]
    fn bytes(&self) -> &[u8] {
        // SAFETY: that much is mapped and cannot be written, until `replace` takes it away.
        unsafe { slice::from_raw_parts(ptr::with_exposed_provenance(PROGRAM_ADDRESS), self.length) }
    }

    fn replace(&mut self, next: LinkedFile) -> Result<(), Refusal> {
        if self.stands_alone {
            return Err(Refusal::BadFormat);
        }
        self.length = 0;
        // SAFETY: this value owns all that lies below BRUN, and nothing of that is on loan. Whoever has called the
        // program's code has promised not to return to it after a replacement.
        unsafe { rustix::mm::munmap(PROGRAM_ADDRESS as _, BRUN_ADDRESS - PROGRAM_ADDRESS) }
            .or(Err(Refusal::BadFormat))?;
        next.map()?;
        self.length = next.start.segments[0].p_filesz;
        Ok(())
    }
}
