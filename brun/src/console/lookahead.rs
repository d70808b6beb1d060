//! Reading standard input in blocks, in such a way that whoever reads it next still gets what the program has not used.
//!
//! A file is wound back. A pipe cannot be, so its bytes are only copied, and taken out of it once they have been used.

use rustix::event::PollFlags;
use rustix::fd::OwnedFd;
use rustix::fs::{SeekFrom, seek};
use rustix::io::{self, Errno};
use rustix::pipe::{PipeFlags, SpliceFlags, pipe_with, tee};

use crate::sys::{self, STDIN};

pub const BLOCK: usize = 4096;

#[derive(Default)]
pub struct Lookahead {
    /// The two ends of the pipe through which the copies come.
    copies: Option<(OwnedFd, OwnedFd)>,
    is_no_pipe: bool,
    /// How many of the bytes that were last read are still in standard input.
    untaken: usize,
}

impl Lookahead {
    /// Comes after [`Lookahead::take_all`], once standard input is ready.
    pub fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if !self.is_no_pipe {
            match self.copy(bytes) {
                Err(Errno::INVAL | Errno::MFILE | Errno::NFILE | Errno::NOSYS) => {
                    (self.copies, self.is_no_pipe) = (None, true)
                }
                result => return result,
            }
        }
        io::read(STDIN, bytes)
    }

    fn copy(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let (exit, entry) = match &self.copies {
            Some(ends) => ends,
            None => self.copies.insert(pipe_with(PipeFlags::CLOEXEC)?),
        };
        let count = tee(STDIN, entry, bytes.len(), SpliceFlags::empty())?.min(bytes.len());
        self.untaken = io::read(exit, &mut bytes[..count])?;
        Ok(self.untaken)
    }

    /// Comes before any wait for more.
    pub fn take_all(&mut self) {
        self.take(self.untaken);
    }

    fn take(&mut self, count: usize) {
        self.untaken = 0;
        if count > 0 && sys::is_ready(STDIN, PollFlags::IN, 0) {
            _ = sys::persist(|| io::read(STDIN, &mut [0; BLOCK][..count.min(BLOCK)]));
        }
    }

    /// Puts back the last of the bytes that were read, and returns how many of these it could.
    pub fn give_back(&mut self, unread: usize) -> usize {
        if self.untaken == 0 {
            return if unread > 0 && seek(STDIN, SeekFrom::Current(-(unread as i64))).is_ok() { unread } else { 0 };
        }
        let returned = unread.min(self.untaken);
        self.take(self.untaken - returned);
        returned
    }
}
