//! The names of DOS: backslashes, folders in any letter case, wildcards, and a current folder of the program's own.

use alloc::format;
use alloc::vec::Vec;

use rustix::fs::{self, Mode};
use rustix::io::Errno;

use super::pc;
use crate::errors::{Result, Stop, code, fail};
use crate::files::name::Name;
use crate::files::path::Path;
use crate::files::routines::naming;
use crate::line::{Line, split_at_first, trim_end};
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sandbox;

/// The cells that `FILES` gives to a name.
const LISTING_COLUMNS: usize = 18;

fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'\\' | b'/')
}

fn subfolder(parent: &Path, name: &[u8]) -> Result<Path> {
    let mut found = Some(parent.join(name)?).filter(Path::is_folder);
    if found.is_none() {
        parent.each_name(&mut |other| {
            if other.eq_ignore_ascii_case(name) && parent.join(other)?.is_folder() {
                found = Some(parent.join(other)?);
            }
            Ok(())
        })?;
    }
    let found = found.map_or(fail(code::PATH_NOT_FOUND), Ok)?;
    sandbox::admit(&found).and(Ok(found))
}

/// The folder that a text leads to, and the name in it. A drive's root is the folder that is mapped to it, or else the
/// one in which the run began; but a leading slash is the host's root.
fn resolve<'a>(runtime: &Runtime, text: &'a [u8]) -> Result<(Path, &'a [u8])> {
    if text.iter().any(|&byte| byte < b' ') {
        return fail(code::BAD_FILE_NAME);
    }
    let (mapped, text) = match text.trim_ascii() {
        [letter, b':', rest @ ..] => {
            (runtime.invocation.variable(&[b"BASCOM_DRIVE_", &[letter.to_ascii_uppercase()][..]].concat()), rest)
        }
        text => (None, text),
    };
    let start = match text {
        [b'/', ..] => b"/",
        [b'\\', ..] => mapped.unwrap_or_default(),
        _ => mapped.or(runtime.pc.as_ref().map(|pc| &pc.folder[..])).unwrap_or_default(),
    };
    let mut parts = text.split(is_separator);
    let last = parts.next_back().unwrap_or_default();
    let folder =
        parts.filter(|part| !part.is_empty()).try_fold(Path::new(start)?, |folder, part| subfolder(&folder, part))?;
    sandbox::admit(&folder).and(Ok((folder, last)))
}

pub fn parse_name(runtime: &Runtime, text: &[u8]) -> Result<Name> {
    let (folder, file) = resolve(runtime, text)?;
    let (stem, extension) = split_at_first(file, b'.');
    if trim_end(stem).is_empty() || file.contains(&b':') {
        return fail(code::BAD_FILE_NAME);
    }
    let is_bare = folder.as_bytes().is_empty();
    Ok(Name { drive: None, folder, stem: Line::new(trim_end(stem)), extension: extension.map(Line::new), is_bare })
}

fn existing_folder(runtime: &Runtime, text: &[u8]) -> Result<Path> {
    if text.is_empty() {
        return fail(code::BAD_FILE_NAME);
    }
    let (parent, name) = resolve(runtime, text)?;
    if name.is_empty() { Ok(parent) } else { subfolder(&parent, name) }
}

fn refusal(reason: Errno) -> Stop {
    Stop::Error { number: code::ACCESS_ERROR, reason: Some(reason) }
}

/// A star stands for the rest of the stem or of the extension, and a question mark for a character or for none.
fn matches(pattern: &[u8], name: &[u8]) -> bool {
    let parts = |text| {
        let (stem, extension) = split_at_first(text, b'.');
        [stem, extension.unwrap_or_default()]
    };
    parts(pattern).into_iter().zip(parts(name)).all(|(pattern, part)| {
        let (fixed, after_star) = split_at_first(pattern, b'*');
        let agrees = |(index, wanted): (usize, &u8)| {
            *wanted == b'?' || part.get(index).is_some_and(|own| own.eq_ignore_ascii_case(wanted))
        };
        fixed.iter().enumerate().all(agrees) && (after_star.is_some() || part.len() <= fixed.len())
    })
}

/// The names that match, in order, with their paths. Hidden files never do.
fn matching(folder: &Path, pattern: &[u8]) -> Result<Vec<(Line, Path)>> {
    let mut found = Vec::new();
    folder.each_name(&mut |name| {
        if !name.starts_with(b".") && matches(pattern, name) {
            found.push((Line::new(&name.to_ascii_uppercase()), folder.join(name)?));
        }
        Ok(())
    })?;
    found.sort_unstable_by(|a, b| a.0[..].cmp(&b.0[..]));
    Ok(found)
}

