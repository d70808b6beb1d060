//! Standard input, read in blocks in such a way that whoever reads it next still gets what the program has not used.
//!
//! A file is wound back. A pipe cannot be, so its bytes are only copied, and taken out of it once they have been used.

use rustix::event::PollFlags;
use rustix::fd::OwnedFd;
use rustix::fs::{SeekFrom, seek};
use rustix::io::{self, Errno};
use rustix::pipe::{PipeFlags, SpliceFlags, pipe_with, tee};

use super::io::{STDIN, is_ready, persist, wait_for};
use super::outlet;
use crate::{Result, terminal};

const BLOCK: usize = 4096;

#[derive(Default)]
pub struct Input {
    /// The two ends of the pipe through which the copies come.
    copies: Option<(OwnedFd, OwnedFd)>,
    is_no_pipe: bool,
    /// How many of the bytes that were last read are still in standard input.
    untaken: usize,
}

impl Input {
    fn when_ready(&mut self, mut read: impl FnMut(&mut Input) -> io::Result<usize>) -> Result<usize> {
        self.take(self.untaken);
        outlet::settle();
        loop {
            wait_for(STDIN, PollFlags::IN)?;
            match read(self) {
                Err(Errno::INTR | Errno::AGAIN) => {}
                count => return Ok(count.unwrap_or(0)),
            }
        }
    }

    fn copy_or_read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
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
        let count = tee(STDIN, entry, bytes.len().min(BLOCK), SpliceFlags::empty())?.min(bytes.len());
        self.untaken = io::read(exit, &mut bytes[..count])?;
        Ok(self.untaken)
    }

    fn take(&mut self, count: usize) {
        self.untaken = 0;
        if count > 0 && is_ready(STDIN, PollFlags::IN, 0) {
            _ = persist(|| io::read(STDIN, &mut [0; BLOCK][..count.min(BLOCK)]));
        }
    }
}

impl terminal::Input for Input {
    fn is_ready(&mut self, microseconds: u64) -> bool {
        self.take(self.untaken);
        if microseconds > 0 {
            outlet::settle();
        }
        is_ready(STDIN, PollFlags::IN, microseconds)
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<usize> {
        self.when_ready(|_| io::read(STDIN, &mut *bytes))
    }

    fn read_ahead(&mut self, bytes: &mut [u8]) -> Result<usize> {
        self.when_ready(|input| input.copy_or_read(bytes))
    }

    fn give_back(&mut self, unread: usize) -> usize {
        if self.untaken == 0 {
            return if unread > 0 && seek(STDIN, SeekFrom::Current(-(unread as i64))).is_ok() { unread } else { 0 };
        }
        let returned = unread.min(self.untaken);
        self.take(self.untaken - returned);
        returned
    }
}
