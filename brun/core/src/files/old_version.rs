//! The version of a file that a run has replaced or deleted, set aside until the run ends.

use alloc::vec::Vec;

use disk::Located;
use disk::path::join;
use platform::files::Opening;
use platform::prelude::*;

use super::copying::{Readers, copy_to_new, pour, vacant_with};
use crate::errors::Result;
use crate::sandbox::Sandbox;
use crate::text::{ShortString, report};

pub struct OldVersion {
    path: Vec<u8>,
    /// Where it waits.
    hidden: Vec<u8>,
    /// The program never looked at it, so it may have been another drive's after all.
    pub is_doubtful: bool,
    /// It is kept however the run ends, as when a wildcard has taken a doubtful file.
    pub is_precious: bool,
}

impl OldVersion {
    /// A file that is only about to lose its name keeps its bytes, so for that a second name will do.
    pub fn set_aside(file: &Located, keeps_bytes: bool, is_doubtful: bool, sandbox: Sandbox) -> Result<OldVersion> {
        let name = [b".", file.file_name()].concat();
        let vacant_in = |folder| vacant_with(&join(folder, &name), &ShortString::decimal(Os::process_number()));
        let mut hidden = vacant_in(file.folder());
        if !(keeps_bytes && Os::link(&file.path, &hidden).is_ok())
            && let Err(stop) = copy_to_new(&file.path, 0, &hidden, Readers::AsBefore, sandbox)
        {
            // A file can be written in a folder that cannot.
            hidden = vacant_in(Os::PUBLIC_FOLDER);
            copy_to_new(&file.path, 0, &hidden, Readers::OnlyOwner, sandbox).or(Err(stop))?;
        }
        Ok(OldVersion { path: file.path.clone(), hidden, is_doubtful, is_precious: false })
    }

    /// What the program has written in the meantime is kept too.
    pub fn put_back(&self, sandbox: Sandbox) -> Result {
        let Some(status) = Os::status(&self.path) else { return Ok(Os::rename(&self.hidden, &self.path)?) };
        let newer = vacant_with(&self.path, b"new");
        if status.size > 0 && copy_to_new(&self.path, 0, &newer, Readers::AsBefore, sandbox).is_ok() {
            report(&[b"note: ", &self.path, b" is as it was; what the run wrote is in ", &newer]);
        }
        // Copying reaches all the names that the file has.
        pour(&sandbox.open(&self.hidden, Opening::Read)?, &sandbox.open(&self.path, Opening::Replace)?)?;
        Ok(Os::remove(&self.hidden)?)
    }

    /// A run that was cut short might yet have asked for a doubtful file, which is therefore kept.
    pub fn finish(self, is_run_complete: bool) {
        if self.is_precious || self.is_doubtful && !is_run_complete {
            let visible = vacant_with(&self.path, b"old");
            let kept = Os::rename(&self.hidden, &visible).map_or(self.hidden, |()| visible);
            report(&[b"note: ", &self.path, b" may have been on another drive, so it is kept as ", &kept]);
        } else {
            // After a failure it merely stays hidden.
            _ = Os::remove(&self.hidden);
        }
    }
}
