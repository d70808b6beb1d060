//! The folders of DOS. The process itself stays in the folder where it began.

use alloc::vec::Vec;

use disk::path::join;
use disk::{Name, Role, System};
use platform::Error;
use platform::prelude::*;

use super::names::Names;
use crate::errors::{Reason, Result, Stop, code, fail};

fn refusal(error: Error) -> Stop {
    Stop::because(code::ACCESS_ERROR, Reason::System(error))
}

impl Names {
    /// The name of all that is in a folder, and the folder's path.
    pub fn folder_named(&mut self, text: &[u8]) -> Result<(Name, Vec<u8>)> {
        let all = self.ask(|_| Name::all_in(System::Dos, text))?;
        let path = self.ask(|disks| disks.folder_of(&all))?;
        self.sandbox.admit(&path)?;
        Ok((all, path))
    }

    fn existing_folder(&mut self, text: &[u8]) -> Result<(Name, Vec<u8>)> {
        if text.is_empty() { fail(code::BAD_FILE_NAME) } else { self.folder_named(text) }
    }

    pub fn free_bytes(&mut self, within: &Name) -> Result<u64> {
        Ok(Os::free_bytes(&self.ask(|disks| disks.folder_of(within))?))
    }

    pub fn change_folder(&mut self, text: &[u8]) -> Result {
        let (all, _) = self.existing_folder(text)?;
        self.ask(|disks| disks.change_folder(&all))
    }

    pub fn make_folder(&mut self, text: &[u8]) -> Result {
        let name = self.file_name(text, code::ACCESS_ERROR)?;
        let file = self.locate(&name, Role::Data)?;
        if file.exists() || self.folder_named(text).is_ok() {
            return Err(refusal(Error::Exists));
        }
        Os::make_folder(self.sandbox.admit(&file.path)?).map_err(refusal)
    }

    pub fn remove_folder(&mut self, text: &[u8]) -> Result {
        let (_, folder) = self.existing_folder(text)?;
        // The sandbox itself is a name in a folder outside.
        self.sandbox.admit(&join(&folder, b".."))?;
        Os::remove_folder(&folder).map_err(refusal)
    }
}
