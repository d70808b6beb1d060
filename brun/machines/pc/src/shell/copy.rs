//! COPY. All sources are read before anything is written, so a target may be one of them.

use alloc::format;
use alloc::vec::Vec;

use brun_core::errors::{Result, Stop, code, fail};
use brun_core::files::drive_guard;
use brun_core::files::opening::Mode;
use disk::{Device, Located, Meaning, Name, Role, System};

use super::{Complaint, FILE_NOT_FOUND, Shell, WRONG_OPERANDS, before_end_mark};

/// More than any disk of DOS held.
pub const LARGEST_FILE: usize = 1 << 30;

pub struct Source {
    /// None for `NUL`.
    file: Option<Located>,
    pub bytes: Vec<u8>,
}

impl Shell<'_> {
    /// None if the word stands for no file.
    pub(super) fn read_sources(&mut self, word: &[u8]) -> Result<Option<Vec<Source>>> {
        let found = self.name_or_folder(word).and_then(|meaning| match meaning {
            Meaning::File(name) => self.files.names.files_named(&name).map(Some),
            Meaning::Device { device: Device::Null, .. } => Ok(None),
            Meaning::Device { .. } => fail(code::BAD_FILE_MODE),
        });
        let files = match found {
            Err(Stop::Error { number: code::PATH_NOT_FOUND, .. }) => Vec::new(),
            Ok(None) => return Ok(Some(Vec::from([Source { file: None, bytes: Vec::new() }]))),
            found => found?.unwrap_or_default(),
        };
        let mut sources = Vec::new();
        for file in files {
            let bytes = self.files.read_file(&file, LARGEST_FILE)?;
            if bytes.len() >= LARGEST_FILE {
                return fail(code::OUT_OF_MEMORY);
            }
            sources.push(Source { file: Some(file), bytes });
        }
        Ok(Some(sources).filter(|sources| !sources.is_empty()))
    }

    /// COPY source {"+" source} [target]
    pub(super) fn copy(&mut self, text: &[u8], output: &mut Vec<u8>) -> Result<Complaint> {
        let operands = self.operands(text, &["A", "B", "V", "Y"])?;
        let mut groups: Vec<Vec<_>> =
            operands.names.split(|name| name == b"+").map(|group| group.iter().collect()).collect();
        let target = groups.last_mut().and_then(|last| (last.len() == 2).then(|| last.pop())?);
        if groups[0].is_empty() || groups.iter().any(|group| group.len() > 1) {
            return Err(WRONG_OPERANDS);
        }
        let mut sources = Vec::new();
        for word in groups.iter().flatten() {
            sources.extend(self.read_sources(word)?.unwrap_or_default());
        }
        let first_name = sources.first().and_then(|source| source.file.as_ref()).map(|file| file.file_name().to_vec());
        let target = match target {
            _ if sources.is_empty() => return Ok(FILE_NOT_FOUND),
            Some(word) => self.name_or_folder(word)?,
            None => Meaning::File(self.files.names.ask(|_| Name::all_in(System::Dos, b""))?),
        };

        let is_joined =
            groups.len() > 1 || sources.len() > 1 && !matches!(&target, Meaning::File(it) if it.has_wildcards());
        if operands.has("A") || is_joined && !operands.has("B") {
            sources.iter_mut().for_each(|source| source.bytes.truncate(before_end_mark(&source.bytes).len()));
        }
        let copies = match is_joined {
            true => Vec::from([Source { file: None, bytes: sources.into_iter().flat_map(|it| it.bytes).collect() }]),
            false => sources,
        };
        for Source { file, bytes } in &copies {
            let name = match &target {
                Meaning::Device { device, settings, .. } => {
                    self.send(*device, settings, bytes)?;
                    continue;
                }
                Meaning::File(name) => {
                    name.filled_from(file.as_ref().map(Located::file_name).or(first_name.as_deref()).unwrap_or(b"NUL"))
                }
            };
            let copy = self.files.names.locate(&name, Role::Data)?;
            if let Some(original) = file.as_ref().filter(|original| original.entry == copy.entry) {
                if original.drive != copy.drive {
                    return Err(drive_guard::refusal(&copy, original.drive));
                }
                return Ok(Some(b"File cannot be copied onto itself"));
            }
            self.store(&copy, Mode::Output, bytes)?;
        }
        output.extend(format!("{:9} File(s) copied\r\n", copies.len()).bytes());
        Ok(None)
    }
}
