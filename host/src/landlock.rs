//! Has the kernel confine a thread, and every program that it starts or becomes.

#![allow(unsafe_code)]

use std::ffi::c_long;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags};

const PRCTL: c_long = 157;
const CREATE_RULESET: c_long = 444;
const ADD_RULE: c_long = 445;
const RESTRICT_SELF: c_long = 446;

const EXECUTE: u64 = 1 << 0;
const WRITE_FILE: u64 = 1 << 1;
const READ_FILE: u64 = 1 << 2;
const READ_FOLDER: u64 = 1 << 3;
const REMOVE_FOLDER: u64 = 1 << 4;
const REMOVE_FILE: u64 = 1 << 5;
const MAKE_FOLDER: u64 = 1 << 7;
const MAKE_FILE: u64 = 1 << 8;
const MOVE_BETWEEN_FOLDERS: u64 = 1 << 13;
const TRUNCATE: u64 = 1 << 14;

/// What a program may do with the files of a place.
#[derive(Clone, Copy)]
pub enum Grant {
    Read,
    Run,
    /// Anything with plain files and folders, except to run them.
    Own,
}

impl Grant {
    fn rights(self) -> u64 {
        const FOLDERS: u64 = READ_FOLDER | MAKE_FOLDER | REMOVE_FOLDER | MOVE_BETWEEN_FOLDERS;
        match self {
            Grant::Read => READ_FILE,
            Grant::Run => READ_FILE | EXECUTE,
            Grant::Own => READ_FILE | WRITE_FILE | TRUNCATE | MAKE_FILE | REMOVE_FILE | FOLDERS,
        }
    }
}

#[repr(C, packed)]
struct Rule {
    rights: u64,
    beneath: i32,
}

/// Takes away all use of the file system except what is granted. A place that does not exist is passed over.
///
/// Fails with [`io::ErrorKind::Unsupported`] if the kernel has no Landlock.
pub fn restrict(grants: &[(PathBuf, Grant)]) -> io::Result<()> {
    const ASK_VERSION: usize = 1;
    const PATH_BENEATH: usize = 1;
    const NO_NEW_PRIVILEGES: usize = 38;
    // SAFETY: this question has no address in it.
    let version = unsafe { call(CREATE_RULESET, [0, 0, ASK_VERSION]) }.or(Err(io::ErrorKind::Unsupported))?;
    let known_rights: u64 = match version {
        1 => MOVE_BETWEEN_FOLDERS - 1,
        2 => TRUNCATE - 1,
        _ => 2 * TRUNCATE - 1,
    };
    // SAFETY: the kernel takes a ruleset's first field alone, and gives back a new descriptor.
    let ruleset = unsafe {
        OwnedFd::from_raw_fd(call(CREATE_RULESET, [&raw const known_rights as usize, size_of::<u64>(), 0])? as i32)
    };
    let descriptor = ruleset.as_raw_fd() as usize;
    for (place, grant) in grants.iter().filter_map(|(path, grant)| Some((locate(path)?, grant))) {
        let rule = Rule { rights: grant.rights() & known_rights, beneath: place.as_raw_fd() };
        // SAFETY: the rule has the kernel's layout.
        unsafe { call(ADD_RULE, [descriptor, PATH_BENEATH, &raw const rule as usize]) }?;
    }
    // SAFETY: neither call takes an address.
    unsafe {
        call(PRCTL, [NO_NEW_PRIVILEGES, 1, 0])?;
        call(RESTRICT_SELF, [descriptor, 0, 0]).map(drop)
    }
}

fn locate(path: &Path) -> Option<OwnedFd> {
    rustix::fs::open(path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty()).ok()
}

/// # Safety
/// The arguments must be what that system call requires. Its later ones are zero.
unsafe fn call(number: c_long, [first, second, third]: [usize; 3]) -> io::Result<c_long> {
    unsafe extern "C" {
        fn syscall(number: c_long, ...) -> c_long;
    }
    // SAFETY: the caller's promise.
    match unsafe { syscall(number, first, second, third, 0usize, 0usize) } {
        ..0 => Err(io::Error::last_os_error()),
        result => Ok(result),
    }
}
