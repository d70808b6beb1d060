//! The way to a random file's records that takes no call of the system.
//!
//! A mapping is the system's own copy of the file, so a record that is put there is as safe and as visible as one that is
//! written. But it cannot make the file longer, and does not know where that ends. So it serves only the records within
//! the size that the file was last found to have, for as long as [`SharedFile`] trusts such findings.

use platform::Mapping;
use platform::prelude::*;

use super::sharing::SharedFile;

/// Mapping a file costs about so many transfers by the system, so it is not done for fewer.
const TRANSFERS_BEFORE_LOOKING: u32 = 32;
const SMALLEST_MAPPING: u64 = 1 << 16;

#[derive(Default)]
pub struct Mapped {
    mapping: Option<Mapping>,
    /// The file has at least so many bytes, and the mapping too.
    size: u64,
    /// The [`SharedFile::inquiries`] for which that holds.
    inquiries: u64,
    /// How many transfers have been left to the system since the last look.
    missed: u32,
    pub has_written: bool,
}

impl Mapped {
    /// Whether the file is known to reach this far.
    #[inline]
    pub fn reaches(&self, file: &SharedFile, end: u64) -> bool {
        end <= self.size && self.inquiries == file.inquiries()
    }

    /// Tells whether it has read all the bytes.
    #[inline]
    pub fn read(&mut self, file: &SharedFile, bytes: &mut [u8], offset: u64) -> bool {
        self.copy(file, offset + bytes.len() as u64, |mapping| mapping.read(bytes, offset))
    }

    /// Tells whether it has written all the bytes.
    #[inline]
    pub fn write(&mut self, file: &SharedFile, bytes: &[u8], offset: u64) -> bool {
        let is_done = self.copy(file, offset + bytes.len() as u64, |mapping| mapping.write(bytes, offset));
        self.has_written |= is_done;
        is_done
    }

    #[inline(always)]
    fn copy(&mut self, file: &SharedFile, end: u64, copy: impl FnOnce(&mut Mapping) -> bool) -> bool {
        if !self.reaches(file, end) && !self.reconsider(file, end) {
            return false;
        }
        self.mapping.as_mut().is_some_and(copy) || self.give_up()
    }

    #[cold]
    fn reconsider(&mut self, file: &SharedFile, end: u64) -> bool {
        let is_stale = core::mem::replace(&mut self.inquiries, file.inquiries()) != file.inquiries();
        self.missed += 1;
        if self.missed >= TRANSFERS_BEFORE_LOOKING || is_stale && self.size > 0 {
            self.missed = 0;
            self.size = self.look_at(file).unwrap_or(0);
        }
        end <= self.size
    }

    /// Maps all of the file, and returns its size.
    fn look_at(&mut self, file: &SharedFile) -> Option<u64> {
        if self.mapping.is_none() {
            file.declare_mapping();
        }
        let size = file.size().ok()?;
        if self.mapping.as_ref().map_or(0, Mapping::length) < size {
            self.mapping = None;
            self.mapping = Some(file.map(size.next_power_of_two().max(SMALLEST_MAPPING)).ok()?);
        }
        Some(size)
    }

    #[cold]
    fn give_up(&mut self) -> bool {
        (self.mapping, self.size) = (None, 0);
        false
    }
}
