//! Sequential files, which are buffered.

use rustix::fd::{AsFd, OwnedFd};

use super::SECTOR;
use super::items::Source;
use crate::ascii::control;
use crate::console::carriage::Paper;
use crate::errors::{Result, code};
use crate::sys::{self, List, simd};

const BUFFER_SIZE: usize = 16 << 10;
pub const END_MARK: u8 = control(b'Z');

pub struct Reader {
    pub file: OwnedFd,
    pub buffer: List<u8>,
    position: usize,
    /// How many bytes came before those in the buffer.
    passed: u64,
    has_met_end_mark: bool,
}

impl Reader {
    pub fn new(file: OwnedFd, buffer: List<u8>) -> Reader {
        Reader { file, buffer, position: 0, passed: 0, has_met_end_mark: false }
    }

    pub fn sectors_read(&self) -> u64 {
        (self.passed + self.position as u64).div_ceil(SECTOR).max(1)
    }

    #[cold]
    fn refill(&mut self) -> Result {
        self.passed += core::mem::take(&mut self.position) as u64;
        self.buffer.clear();
        self.buffer.read_from(self.file.as_fd(), BUFFER_SIZE)?;
        if let Some(end) = simd::position(&self.buffer, END_MARK) {
            self.buffer.truncate(end);
            self.has_met_end_mark = true;
        }
        Ok(())
    }
}

impl Source for Reader {
    const MAY_END_AN_ITEM: bool = true;
    const EXHAUSTED: u8 = code::INPUT_PAST_END;

    fn ahead(&mut self) -> Result<&[u8]> {
        if self.position == self.buffer.len() && !self.has_met_end_mark {
            self.refill()?;
        }
        Ok(&self.buffer[self.position..])
    }

    fn skip(&mut self, count: usize) {
        self.position += count;
    }
}

pub struct Writer {
    pub file: OwnedFd,
    /// After a failed write it still holds all that the file lacks.
    pub buffer: List<u8>,
    pub length: u64,
    /// The file has been killed or renamed while it was open.
    pub is_orphan: bool,
}

impl Writer {
    pub fn new(file: OwnedFd, buffer: List<u8>) -> Writer {
        Writer { file, buffer, length: 0, is_orphan: false }
    }

    /// The original writes a sector when the first byte of the next one comes.
    pub fn sectors_written(&self) -> u64 {
        self.length.saturating_sub(1) / SECTOR
    }

    pub fn flush(&mut self) -> Result {
        Ok(sys::drain(self.file.as_fd(), &mut self.buffer)?)
    }
}

impl Paper for Writer {
    fn put(&mut self, bytes: &[u8]) -> Result {
        if self.buffer.len() + bytes.len() > BUFFER_SIZE {
            self.flush()?;
        }
        self.length += bytes.len() as u64;
        self.buffer.extend(bytes)
    }

    fn end_line(&mut self) -> Result {
        self.put(b"\r\n")
    }
}