pub mod routines {
    use super::*;

    pub fn change_folder(runtime: &mut Runtime, name: &[u8]) -> Result {
        let folder = naming(runtime, name, |runtime| existing_folder(runtime, name))?;
        // Without this the path would grow with each step down and up.
        let mut parts: Vec<&[u8]> = Vec::new();
        for part in folder.as_bytes().split(is_separator).filter(|part| part != b".") {
            if part != b".." || parts.pop_if(|last| !matches!(*last, b"" | b"..")).is_none() {
                parts.push(part);
            }
        }
        pc(runtime).folder = parts.join(&b'/');
        Ok(())
    }

    pub fn make_folder(runtime: &mut Runtime, name: &[u8]) -> Result {
        naming(runtime, name, |runtime| {
            let name = parse_name(runtime, name)?;
            let path = subfolder(&name.folder, &name.file_name()).or_else(|_| name.place())?;
            fs::mkdir(path.admitted()?, Mode::from_raw_mode(0o777)).map_err(refusal)
        })
    }

    pub fn remove_folder(runtime: &mut Runtime, name: &[u8]) -> Result {
        naming(runtime, name, |runtime| {
            let folder = existing_folder(runtime, name)?;
            // The sandbox itself is a name in a folder outside.
            sandbox::admit(&folder.join(b"..")?)?;
            fs::rmdir(folder.admitted()?).map_err(refusal)
        })
    }

    pub fn dos_kill(runtime: &mut Runtime, name: &[u8]) -> Result {
        naming(runtime, name, |runtime| {
            let name = parse_name(runtime, name)?;
            let pattern = name.file_name();
            let paths: Vec<Path> = match pattern.iter().any(|byte| matches!(byte, b'*' | b'?')) {
                true => {
                    matching(&name.folder, &pattern)?.into_iter().map(|(_, path)| path).filter(Path::is_file).collect()
                }
                false => name.folder.find_in_any_case(&pattern)?.into_iter().collect(),
            };
            if paths.is_empty() {
                return Err(Errno::NOENT.into());
            } else if paths.iter().any(|path| runtime.files.has_open(path)) {
                return fail(code::FILE_ALREADY_OPEN);
            }
            paths.iter().try_for_each(|path| fs::unlink(path.admitted()?).map_err(refusal))
        })
    }

    pub fn dos_list_files(runtime: &mut Runtime, pattern: &[u8]) -> Result {
        let (folder, pattern) = resolve(runtime, pattern)?;
        let found = matching(&folder, if pattern.is_empty() { b"*.*" } else { pattern })?;
        let title: Line = b"C:\\"
            .iter()
            .chain(folder.as_bytes())
            .map(|&byte| if byte == b'/' { b'\\' } else { byte.to_ascii_uppercase() })
            .collect();
        runtime.show(Item::Text(&title)).and(runtime.show(Item::LineEnd))?;
        if found.is_empty() {
            return Err(Errno::NOENT.into());
        }
        for row in found.chunks(pc(runtime).monitor.screen.columns() / LISTING_COLUMNS) {
            for (index, (name, path)) in row.iter().enumerate() {
                runtime.show(Item::Spaces((index > 0).into()))?;
                let (stem, extension) = split_at_first(name, b'.');
                let padding =
                    |part: &[u8], places: usize| Line::repeated(b' ', places.saturating_sub(part.len()) as u8);
                let (dot, extension) = extension.map_or((b" ", &[][..]), |extension| (b".", extension));
                let kind = if path.is_folder() { b"<DIR>" } else { b"     " };
                runtime.show(Item::Text(&Line::joined(&[
                    stem,
                    &padding(stem, 8),
                    dot,
                    extension,
                    &padding(extension, 3),
                    kind,
                ])))?;
            }
            runtime.show(Item::LineEnd)?;
        }
        let free = fs::statvfs(folder.as_c_str()).map_or(0, |disk| disk.f_bavail.saturating_mul(disk.f_frsize));
        runtime.show(Item::Text(format!(" {free} Bytes free\r\r").as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn wildcards_keep_to_their_side_of_the_dot() {
        let names = ["TEST.BAS", "test1.bas", "TEST12.BAS", "TEST"];
        let found = |pattern: &str| names.map(|name| matches(pattern.as_bytes(), name.as_bytes()));
        assert_eq!(found("TEST?.B*"), [true, true, false, false]);
        assert_eq!(found("*"), [false, false, false, true]);
        assert_eq!(found("t*.*"), [true; 4]);
    }
}
