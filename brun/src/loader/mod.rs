//! Linked files in memory: what the linker recorded about the running program, and the way to the next one.
#![allow(unsafe_code)]

mod file;
#[cfg(runtime_image)]
mod stub;

use core::ffi::CStr;

use abi::Program;
use abi::image::{BRUN_ADDRESS, GUEST_ADDRESS, Header, PROGRAM_ADDRESS};
use abi::program::LineEntry;
use rustix::fs::{StatVfsMountFlags, statvfs};

use crate::program::items;
use file::LinkedFile;
pub use file::Refusal;

/// What the linker recorded about the running program.
pub fn header() -> &'static Header {
    // SAFETY: the kernel or `replace_program` has mapped a linked file there.
    unsafe { &*((PROGRAM_ADDRESS + Header::OFFSET) as *const Header) }
}

pub fn program() -> &'static Program {
    // SAFETY: the linker gave the address of `$$MAIN`.
    unsafe { &*(header().main as usize as *const Program) }
}

/// The routines to call before the program's first statement.
pub fn start_hooks() -> impl Iterator<Item = extern "C" fn()> {
    // SAFETY: the linker gave the addresses of routines that have no arguments and no result.
    items(&header().start_hooks)
        .iter()
        .map(|&address| unsafe { core::mem::transmute::<usize, extern "C" fn()>(address as usize) })
}

/// The folder that counts as "beside the program", if it is not the one that holds the program's file.
pub fn home() -> Option<&'static [u8]> {
    Some(items(&header().home)).filter(|folder| !folder.is_empty())
}

/// Gives the program's parts of guest memory, which must be mapped, their first contents.
pub fn load_guest() {
    for area in items(&header().guest_areas) {
        let (start, bytes) = ((GUEST_ADDRESS + area.start as usize) as *mut u8, items(&area.bytes));
        // SAFETY: the linker keeps an area within guest memory, and its bytes within the area.
        unsafe {
            start.write_bytes(0, area.size as usize);
            start.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        }
    }
}

/// The target of a CHAIN, checked and ready to take the place of the running program.
pub struct Successor(LinkedFile);

impl Successor {
    /// Changes nothing, so the running program can go on after a refusal.
    pub fn open(path: &CStr) -> Result<Self, Refusal> {
        // Mapping would tell too late, when the running program is gone.
        if statvfs(path).is_ok_and(|mount| mount.f_flag.contains(StatVfsMountFlags::NOEXEC)) {
            return Err(Refusal::Forbidden);
        }
        let file = LinkedFile::open(path, Header::SHARED)?;
        if header().kind != Header::SHARED {
            return Err(Refusal::BadFormat);
        }
        Ok(Self(file))
    }

    /// Its description. The tables cannot be followed before it is in place.
    pub fn program(&self) -> Option<Program> {
        // SAFETY: the linker has put one at that address, and `open` has checked that the file is whole.
        unsafe { self.0.constant(self.0.header.main) }
    }

    /// Whether it can be started at a line.
    pub fn has_line(&self, program: &Program, line: u16) -> bool {
        let address = |index| program.lines.address + index * size_of::<LineEntry>() as u32;
        // SAFETY: an entry is made of integers.
        let line_at = |index| unsafe { self.0.constant::<LineEntry>(address(index)) }.map(|entry| entry.line);
        let (mut low, mut high) = (0, program.lines.length);
        while low < high {
            let middle = low + (high - low) / 2;
            (low, high) = if line_at(middle) < Some(line) { (middle + 1, high) } else { (low, middle) };
        }
        low < program.lines.length && line_at(low) == Some(line)
    }

    /// After a failure there is no program at all.
    ///
    /// # Safety
    /// Nothing may still point into the running program: no return address, and no result of this module.
    pub unsafe fn replace_program(self) -> Result<(), Refusal> {
        // SAFETY: the caller has let go of the program, and nothing else lies below BRUN.
        unsafe { rustix::mm::munmap(PROGRAM_ADDRESS as _, BRUN_ADDRESS - PROGRAM_ADDRESS) }
            .or(Err(Refusal::BadFormat))?;
        self.0.map()
    }
}
