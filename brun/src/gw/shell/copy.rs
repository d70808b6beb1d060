//! COPY. All sources are read before anything is written, so a target may be one of them.

use alloc::format;
use alloc::vec::Vec;

use disk::{Device, Located, Meaning, Name, Role, System};

use super::{Complaint, FILE_NOT_FOUND, WRONG_OPERANDS, before_end_mark, name_or_folder, operands, send, store};
use crate::errors::{Result, Stop, code, fail};
use crate::files::opening::{Mode, files_named, read_file};
use crate::files::{drive_guard, names};
use crate::runtime::Runtime;

/// More than any disk of DOS held.
pub const LARGEST_FILE: usize = 1 << 30;

pub struct Source {
    /// None for `NUL`.
    file: Option<Located>,
    pub bytes: Vec<u8>,
}

/// None if the word stands for no file.
pub fn read_sources(runtime: &mut Runtime, word: &[u8]) -> Result<Option<Vec<Source>>> {
    let found = name_or_folder(runtime, word).and_then(|meaning| match meaning {
        Meaning::File(name) => files_named(runtime, &name).map(Some),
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
        let (contents, mut bytes) = (read_file(runtime, &file, LARGEST_FILE)?, Vec::new());
        if contents.len() >= LARGEST_FILE || bytes.try_reserve_exact(contents.len()).is_err() {
            return fail(code::OUT_OF_MEMORY);
        }
        bytes.extend_from_slice(&contents);
        sources.push(Source { file: Some(file), bytes });
    }
    Ok(Some(sources).filter(|sources| !sources.is_empty()))
}

/// COPY source {"+" source} [target]
pub fn copy(runtime: &mut Runtime, text: &[u8], output: &mut Vec<u8>) -> Result<Complaint> {
    let operands = operands(runtime, text, &["A", "B", "V", "Y"])?;
    let mut groups: Vec<Vec<_>> =
        operands.names.split(|name| name == b"+").map(|group| group.iter().collect()).collect();
    let target = groups.last_mut().and_then(|last| (last.len() == 2).then(|| last.pop())?);
    if groups[0].is_empty() || groups.iter().any(|group| group.len() > 1) {
        return Err(WRONG_OPERANDS);
    }
    let mut sources = Vec::new();
    for word in groups.iter().flatten() {
        sources.extend(read_sources(runtime, word)?.unwrap_or_default());
    }
    let first_name = sources.first().and_then(|source| source.file.as_ref()).map(|file| file.file_name().to_vec());
    let target = match target {
        _ if sources.is_empty() => return Ok(FILE_NOT_FOUND),
        Some(word) => name_or_folder(runtime, word)?,
        None => Meaning::File(names::ask(runtime, |_| Name::all_in(System::Dos, b""))?),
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
                send(runtime, *device, settings, bytes)?;
                continue;
            }
            Meaning::File(name) => {
                name.filled_from(file.as_ref().map(Located::file_name).or(first_name.as_deref()).unwrap_or(b"NUL"))
            }
        };
        let copy = names::locate(runtime, &name, Role::Data)?;
        if let Some(original) = file.as_ref().filter(|original| original.entry == copy.entry) {
            if original.drive != copy.drive {
                return Err(drive_guard::refusal(runtime, &copy, original.drive));
            }
            return Ok(Some(b"File cannot be copied onto itself"));
        }
        store(runtime, &copy, Mode::Output, bytes)?;
    }
    output.extend(format!("{:9} File(s) copied\r\n", copies.len()).bytes());
    Ok(None)
}
