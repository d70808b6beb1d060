//! An open file, and what its users may do to each other: OPEN's ACCESS and LOCK, and the LOCK statement.
//!
//! All of it rests on the system's locks, which belong to one opening of a file. So they hold between two file numbers
//! as between two processes, and go when a process dies. Those locks only advise, so each opening declares what it does
//! by locking *marks*, which are bytes far beyond any file's end, and looks for the marks of others.

use alloc::vec::Vec;
use core::ops::{Deref, Range};

use abi::routines::open_manner;
use platform::files::Lock;
use platform::prelude::*;
use platform::{Error, File};

use crate::errors::{Reason, Result};

const MARKS: u64 = 1 << 62;
/// Each of these pairs of marks is for reading and for writing.
const USES: u64 = MARKS;
const FORBIDS: u64 = MARKS + 2;
/// The opening may hold locks on bytes of the file.
const LOCKS_BYTES: u64 = MARKS + 4;
/// The opening has the file in memory, and relies on its size.
const MAPS: u64 = MARKS + 5;
pub const WHOLE_FILE: Range<u64> = 0..MARKS;

/// Asking the system would cost many times what GET and PUT do. So its answers, that nobody locks bytes here and that the
/// file is so long, are trusted for this many ticks of the processor. Whoever begins to lock, or cuts the file short,
/// waits until no such answer can be left.
const TRUSTED_TICKS: u64 = 500_000;
const TRUST_RUNS_OUT_MICROSECONDS: u64 = 2000;

/// Of reading and of writing.
#[derive(Clone, Copy, Default)]
pub struct Rights {
    pub uses: [bool; 2],
    /// What other openings may not do.
    pub forbids: [bool; 2],
}

impl Rights {
    pub const READ: Rights = Rights { uses: [true, false], forbids: [false; 2] };
    pub const WRITE: Rights = Rights { uses: [false, true], forbids: [false; 2] };
    pub const BOTH: Rights = Rights { uses: [true; 2], forbids: [false; 2] };

    pub fn may_read(self) -> bool {
        self.uses[0]
    }

    pub fn may_write(self) -> bool {
        self.uses[1]
    }

    /// These rights, changed by the clauses of an OPEN.
    pub fn with_manner(self, manner: i64) -> Rights {
        let has = |bits: [i64; 2]| bits.map(|bit| manner & bit != 0);
        let uses = has([open_manner::ACCESS_READ, open_manner::ACCESS_WRITE]);
        let forbids = has([open_manner::LOCK_READ, open_manner::LOCK_WRITE]);
        Rights { uses: if uses == [false; 2] { self.uses } else { uses }, forbids }
    }
}

/// The marks of a pair that are chosen.
fn marks(pair: u64, [reading, writing]: [bool; 2]) -> Range<u64> {
    pair + u64::from(!reading)..pair + 1 + u64::from(writing)
}

fn outlast_trust() {
    let end = Os::microseconds() + TRUST_RUNS_OUT_MICROSECONDS;
    while let left @ 1.. = end.saturating_sub(Os::microseconds()) {
        Os::sleep(left);
    }
}

pub struct SharedFile {
    file: File,
    pub rights: Rights,
    locked: Vec<Range<u64>>,
    has_declared_locks: bool,
    /// When the system last said that no other opening locks bytes.
    seen_alone_at: u64,
    inquiries: u64,
}

impl Deref for SharedFile {
    type Target = File;

    fn deref(&self) -> &File {
        &self.file
    }
}

impl SharedFile {
    /// Declares first and looks then, so of two that clash at least one sees the other.
    pub fn new(file: File, rights: Rights) -> Result<SharedFile> {
        // A file system without locks has nobody to be refused for.
        _ = file.lock(marks(USES, rights.uses), Lock::Shared);
        if rights.forbids != [false; 2] {
            file.lock(marks(FORBIDS, rights.forbids), Lock::Shared)?;
        }
        let mut opening =
            SharedFile { file, rights, locked: Vec::new(), has_declared_locks: false, seen_alone_at: 0, inquiries: 0 };
        let now = Os::processor_ticks();
        if !opening.meets(FORBIDS..LOCKS_BYTES + 1) {
            opening.seen_alone_at = now;
        } else if opening.meets(marks(FORBIDS, rights.uses)) {
            return Err(Error::InUse.into());
        }
        if opening.meets(marks(USES, rights.forbids)) { Err(Error::InUse.into()) } else { Ok(opening) }
    }

