//! System calls that rustix leaves to a C library, and the kernel's errors.

#![allow(unsafe_code)]

use core::arch::asm;

use linux_raw_sys::general::__NR_exit_group;
use rustix::io::Errno;

use crate::Error;

/// The result is negative for an error.
///
/// # Safety
/// The arguments must be what that call requires.
pub unsafe fn system_call<const COUNT: usize>(number: u32, arguments: [usize; COUNT]) -> isize {
    let argument = |index: usize| arguments.get(index).copied().unwrap_or(0);
    let result;
    // SAFETY: the kernel's calling convention, with the caller's promise.
    unsafe {
        asm!("syscall", inlateout("rax") number as usize => result, in("rdi") argument(0), in("rsi") argument(1),
            in("rdx") argument(2), in("r10") argument(3), in("r8") argument(4), in("r9") argument(5),
            lateout("rcx") _, lateout("r11") _, options(nostack));
    }
    result
}

pub fn checked(result: isize) -> rustix::io::Result<usize> {
    usize::try_from(result).map_err(|_| Errno::from_raw_os_error(-result as i32))
}

pub fn exit(status: u8) -> ! {
    // SAFETY: the call takes no address and does not return.
    unsafe {
        system_call(__NR_exit_group, [status.into()]);
        core::hint::unreachable_unchecked()
    }
}

impl From<Errno> for Error {
    #[cold]
    fn from(number: Errno) -> Error {
        match number {
            Errno::INTR => Error::Interrupted,
            Errno::NOENT => Error::NotFound,
            Errno::NOTDIR => Error::NotAFolder,
            Errno::ISDIR => Error::IsAFolder,
            Errno::EXIST => Error::Exists,
            Errno::NOTEMPTY => Error::NotEmpty,
            Errno::ACCESS => Error::AccessDenied,
            Errno::PERM => Error::NotPermitted,
            Errno::ROFS => Error::ReadOnlyDisk,
            Errno::BADF => Error::NotOpenForWriting,
            Errno::NOSPC => Error::NoSpace,
            Errno::DQUOT => Error::OverQuota,
            Errno::FBIG => Error::FileTooLarge,
            Errno::MFILE => Error::TooManyFiles,
            Errno::NFILE => Error::TooManyFilesInSystem,
            Errno::NAMETOOLONG => Error::NameTooLong,
            Errno::ILSEQ => Error::BadCharacterInName,
            Errno::LOOP => Error::TooManyLinks,
            Errno::XDEV => Error::OtherDisk,
            Errno::TXTBSY => Error::Running,
            Errno::BUSY => Error::InUse,
            Errno::IO => Error::InputOutput,
            Errno::NOMEM => Error::OutOfMemory,
            Errno::PIPE => Error::BrokenPipe,
            Errno::NOEXEC => Error::CannotStart,
            other => Error::Other(other.raw_os_error() as u16),
        }
    }
}
