//! BCLOAD, the optional file that says where programs are to look for BRUN.
//!
//! Its first line is the load address of 1981, which no longer matters. Its second is `:` for the usual places, a drive
//! such as `B:`, or a folder.

use std::path::{Path, PathBuf};

use abi::Target;
use abi::image::BRUN_FILE;
use host::FileName;
use host::contents::before_end_of_text;

use crate::text::Radix;
use crate::{Error, runtime};

/// What a program records as the first place to look.
pub fn brun_place() -> Result<PathBuf, Error> {
    let Some(path) = host::find_in_any_case(Path::new("BCLOAD")) else { return Ok(PathBuf::new()) };
    parse(&String::from_utf8_lossy(before_end_of_text(&host::read(&path)?)))
}

/// Whether our BRUN is at that place, so that none is needed beside the program.
pub fn leads_to_current_brun(target: Target, place: &Path) -> bool {
    let Some(drive) = place.to_str().filter(|place| is_drive(place)) else {
        return place.is_absolute() && runtime::is_current(target, place);
    };
    let path = FileName::parse(&format!("{drive}{BRUN_FILE}")).map(|name| name.path(""));
    path.is_ok_and(|path| path != Path::new(BRUN_FILE) && runtime::is_current(target, &path))
}

fn is_drive(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b':'] if letter.is_ascii_alphabetic())
}

fn parse(text: &str) -> Result<PathBuf, Error> {
    let mut lines = text.lines().map(str::trim);
    let (Some(address), Some(place)) = (lines.next(), lines.next()) else { return Err(Error::BcloadCutShort) };
    if Radix::Hexadecimal.parse(address).is_none() {
        return Err(Error::BcloadAddress(address.into()));
    }
    Ok(match place {
        "" | ":" => PathBuf::new(),
        drive if is_drive(drive) => drive.to_ascii_uppercase().into(),
        folder => Path::new(folder).join(BRUN_FILE),
    })
}
