//! Reads `ar` archives.

use object::archive;
use object::read::archive::ArchiveFile;

use crate::Error;

pub fn is_archive(file: &[u8]) -> bool {
    file.starts_with(&archive::MAGIC) || file.starts_with(&archive::THIN_MAGIC)
}

pub struct Member<'a> {
    pub name: String,
    /// None in a thin archive, where the name is the path of a file that holds them.
    pub bytes: Option<&'a [u8]>,
}

/// In order, and without the archive's own tables.
pub fn members<'a>(file: &str, archive: &'a [u8]) -> Result<Vec<Member<'a>>, Error> {
    let read = || -> object::Result<_> {
        let mut members = Vec::new();
        for member in ArchiveFile::parse(archive)?.members() {
            let member = member?;
            let bytes = (!member.is_thin()).then(|| member.data(archive)).transpose()?;
            members.push(Member { name: String::from_utf8_lossy(member.name()).into(), bytes });
        }
        Ok(members)
    };
    read().map_err(|cause| Error::malformed(file, cause))
}
