//! The process: its arguments and environment, its children, and its end.

use alloc::vec::Vec;
use core::ffi::{CStr, c_char};
use core::{hint, ptr};

use rustix::fd::{AsRawFd, BorrowedFd};
use rustix::io::{self, Errno};
use rustix::process::{Pid, WaitOptions, getpid, waitpid};

use super::{persist, system_call};
use crate::line::Line;

const DUP2: usize = 33;
const FORK: usize = 57;
const EXECVE: usize = 59;
const EXIT_GROUP: usize = 231;

/// The status with which a shell, too, says that it could not start a program.
const CANNOT_START: i32 = 127;
const MAX_ARGUMENTS: usize = 23;
const KEYS_VARIABLE: &[u8] = b"BASCOM_TYPED_AHEAD";

/// A list of C strings with a null pointer after it, as the kernel gives and takes them.
#[derive(Clone, Copy)]
pub struct Strings(pub *const *const c_char);

impl Iterator for Strings {
    type Item = &'static [u8];

    fn next(&mut self) -> Option<&'static [u8]> {
        // SAFETY: the list lasts as long as the process, and the cursor stays on its closing null pointer.
        unsafe {
            let string = self.0.read().as_ref()?;
            self.0 = self.0.add(1);
            Some(CStr::from_ptr(string).to_bytes())
        }
    }
}

/// What the process was started with.
#[derive(Clone, Copy)]
pub struct Invocation {
    pub arguments: Strings,
    pub environment: Strings,
}

impl Invocation {
    /// # Safety
    /// `stack` must be the stack pointer with which the kernel started the process.
    pub unsafe fn new(stack: *const usize) -> Invocation {
        // SAFETY: the kernel put there a count, the arguments, a null pointer and the environment.
        unsafe {
            Invocation { arguments: Strings(stack.add(1).cast()), environment: Strings(stack.add(2 + *stack).cast()) }
        }
    }

    /// An empty variable counts as none.
    pub fn variable(mut self, name: &[u8]) -> Option<&'static [u8]> {
        self.environment
            .find_map(|entry| entry.strip_prefix(name)?.strip_prefix(b"="))
            .filter(|value| !value.is_empty())
    }

    /// The keys that were typed ahead for the program which this one has replaced. The variable that holds them begins
    /// with the number of the process, since any children get it too.
    pub fn inherited_keys(self) -> Option<&'static [u8]> {
        self.variable(KEYS_VARIABLE)?.strip_prefix(&own_prefix()[..])
    }

    /// Hands the process over to any executable. Returns only if that cannot be done.
    pub fn hand_over(self, path: &CStr, typed_ahead: &[u8]) {
        let keys = typed_ahead.iter().copied().filter(|&key| key != 0);
        let entry: Vec<u8> = [KEYS_VARIABLE, b"=", &own_prefix()].concat().into_iter().chain(keys).chain([0]).collect();
        let kept = self.environment.filter(|entry| !entry.starts_with(KEYS_VARIABLE));
        let entries = kept.map(<[u8]>::as_ptr).chain((!typed_ahead.is_empty()).then_some(entry.as_ptr()));
        let environment: Vec<_> = entries.chain([ptr::null()]).collect();
        let list = [path.as_ptr(), ptr::null()];
        // SAFETY: both lists end in a null pointer, and a zero byte follows each of their strings.
        unsafe { system_call(EXECVE, [list[0] as usize, list.as_ptr() as usize, environment.as_ptr() as usize, 0]) };
    }

    /// Runs a program, without a shell, and returns its exit status unless a signal ended it. The first argument is
    /// its path.
    pub fn run<'a>(
        self,
        arguments: impl Iterator<Item = &'a CStr>,
        input: BorrowedFd,
        output: BorrowedFd,
    ) -> io::Result<Option<u8>> {
        let mut list = [ptr::null(); MAX_ARGUMENTS + 1];
        for (slot, argument) in list[..MAX_ARGUMENTS].iter_mut().zip(arguments) {
            *slot = argument.as_ptr();
        }
        // While this signal is ignored, the kernel discards a child's status.
        super::signal::reset(super::signal::Signal::CHILD);
        // SAFETY: the process has one thread. The child only makes system calls, with lists that end in null pointers.
        let child = unsafe {
            let child = system_call(FORK, [0; 4]);
            if child == 0 {
                system_call(DUP2, [input.as_raw_fd() as usize, 0, 0, 0]);
                system_call(DUP2, [output.as_raw_fd() as usize, 1, 0, 0]);
                system_call(EXECVE, [list[0] as usize, list.as_ptr() as usize, self.environment.0 as usize, 0]);
                exit(CANNOT_START);
            }
            child
        };
        if child < 0 {
            return Err(Errno::from_raw_os_error(-child as i32));
        }
        let ended = persist(|| waitpid(Pid::from_raw(child as i32), WaitOptions::empty()))?;
        match ended.and_then(|(_, status)| status.exit_status()) {
            Some(CANNOT_START) => Err(Errno::NOEXEC),
            status => Ok(status.map(|status| status as u8)),
        }
    }
}

/// The digits of this process's number.
pub fn own_number() -> Line {
    Line::decimal(getpid().as_raw_nonzero().get() as u32)
}

fn own_prefix() -> Line {
    Line::joined(&[&own_number(), b":"])
}

pub fn exit(status: i32) -> ! {
    // SAFETY: the call takes no address and does not return.
    unsafe {
        system_call(EXIT_GROUP, [status as usize, 0, 0, 0]);
        hint::unreachable_unchecked()
    }
}
