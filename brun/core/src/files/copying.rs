//! Copies that the runtime makes for its own purposes.

use alloc::vec::Vec;

use platform::File;
use platform::files::Opening;
use platform::prelude::*;

use crate::errors::Result;
use crate::sandbox::Sandbox;

/// Who may read a copy.
#[derive(Clone, Copy, PartialEq)]
pub enum Readers {
    AsBefore,
    /// For a public folder: the file may have owed its privacy to its own.
    OnlyOwner,
}

/// See [`disk::path::vacant_with`].
pub fn vacant_with(path: &[u8], extension: &[u8]) -> Vec<u8> {
    disk::path::vacant_with(path, extension, Os::is_taken)
}

/// Copies a file, from an offset on, to a path that is vacant. A failure leaves that vacant.
pub fn copy_to_new(old: &[u8], offset: u64, new: &[u8], readers: Readers, sandbox: Sandbox) -> Result {
    let source = sandbox.open(old, Opening::Read)?;
    let target = Os::create_like(sandbox.admit(new)?, &source, readers == Readers::OnlyOwner)?;
    source.seek(offset).and_then(|()| pour(&source, &target)).inspect_err(|_| _ = Os::remove(new))?;
    Ok(())
}

pub fn pour(source: &File, target: &File) -> platform::Result {
    let mut buffer = Vec::new();
    while source.read_more(&mut buffer, 1 << 16)? > 0 {
        target.drain(&mut buffer)?;
    }
    Ok(())
}
