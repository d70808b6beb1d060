//! An open file, and what its users may do to each other: OPEN's ACCESS and LOCK, and the LOCK statement.
//!
//! All of it rests on the kernel's locks, which belong to one opening of a file. So they hold between two file numbers
//! as between two processes, and go when a process dies. Those locks only advise, so each opening declares what it does
//! by locking *marks*, which are bytes far beyond any file's end, and looks for the marks of others.

use alloc::vec::Vec;
use core::ops::Range;

use abi::routines::open_manner;
use rustix::fd::{AsFd, BorrowedFd, OwnedFd};
use rustix::io::Errno;

use crate::errors::{Result, Stop};
use crate::sys::{self, locks};

const MARKS: u64 = 1 << 62;
/// Each of these pairs of marks is for reading and for writing.
const USES: u64 = MARKS;
const FORBIDS: u64 = MARKS + 2;
/// The opening may hold locks on bytes of the file.
const LOCKS_BYTES: u64 = MARKS + 4;
pub const WHOLE_FILE: Range<u64> = 0..MARKS;

/// Asking the kernel would double the cost of GET and PUT. So an answer of "nobody locks bytes here" is trusted for this
/// many ticks of the processor, and whoever begins to lock first waits until no such answer can be left.
const TRUSTED_TICKS: u64 = 500_000;
const TRUST_RUNS_OUT_MICROSECONDS: u64 = 2000;

/// The reason for a refusal because of another opening.
pub const IN_USE: Errno = Errno::BUSY;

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

pub struct SharedFile {
    file: OwnedFd,
    pub rights: Rights,
    locked: Vec<Range<u64>>,
    has_declared_locks: bool,
    /// When the kernel last said that no other opening locks bytes.
    seen_alone_at: u64,
}

impl AsFd for SharedFile {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

impl SharedFile {
    /// Declares first and looks then, so of two that clash at least one sees the other.
    pub fn new(file: OwnedFd, rights: Rights) -> Result<SharedFile> {
        // A file system without locks has nobody to be refused for.
        _ = locks::share(file.as_fd(), marks(USES, rights.uses));
        if rights.forbids != [false; 2] {
            locks::share(file.as_fd(), marks(FORBIDS, rights.forbids))?;
        }
        let mut opening = SharedFile { file, rights, locked: Vec::new(), has_declared_locks: false, seen_alone_at: 0 };
        let now = sys::processor_ticks();
        if !opening.meets(FORBIDS..LOCKS_BYTES + 1) {
            opening.seen_alone_at = now;
        } else if opening.meets(marks(FORBIDS, rights.uses)) {
            return Err(IN_USE.into());
        }
        if opening.meets(marks(USES, rights.forbids)) { Err(IN_USE.into()) } else { Ok(opening) }
    }

    /// Whether another opening has one of these marks. A lock that merely runs on to them is some other program's.
    fn meets(&self, marks: Range<u64>) -> bool {
        !marks.is_empty() && locks::first_held(self.as_fd(), marks).is_some_and(|start| start >= MARKS)
    }

    /// Fails if another opening has locked any of these bytes.
    #[inline]
    pub fn require_unlocked(&mut self, bytes: Range<u64>) -> Result {
        let now = sys::processor_ticks();
        if now.wrapping_sub(self.seen_alone_at) < TRUSTED_TICKS { Ok(()) } else { self.ask_for_locks(bytes, now) }
    }

    #[cold]
    fn ask_for_locks(&mut self, bytes: Range<u64>, now: u64) -> Result {
        if !self.meets(LOCKS_BYTES..LOCKS_BYTES + 1) {
            self.seen_alone_at = now;
        } else if locks::first_held(self.as_fd(), bytes).is_some() {
            return Err(IN_USE.into());
        }
        Ok(())
    }

    fn declare_locks(&mut self) -> Result {
        locks::share(self.as_fd(), LOCKS_BYTES..LOCKS_BYTES + 1)?;
        self.has_declared_locks = true;
        if self.meets(marks(USES, [true; 2])) {
            let end = sys::microseconds_now() + TRUST_RUNS_OUT_MICROSECONDS;
            while let left @ 1.. = end.saturating_sub(sys::microseconds_now()) {
                sys::sleep(left);
            }
        }
        Ok(())
    }

    /// As under DOS, not even this opening may lock a byte twice.
    pub fn lock(&mut self, bytes: Range<u64>) -> Result {
        let place = self.locked.partition_point(|held| held.end <= bytes.start);
        if self.locked.get(place).is_some_and(|held| held.start < bytes.end) {
            return Err(IN_USE.into());
        }
        if !self.has_declared_locks {
            self.declare_locks()?;
        }
        match locks::own(self.as_fd(), bytes.clone()) {
            // Only a file that may be written can have a lock of its own. A shared one serves if it is alone.
            Err(Errno::BADF) => {
                let shared = locks::share(self.as_fd(), bytes.clone());
                if shared.is_err() || locks::first_held(self.as_fd(), bytes.clone()).is_some() {
                    return locks::release(self.as_fd(), bytes).and(Err(IN_USE)).map_err(Stop::from);
                }
            }
            Err(Errno::AGAIN | Errno::ACCESS) => return Err(IN_USE.into()),
            result => result?,
        }
        self.locked.insert(place, bytes);
        Ok(())
    }

    /// The bytes must be exactly those of one lock.
    pub fn unlock(&mut self, bytes: Range<u64>) -> Result {
        let place = self.locked.partition_point(|held| held.start < bytes.start);
        if self.locked.get(place) != Some(&bytes) {
            return Err(NOT_LOCKED.into());
        }
        Ok(locks::release(self.file.as_fd(), self.locked.remove(place))?)
    }
}

/// The reason for refusing an UNLOCK. No local file system gives it.
pub const NOT_LOCKED: Errno = Errno::BADR;
