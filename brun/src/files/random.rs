//! Random files. GET and PUT go straight to the kernel, so that a record is safe once it is put, and every number and
//! process that has the file open sees it.

use rustix::io::{pread, pwrite};

use super::items::Source;
use super::sharing::SharedFile;
use super::{SECTOR, sectors};
use crate::console::carriage::Paper;
use crate::errors::{Result, code, fail};
use crate::line::Line;
use crate::memory::Address;
use crate::sys::persist;

pub struct Records {
    pub file: SharedFile,
    pub buffer: Address,
    pub length: usize,
    /// The record that was last got or put.
    pub current: u32,
    /// Where in the buffer printing and input go on.
    position: usize,
    /// The sector that the original would now have in memory, counted from 1.
    held_sector: u64,
    /// `EOF`: that sector was not found in the file, or has just been written.
    pub is_past_end: bool,
    /// A copy of what [`Source::ahead`] last showed.
    window: Line,
}

impl Records {
    pub fn new(file: SharedFile, buffer: Address, length: usize) -> Records {
        buffer.zero(length);
        let window = Line::default();
        Records { file, buffer, length, current: 0, position: 0, held_sector: 0, is_past_end: true, window }
    }

    pub fn move_to(&mut self, buffer: Address) {
        buffer.copy_from(self.buffer, self.length);
        self.buffer = buffer;
    }

    /// Makes `record` the current one, and returns its offset and the sector in which it ends, counted from 1.
    fn seek(&mut self, record: Option<u32>, is_allowed: bool) -> Result<(u64, u64)> {
        let record = record.unwrap_or(self.current.wrapping_add(1));
        let Some(index) = record.checked_sub(1) else { return fail(code::BAD_RECORD_NUMBER) };
        if !is_allowed {
            return fail(code::ACCESS_ERROR);
        }
        let offset = u64::from(index) * self.length as u64;
        self.file.require_unlocked(offset..offset + self.length as u64)?;
        (self.current, self.position) = (record, 0);
        Ok((offset, (offset + self.length as u64).div_ceil(SECTOR)))
    }

    pub fn get(&mut self, record: Option<u32>) -> Result {
        let (offset, last_sector) = self.seek(record, self.file.rights.may_read())?;
        let count = self.buffer.with_bytes(self.length, |bytes| persist(|| pread(&self.file, &mut *bytes, offset)))?;
        self.buffer.plus(count).zero(self.length - count);
        if [offset / SECTOR + 1, last_sector] != [self.held_sector; 2] {
            self.is_past_end = count < self.length && last_sector > sectors(&self.file)?;
        }
        self.held_sector = last_sector;
        Ok(())
    }

    pub fn put_record(&mut self, record: Option<u32>) -> Result {
        let (offset, last_sector) = self.seek(record, self.file.rights.may_write())?;
        self.buffer.with_bytes(self.length, |bytes| -> Result {
            let mut done = 0;
            while done < bytes.len() {
                done += persist(|| pwrite(&self.file, &bytes[done..], offset + done as u64))?;
            }
            Ok(())
        })?;
        (self.held_sector, self.is_past_end) = (last_sector, true);
        Ok(())
    }

    /// Ends a WRITE#: blanks, at least one, and a line end in the last two bytes.
    pub fn fill_up(&mut self) -> Result {
        self.put(b" ")?;
        while self.position + 2 < self.length {
            self.put(b" ")?;
        }
        self.end_line()
    }
}

impl Paper for Records {
    fn put(&mut self, bytes: &[u8]) -> Result {
        let fitting = &bytes[..bytes.len().min(self.length - self.position)];
        self.buffer.plus(self.position).write(fitting);
        self.position += fitting.len();
        if fitting.len() < bytes.len() { fail(code::FIELD_OVERFLOW) } else { Ok(()) }
    }

    fn end_line(&mut self) -> Result {
        self.put(b"\r\n")
    }
}

impl Source for Records {
    const MAY_END_AN_ITEM: bool = false;
    const EXHAUSTED: u8 = code::FIELD_OVERFLOW;

    fn ahead(&mut self) -> Result<&[u8]> {
        self.window = self.buffer.plus(self.position).read((self.length - self.position).try_into().unwrap_or(u8::MAX));
        Ok(&self.window)
    }

    fn skip(&mut self, count: usize) {
        self.position += count;
    }
}
