//! The start-up stub, which the linker copies into every program that needs BRUN.
//!
//! It looks where BCLOAD said, then beside the program, then in the current folder, and takes the first BRUN that has
//! the program's ABI. It must stay small, and may touch none of the runtime's state.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char};

use abi::image::{BRUN_FILE, Header};
use rustix::fs::{CWD, readlinkat_raw};

use super::invocation::{Strings, environment_at};
use super::io::STDERR;
use super::kernel::exit;
use super::loader::{LinkedFile, Start};
use super::start::check_processor;
use crate::loader::Refusal;

type PathBuffer = [u8; 4096];
type BrunStart = unsafe extern "C" fn(stack: *const usize) -> !;

#[unsafe(no_mangle)]
#[unsafe(naked)]
extern "C" fn brun_stub() -> ! {
    core::arch::naked_asm!("call {}", "xor ebp, ebp", "mov rdi, rsp", "call {}", sym check_processor, sym find_and_enter)
}

#[cold]
unsafe extern "C" fn find_and_enter(stack: *const usize) -> ! {
    let places: [fn(Strings, &mut PathBuffer) -> Option<&CStr>; 3] = [recorded, beside_program, current_folder];
    let mut buffer = [0; _];
    let mut nearest = Refusal::NotFound;
    for place in places {
        // SAFETY: `brun_stub` passes the stack as the kernel left it.
        match place(unsafe { environment_at(stack) }, &mut buffer).ok_or(Refusal::NotFound).and_then(load) {
            // SAFETY: as above.
            Ok(start) => unsafe { start(stack) },
            Err(refusal) => nearest = nearest.max(refusal),
        }
    }
    const LINK_AGAIN: &str = ", or link the program again with l80\n";
    let message = match nearest {
        Refusal::NotFound => ["not found: copy it to this program's folder", LINK_AGAIN],
        Refusal::BadFormat => ["is damaged, unreadable, or not from this version: replace it", LINK_AGAIN],
        Refusal::OtherVersion => ["is from another version of bascom than this program", ": rebuild the program\n"],
        Refusal::Forbidden => ["lies where no code may run (a noexec mount)", ": copy it to this program's folder\n"],
        Refusal::NoMemory => ["cannot be loaded", ": out of memory\n"],
    };
    for text in ["BRUN.COM ", message[0], message[1]] {
        _ = rustix::io::write(STDERR, text.as_bytes());
    }
    exit(1)
}

#[cold]
fn load(path: &CStr) -> Result<BrunStart, Refusal> {
    let brun = LinkedFile::open(path, Header::BRUN)?;
    brun.map()?;
    // SAFETY: in BRUN, `main` is the address of `brun_start`, which is now mapped.
    Ok(unsafe { core::mem::transmute::<usize, BrunStart>(brun.start.header.main as usize) })
}

/// The path that the linker recorded, or a drive such as `B:`, which the environment maps to a folder.
fn recorded(mut environment: Strings, buffer: &mut PathBuffer) -> Option<&CStr> {
    // SAFETY: the stub is a part of the running program, and the linker has put a zero byte after the path.
    let path = unsafe {
        let table = Some(Start::of_running_program().header.brun_path).filter(|table| table.length > 0)?;
        CStr::from_ptr(core::ptr::with_exposed_provenance::<c_char>(table.address as usize))
    };
    let &[drive, b':'] = path.to_bytes() else { return Some(path) };
    let value = |entry: &'static [u8]| entry.strip_prefix(b"BASCOM_DRIVE_")?.strip_prefix(&[drive, b'=']);
    let folder = environment.find_map(value).filter(|folder| !folder.is_empty())?;
    buffer.get_mut(..folder.len())?.copy_from_slice(folder);
    in_folder(buffer, folder.len())
}

fn beside_program(_: Strings, buffer: &mut PathBuffer) -> Option<&CStr> {
    let length = readlinkat_raw(CWD, c"/proc/self/exe", &mut *buffer).ok()?;
    let folder_length = buffer.get(..length)?.iter().rposition(|&byte| byte == b'/')?;
    in_folder(buffer, folder_length)
}

fn current_folder(_: Strings, buffer: &mut PathBuffer) -> Option<&CStr> {
    buffer[0] = b'.';
    in_folder(buffer, 1)
}

/// BRUN's path in the folder that the buffer begins with.
#[inline(never)]
fn in_folder(buffer: &mut PathBuffer, folder_length: usize) -> Option<&CStr> {
    let [slash, name @ .., end] = buffer.get_mut(folder_length..)?.first_chunk_mut::<{ BRUN_FILE.len() + 2 }>()?;
    (*slash, *end) = (b'/', 0);
    name.copy_from_slice(BRUN_FILE.as_bytes());
    // SAFETY: a zero byte was just put in the buffer.
    Some(unsafe { CStr::from_ptr(buffer.as_ptr().cast()) })
}
