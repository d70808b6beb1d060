//! The tools' half of `bascom run --sandbox`: a stranger's source can name no input outside its folder.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::Error;

/// With no link and no `..` in it.
static FOLDER: OnceLock<PathBuf> = OnceLock::new();

/// From now on, this process reads only plain files in `folder` and below it. Only the first call counts.
pub fn confine(folder: &Path) -> Result<&'static Path, Error> {
    let real = folder.canonicalize().map_err(Error::io("make a sandbox of", folder))?;
    Ok(FOLDER.get_or_init(|| real))
}

pub(crate) fn admit(path: &Path) -> io::Result<()> {
    let Some(folder) = FOLDER.get() else { return Ok(()) };
    let real = path.canonicalize()?;
    if real.starts_with(folder) && real.is_file() {
        return Ok(());
    }
    Err(io::Error::other("the sandbox has only the plain files in the program's folder"))
}
