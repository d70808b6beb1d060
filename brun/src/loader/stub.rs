//! The start-up stub, which the linker copies into every program that needs BRUN.
//!
//! It looks where BCLOAD said, then beside the program, then in the current folder, and takes the first BRUN that has
//! the program's routines. It must stay small, and may use nothing of the runtime.

use core::ffi::CStr;

use interface::image::{BRUN_FILE, Header};

use super::file::{LinkedFile, Refusal, syscall};
use super::{header, items};

const WRITE: usize = 1;
const READLINK: usize = 89;
const EXIT_GROUP: usize = 231;
const PATH_MAX: usize = 4096;

type PathBuffer = [u8; PATH_MAX];

#[unsafe(no_mangle)]
#[unsafe(naked)]
extern "C" fn brun_stub() -> ! {
    core::arch::naked_asm!("xor ebp, ebp", "mov rdi, rsp", "call {}", sym find_and_enter)
}

extern "C" fn find_and_enter(stack: *const usize) -> ! {
    let places: [fn(*const usize, &mut PathBuffer) -> Option<&CStr>; 3] = [recorded, beside_program, current_folder];
    let mut buffer = [0; PATH_MAX];
    let mut nearest = Refusal::NotFound;
    for place in places {
        match place(stack, &mut buffer).ok_or(Refusal::NotFound).and_then(load) {
            Ok(start) => start(stack),
            Err(refusal) => nearest = nearest.max(refusal),
        }
    }
    let cause = match nearest {
        Refusal::NotFound => "BRUN.COM not found: copy it to this program's folder",
        Refusal::BadFormat => "BRUN.COM is damaged, unreadable or made for CP/M: replace it",
        Refusal::WrongBrun => {
            "BRUN.COM is too old for this program: replace it with the one that came with the program"
        }
    };
    for text in [cause, ", or link the program again with l80\n"] {
        // SAFETY: the kernel only reads the text.
        unsafe { syscall(WRITE, [2, text.as_ptr() as usize, text.len()]) };
    }
    loop {
        // SAFETY: touches no memory.
        unsafe { syscall(EXIT_GROUP, [1]) };
    }
}

#[inline(never)]
fn load(path: &CStr) -> Result<extern "C" fn(*const usize) -> !, Refusal> {
    let brun = LinkedFile::open(path, Header::BRUN)?;
    if !brun.serves(header()) {
        return Err(Refusal::WrongBrun);
    }
    brun.map()?;
    // SAFETY: in BRUN, `main` is the address of `brun_start`, which is now mapped.
    Ok(unsafe { core::mem::transmute::<usize, extern "C" fn(*const usize) -> !>(brun.header.main as usize) })
}

/// The path that the linker recorded, or a drive such as `B:`, which the environment maps to a folder.
fn recorded(stack: *const usize, buffer: &mut PathBuffer) -> Option<&CStr> {
    let path = items(&header().brun_path);
    let &[drive, b':'] = path else {
        // SAFETY: the linker put a zero byte after the path.
        return Some(unsafe { CStr::from_ptr(path.as_ptr().cast()) });
    };
    // SAFETY: the kernel left a count, the arguments, a null pointer, the environment and another null pointer.
    let variables = (0..).map_while(|index| unsafe {
        let variable = *stack.add(*stack + 2 + index) as *const core::ffi::c_char;
        (!variable.is_null()).then(|| CStr::from_ptr(variable).to_bytes())
    });
    let folder =
        variables.filter_map(|text| text.strip_prefix(b"BASCOM_DRIVE_")?.strip_prefix(&[drive, b'='])).next()?;
    buffer.get_mut(..folder.len())?.copy_from_slice(folder);
    in_folder(buffer, folder.len())
}

fn beside_program(_: *const usize, buffer: &mut PathBuffer) -> Option<&CStr> {
    // SAFETY: the kernel writes no more than the buffer holds.
    let length =
        unsafe { syscall(READLINK, [c"/proc/self/exe".as_ptr() as usize, buffer.as_mut_ptr() as usize, PATH_MAX]) };
    let folder_length = buffer.get(..length as usize)?.iter().rposition(|&byte| byte == b'/')?;
    in_folder(buffer, folder_length)
}

fn current_folder(_: *const usize, buffer: &mut PathBuffer) -> Option<&CStr> {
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
