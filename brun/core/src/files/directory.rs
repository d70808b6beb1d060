//! Deleting and renaming files, and their names as a directory shows them.

use alloc::vec::Vec;

use disk::path::split_extension;
use disk::{EXTENSION_LENGTH, Located, Name, Role, STEM_LENGTH, System};
use platform::Error;
use platform::files::Opening;
use platform::prelude::*;

use super::Files;
use super::copying::{Readers, copy_to_new};
use super::drive_guard::Intent;
use super::sharing::{Rights, SharedFile, WHOLE_FILE};
use crate::errors::{Result, code, fail};
use crate::text::ShortString;

/// A name as a directory shows it: in upper case and padded, with `dot` before an extension. A control code in a
/// stranger's file name must not reach the terminal.
pub fn listed(name: &[u8], dot: u8) -> ShortString {
    let (stem, extension) = split_extension(name);
    let padded = |part: &[u8], places: usize| -> ShortString {
        let shown = |index: usize| match part[..=index] {
            [.., 0..b' ' | 0x7F] | [.., 0xC2, 0x80..0xA0] => b'?',
            _ => part[index].to_ascii_uppercase(),
        };
        (0..part.len().max(places)).map(|index| if index < part.len() { shown(index) } else { b' ' }).collect()
    };
    let dot = [if extension.is_some() { dot } else { b' ' }];
    ShortString::joined(&[&padded(stem, STEM_LENGTH), &dot, &padded(extension.unwrap_or_default(), EXTENSION_LENGTH)])
}

impl Files {
    /// DOS refuses a file that the program has open, and no system one that another process has locked.
    fn require_unused(&mut self, file: &Located) -> Result {
        if self.names.system == System::Dos && self.channels.has_open(file) {
            return fail(code::FILE_ALREADY_OPEN);
        }
        let opened = self.names.sandbox.open(&file.path, Opening::Probe);
        opened.map_or(Ok(()), |opened| SharedFile::new(opened, Rights::WRITE)?.require_unlocked(WHOLE_FILE))
    }

    /// The files that a name lets a program delete or rename: at least one.
    pub fn at_disposal(&mut self, name: &Name) -> Result<Vec<Located>> {
        let mut files = self.names.files_named(name)?;
        if name.has_wildcards() {
            files.retain(|file| !self.names.disks().is_bystander(file));
        }
        if files.is_empty() { Err(Error::NotFound.into()) } else { Ok(files) }
    }

    /// Deletes all that a name stands for, or nothing if one of them is refused.
    pub fn remove(&mut self, name: &Name) -> Result {
        let files = self.at_disposal(name)?;
        if name.has_wildcards() {
            self.check_sweep(&files)?;
        }
        files.iter().try_for_each(|file| self.require_unused(file))?;
        files.iter().try_for_each(|file| self.claim(file, Intent::Remove))?;
        for file in &files {
            if name.has_wildcards() {
                self.guard.note_swept(file, &mut self.names);
            }
            Os::remove(&file.path)?;
            self.channels.orphan(file);
        }
        Ok(())
    }

    pub fn move_file(&mut self, from: &Located, new: &Name) -> Result {
        let mut to = self.names.locate(new, Role::Data)?;
        self.names.disks().keep_in_folder(&mut to, new, from);
        if Os::status(&to.path).is_some() {
            let is_open = new.system == System::Dos && (self.channels.has_open(from) || self.channels.has_open(&to));
            return if is_open { fail(code::FILE_ALREADY_OPEN) } else { Err(Error::Exists.into()) };
        }
        self.require_unused(from)?;
        self.claim(&to, Intent::Change)?;
        self.claim(from, Intent::Rename)?;
        match Os::rename(&from.path, &to.path) {
            Err(Error::OtherDisk) if from.has_two_folders() && to.has_two_folders() => {
                copy_to_new(&from.path, 0, &to.path, Readers::AsBefore, self.names.sandbox)?;
                Os::remove(&from.path)?;
            }
            result => result?,
        }
        self.channels.orphan(from);
        Ok(())
    }
}
