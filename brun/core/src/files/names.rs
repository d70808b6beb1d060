//! The runtime's way to [`disk`], which knows what a name means.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;

use abi::CodePage;
use disk::{Disks, Entry, Located, Meaning, Name, Role, System};
use platform::Error;
use platform::prelude::*;

use super::listings::Listings;
use crate::errors::{Reason, Result, Stop, code, fail};
use crate::sandbox::Sandbox;
use crate::text::ShortString;

/// The folder that counts as "beside the program".
pub enum Home {
    OfExecutable,
    Folder(Vec<u8>),
    /// What is typed at the `Ok` prompt has none.
    None,
}

pub struct Names {
    pub system: System,
    pub code_page: CodePage,
    pub sandbox: Sandbox,
    pub home: Home,
    /// Made when the first name is used.
    disks: Option<Box<Disks<Host>>>,
}

/// The platform as [`disk`] sees it.
pub struct Host {
    sandbox: Sandbox,
    listings: RefCell<Listings>,
}

impl disk::Host for Host {
    fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        Os::variable(name).map(<[u8]>::to_vec)
    }

    fn entry(&self, path: &[u8]) -> Option<Entry> {
        Os::status(path).map(|status| status.entry)
    }

    fn each_name(&self, folder: &[u8], visit: &mut dyn FnMut(&[u8])) {
        if self.sandbox.admit(folder).is_ok() {
            Os::each_name(folder, visit);
        }
    }

    fn each_spelling(&self, folder: &[u8], name: &[u8], visit: &mut dyn FnMut(&[u8])) {
        if self.sandbox.admit(folder).is_ok() {
            self.listings.borrow_mut().each_spelling(folder, name, visit);
        }
    }

    fn is_command(&self, path: &[u8]) -> bool {
        self.sandbox.admit(path).is_ok_and(Os::is_command)
    }
}

impl Names {
    /// `home` is empty unless the linker has recorded one.
    pub fn new(system: System, code_page: CodePage, sandbox: Sandbox, home: &[u8]) -> Names {
        let home = if home.is_empty() { Home::OfExecutable } else { Home::Folder(home.to_vec()) };
        Names { system, code_page, sandbox, home, disks: None }
    }

    pub fn disks(&mut self) -> &mut Disks<Host> {
        self.disks.get_or_insert_with(|| {
            let home = match &self.home {
                Home::OfExecutable => Os::own_folder().ok(),
                Home::Folder(folder) => Some(folder.clone()),
                Home::None => None,
            };
            Box::new(Disks::new(Host { sandbox: self.sandbox, listings: RefCell::default() }, home.as_deref()))
        })
    }

    /// Asks a question of the disks, and turns their refusal into the system's error.
    pub fn ask<T>(
        &mut self,
        question: impl FnOnce(&mut Disks<Host>) -> core::result::Result<T, disk::Error>,
    ) -> Result<T> {
        question(self.disks()).map_err(|error| match error {
            disk::Error::BadName => Stop::error(code::BAD_FILE_NAME),
            disk::Error::NoFolder if self.system == System::Dos => Stop::error(code::PATH_NOT_FOUND),
            disk::Error::NoFolder => Error::NotFound.into(),
            disk::Error::DeviceOfPc => Stop::because(code::BAD_FILE_NAME, Reason::DeviceOfPc),
        })
    }

    /// Under DOS, a name in the code page is the host's in UTF-8, unless a file has those very bytes.
    pub fn meaning(&mut self, text: &[u8]) -> Result<Meaning> {
        let literal = self.literal_meaning(text);
        if self.system == System::Cpm || str::from_utf8(text).is_ok() {
            return literal;
        }
        match &literal {
            Ok(Meaning::File(name)) if self.disks().locate(name, Role::Data).is_ok_and(|file| file.exists()) => literal,
            _ => self
                .literal_meaning(String::from_iter(text.iter().map(|&code| self.code_page.character(code))).as_bytes()),
        }
    }

    /// A host's name as a program would write it, as far as it can.
    pub fn in_code_page(&self, name: &[u8]) -> ShortString {
        let codes = str::from_utf8(name).ok().and_then(|name| name.chars().map(|it| self.code_page.code(it)).collect());
        codes.unwrap_or_else(|| ShortString::new(name))
    }

    fn literal_meaning(&mut self, text: &[u8]) -> Result<Meaning> {
        let system = self.system;
        if system == System::Dos && text.ends_with(b"\\") {
            self.folder_named(text)?;
        }
        self.ask(|disks| {
            let meaning = Meaning::of(system, text)?;
            if let Meaning::Device { within: Some(folder), .. } = &meaning {
                disks.folder_of(folder)?;
            }
            Ok(meaning)
        })
    }

    /// For a statement that has no use for a device, and raises this error if it gets one.
    pub fn file_name(&mut self, text: &[u8], for_device: u8) -> Result<Name> {
        if let Meaning::File(name) = self.meaning(text)? { Ok(name) } else { fail(for_device) }
    }

    pub fn locate(&mut self, name: &Name, role: Role) -> Result<Located> {
        if name.system == System::Dos && name.has_wildcards() {
            return fail(code::BAD_FILE_NAME);
        }
        let file = self.ask(|disks| disks.locate(name, role))?;
        self.sandbox.admit(file.folder())?;
        Ok(file)
    }

    /// The files and folders that a pattern matches.
    pub fn matching(&mut self, pattern: &Name) -> Result<Vec<Located>> {
        if let Ok(folder) = self.disks().folder_of(pattern) {
            self.sandbox.admit(&folder)?;
        }
        self.ask(|disks| disks.matching(pattern))
    }

    /// The files that a name or a pattern stands for.
    pub fn files_named(&mut self, name: &Name) -> Result<Vec<Located>> {
        let mut files = match name.has_wildcards() {
            true => self.matching(name)?,
            false => Vec::from([self.locate(name, Role::Data)?]),
        };
        files.retain(|file| file.exists() && !file.is_folder());
        Ok(files)
    }
}
