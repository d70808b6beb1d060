//! The parts of a name as a program spells it.

use alloc::vec::Vec;

use crate::path::split_extension;
use crate::{Device, Error, System};

/// The places of a name in the directories of CP/M and DOS.
pub const STEM_LENGTH: usize = 8;
pub const EXTENSION_LENGTH: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    File(Name),
    Device {
        device: Device,
        /// What follows the colon of `COM1:`.
        settings: Vec<u8>,
        /// The folder before `NUL` and its kin. It must exist, which is how programs test for one.
        within: Option<Name>,
    },
}

/// `B:FOLDER\STEM.EXT`, whose stem and extension may have wildcards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub system: System,
    /// In upper case.
    pub drive: Option<u8>,
    /// As written, with the last separator.
    pub(crate) folders: Vec<u8>,
    pub stem: Vec<u8>,
    /// `None` without a dot, which allows a default.
    pub extension: Option<Vec<u8>>,
}

pub(crate) fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'\\' | b'/')
}

fn without_padding(part: &[u8]) -> Vec<u8> {
    part.trim_ascii_end().to_vec()
}

impl Meaning {
    pub fn of(system: System, text: &[u8]) -> Result<Meaning, Error> {
        match (system, Device::of_basic(text.trim_ascii())) {
            (System::Dos, Some((device, settings))) => {
                return Ok(Meaning::Device { device, settings: settings.to_vec(), within: None });
            }
            // CP/M made a file of this name, but whoever typed it wanted the printer or the screen.
            (System::Cpm, Some(_)) => return Err(Error::DeviceOfPc),
            (_, None) => {}
        }
        let name = Name::split(system, text)?;
        if let Some(device) = Device::of_dos(&name.stem).filter(|_| system == System::Dos) {
            let within = Some(name).filter(|name| !name.folders.eq_ignore_ascii_case(b"\\DEV\\"));
            return Ok(Meaning::Device { device, settings: Vec::new(), within });
        }
        let is_bad = match system {
            System::Cpm => name.folders.is_empty() && name.extension.as_ref().is_some_and(|it| it.contains(&b'.')),
            System::Dos => name.file_name().contains(&b':'),
        };
        if is_bad || name.stem.is_empty() { Err(Error::BadName) } else { Ok(Meaning::File(name)) }
    }
}

impl Name {
    /// None for a device, and for a text that is no name.
    pub fn parse(system: System, text: &[u8]) -> Option<Name> {
        if let Ok(Meaning::File(name)) = Meaning::of(system, text) { Some(name) } else { None }
    }

    /// A text that names a folder, as the name of all that is in it.
    pub fn all_in(system: System, folder: &[u8]) -> Result<Name, Error> {
        let folder = folder.trim_ascii();
        let is_closed = matches!(folder, [] | [_, b':'] | [.., b'\\' | b'/']);
        Name::split(system, &[folder, if is_closed { b"*.*" } else { b"\\*.*" }].concat())
    }

    fn split(system: System, text: &[u8]) -> Result<Name, Error> {
        if text.iter().any(|&byte| byte < b' ') {
            return Err(Error::BadName);
        }
        let (drive, text) = match if system == System::Dos { text.trim_ascii() } else { text } {
            [letter, b':', rest @ ..] if letter.is_ascii_alphabetic() => (Some(letter.to_ascii_uppercase()), rest),
            text => (None, text),
        };
        let (folders, file) = text.split_at(text.iter().rposition(is_separator).map_or(0, |last| last + 1));
        let (stem, extension) = split_extension(file);
        let (folders, stem, extension) = (folders.to_vec(), without_padding(stem), extension.map(without_padding));
        Ok(Name { system, drive, folders, stem, extension })
    }

    pub fn or_extension(mut self, default: &[u8]) -> Name {
        self.extension.get_or_insert_with(|| default.to_vec());
        self
    }

    pub fn with_extension(&self, extension: &[u8]) -> Name {
        Name { extension: Some(extension.to_vec()), ..self.clone() }
    }

    /// Another file in the same folder.
    pub fn with_file_name(&self, file_name: &[u8]) -> Name {
        let (stem, extension) = split_extension(file_name);
        Name { stem: stem.to_vec(), extension: Some(extension.unwrap_or_default().to_vec()), ..self.clone() }
    }

    pub fn has_extension(&self, wanted: &[u8]) -> bool {
        self.extension.as_ref().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
    }

    pub fn has_folders(&self) -> bool {
        !self.folders.is_empty()
    }

    /// Without drive and folders.
    pub fn file_name(&self) -> Vec<u8> {
        match self.extension.as_deref() {
            None | Some([]) => self.stem.clone(),
            Some(extension) => [&self.stem, &b"."[..], extension].concat(),
        }
    }

    /// What the old systems made of a name that was too long: without a dot it runs on into the extension, and the
    /// rest is cut.
    pub(crate) fn cut_file_name(&self) -> Option<Vec<u8>> {
        let (stem, extension) = match &self.extension {
            None => self.stem.split_at_checked(STEM_LENGTH).filter(|(_, rest)| !rest.is_empty())?,
            Some(extension) => (extension.len() > EXTENSION_LENGTH).then_some((&self.stem[..], &extension[..]))?,
        };
        Some([stem, b".", &extension[..extension.len().min(EXTENSION_LENGTH)]].concat())
    }

    /// To CP/M a slash was a letter, as in `A/R.DAT`. The host gets a comma for it, which CP/M allowed in no name.
    pub(crate) fn as_one_word(&self) -> Option<Name> {
        let is_path = self.system == System::Dos || matches!(self.folders[..], [] | [b'/' | b'.', ..]);
        let stem = self.folders.iter().chain(&self.stem).map(|&byte| if byte == b'/' { b',' } else { byte });
        (!is_path).then(|| Name { folders: Vec::new(), stem: stem.collect(), ..self.clone() })
    }
}
