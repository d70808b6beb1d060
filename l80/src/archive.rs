//! `ar` archives as files: reading their members, wherever those lie, and writing one that any linker takes.

use std::borrow::Cow;
use std::io::{self, Cursor};
use std::path::Path;

use ar_archive_writer::{ArchiveKind, NewArchiveMember, ObjectReader, write_archive_to_stream};
use l80_elf::{Error, Object};

pub struct Member<'a> {
    pub name: String,
    /// `ARCHIVE(NAME)`, for messages.
    pub label: String,
    pub bytes: Cow<'a, [u8]>,
}

/// The members of the archive at `path`, which has these bytes. Those of a thin archive are read from their own files.
/// A lone object counts as an archive of itself.
pub fn members<'a>(path: &Path, bytes: &'a [u8]) -> Result<Vec<Member<'a>>, Error> {
    let file = path.display().to_string();
    if !l80_elf::is_archive(bytes) {
        return Ok(vec![Member { name: file.clone(), label: file, bytes: bytes.into() }]);
    }
    let fetch = |l80_elf::Member { name, bytes }| {
        let label = format!("{file}({name})");
        let bytes = match bytes {
            Some(bytes) => Cow::Borrowed(bytes),
            None => host::read(&path.with_file_name(&name))
                .map_err(|cause| Error::Malformed { file: label.clone(), cause: cause.to_string() })?
                .into(),
        };
        Ok(Member { name, label, bytes })
    };
    l80_elf::members(&file, bytes)?.into_iter().map(fetch).collect()
}

/// An archive of named objects, in GNU's form and with an index of their globals. Dates and owners are zero.
pub fn assemble<'a>(objects: impl Iterator<Item = (String, &'a [u8])>) -> io::Result<Vec<u8>> {
    // The crate's own reader would bring along every other object format.
    const READER: ObjectReader = ObjectReader {
        get_symbols: |bytes, list| {
            let object = Object::parse(abi::Target::default(), "a module", bytes).map_err(io::Error::other)?;
            object.definitions().try_for_each(|name| list(name.as_bytes())).and(Ok(true))
        },
        is_64_bit_object_file: |_| true,
        is_ec_object_file: |_| false,
        is_any_arm64_coff: |_| false,
        get_xcoff_member_alignment: |_| 1,
    };
    let members: Vec<_> = objects.map(|(name, bytes)| NewArchiveMember::new(bytes, &READER, name)).collect();
    let mut file = Cursor::new(Vec::new());
    write_archive_to_stream(&mut file, &members, ArchiveKind::Gnu, false, None)?;
    Ok(file.into_inner())
}