    pub fn size(&self) -> Result<u64> {
        Ok(self.status()?.size)
    }

    /// Whether another opening has one of these marks. A lock that merely runs on to them is some other program's.
    fn meets(&self, marks: Range<u64>) -> bool {
        !marks.is_empty() && self.first_lock(marks).is_some_and(|start| start >= MARKS)
    }

    /// Fails if another opening has locked any of these bytes.
    #[inline]
    pub fn require_unlocked(&mut self, bytes: Range<u64>) -> Result {
        if self.is_trusted() { Ok(()) } else { self.ask_for_locks(bytes) }
    }

    /// Whether what the system has said since the last inquiry still holds.
    #[inline]
    pub fn is_trusted(&self) -> bool {
        Os::processor_ticks().wrapping_sub(self.seen_alone_at) < TRUSTED_TICKS
    }

    pub fn distrust(&mut self) {
        self.seen_alone_at = self.seen_alone_at.wrapping_sub(TRUSTED_TICKS);
    }

    /// How often the trust has run out and [`SharedFile::require_unlocked`] has had to ask.
    #[inline]
    pub fn inquiries(&self) -> u64 {
        self.inquiries
    }

    /// Comes before the size is asked for.
    pub fn declare_mapping(&self) {
        _ = self.lock(MAPS..MAPS + 1, Lock::Shared);
    }

    pub fn cut_to(&self, length: u64) -> Result {
        self.set_length(length)?;
        if self.meets(MAPS..MAPS + 1) {
            outlast_trust();
        }
        Ok(())
    }

    #[cold]
    fn ask_for_locks(&mut self, bytes: Range<u64>) -> Result {
        let now = Os::processor_ticks();
        self.inquiries += 1;
        if !self.meets(LOCKS_BYTES..LOCKS_BYTES + 1) {
            self.seen_alone_at = now;
        } else if self.first_lock(bytes).is_some() {
            return Err(Error::InUse.into());
        }
        Ok(())
    }

    fn declare_locks(&mut self) -> Result {
        self.lock(LOCKS_BYTES..LOCKS_BYTES + 1, Lock::Shared)?;
        self.has_declared_locks = true;
        if self.meets(marks(USES, [true; 2])) {
            outlast_trust();
        }
        Ok(())
    }

    /// As under DOS, not even this opening may lock a byte twice.
    pub fn lock_bytes(&mut self, bytes: Range<u64>) -> Result {
        let place = self.locked.partition_point(|held| held.end <= bytes.start);
        if self.locked.get(place).is_some_and(|held| held.start < bytes.end) {
            return Err(Error::InUse.into());
        }
        if !self.has_declared_locks {
            self.declare_locks()?;
        }
        match self.lock(bytes.clone(), Lock::Exclusive) {
            // Only a file that may be written can have a lock of its own. A shared one serves if it is alone.
            Err(Error::NotOpenForWriting) => {
                if self.lock(bytes.clone(), Lock::Shared).is_err() || self.first_lock(bytes.clone()).is_some() {
                    return Ok(self.lock(bytes, Lock::None).and(Err(Error::InUse))?);
                }
            }
            result => result?,
        }
        self.locked.insert(place, bytes);
        Ok(())
    }

    /// The bytes must be exactly those of one lock.
    pub fn unlock_bytes(&mut self, bytes: Range<u64>) -> Result {
        let place = self.locked.partition_point(|held| held.start < bytes.start);
        if self.locked.get(place) != Some(&bytes) {
            return Err(Reason::NotLocked.into());
        }
        Ok(self.file.lock(self.locked.remove(place), Lock::None)?)
    }
}
