//! From a file name as a program spells it to a file on the host.

use super::path::{Path, split_folder};
use crate::errors::{Result, code, fail};
use crate::line::{Line, split_at_first, trim_end};
use crate::runtime::Runtime;
use crate::{loader, sandbox};

/// The places of a name in CP/M's directory.
pub const STEM: usize = 8;
pub const EXTENSION: usize = 3;

/// What stands for a slash in a CP/M name on the host. CP/M allows no comma, so no two names collide.
const SLASH_ON_HOST: u8 = b',';

#[derive(Clone)]
pub struct Name {
    /// In upper case.
    pub drive: Option<u8>,
    pub folder: Path,
    pub stem: Line,
    /// `None` without a dot, which allows a default.
    pub extension: Option<Line>,
    /// Only a name that says nothing of its folder is also sought beside the program.
    pub is_bare: bool,
}

impl Name {
    pub fn parse(runtime: &Runtime, text: &[u8]) -> Result<Name> {
        if let Some(parse) = runtime.rules.parse_name {
            return parse(runtime, text);
        }
        let (drive, text) = match text {
            [letter, b':', rest @ ..] if letter.is_ascii_alphabetic() => (Some(letter.to_ascii_uppercase()), rest),
            _ => (None, text),
        };
        let mapped =
            drive.and_then(|letter| runtime.invocation.variable(&Line::joined(&[b"BASCOM_DRIVE_", &[letter]])));
        Name::in_folder(drive, mapped, text)
    }

    fn in_folder(drive: Option<u8>, mapped: Option<&[u8]>, text: &[u8]) -> Result<Name> {
        if text.iter().any(|&byte| byte < b' ') {
            return fail(code::BAD_FILE_NAME);
        }
        let root = Path::new(mapped.unwrap_or_default())?;
        let (folders, last) = split_folder(text);
        let below = root.join(folders)?;
        let is_path = !folders.is_empty() && (matches!(folders, [b'/' | b'.', ..]) || below.is_folder());
        let (folder, file) = if is_path { (below, last) } else { (root, text) };
        sandbox::admit(&folder)?;

        let on_host =
            |part| trim_end(part).iter().map(|&byte| if byte == b'/' { SLASH_ON_HOST } else { byte }).collect();
        let (stem, extension) = split_at_first(file, b'.');
        if trim_end(stem).is_empty() || !is_path && extension.is_some_and(|extension| extension.contains(&b'.')) {
            return fail(code::BAD_FILE_NAME);
        }
        Ok(Name {
            drive,
            folder,
            stem: on_host(stem),
            extension: extension.map(on_host),
            is_bare: !is_path && mapped.is_none(),
        })
    }

    pub fn or_extension(mut self, default: &[u8]) -> Name {
        self.extension.get_or_insert(Line::new(default));
        self
    }

    pub fn file_name(&self) -> Line {
        match self.extension.as_deref() {
            None | Some([]) => self.stem,
            Some(extension) => Line::joined(&[&self.stem, b".", extension]),
        }
    }

    /// The file in its own folder, which need not exist yet.
    pub fn place(&self) -> Result<Path> {
        let name = self.file_name();
        self.folder.find_in_any_case(&name)?.map_or_else(|| self.folder.join(&name), Ok)
    }

    /// What CP/M made of a name that was too long: without a dot it runs on into the extension, and the rest is cut.
    fn cut_file_name(&self) -> Option<Line> {
        let (stem, extension) = match &self.extension {
            None => self.stem.split_at_checked(STEM).filter(|(_, rest)| !rest.is_empty())?,
            Some(extension) => (extension.len() > EXTENSION).then_some((&self.stem[..], &extension[..]))?,
        };
        Some(Line::joined(&[stem, b".", &extension[..extension.len().min(EXTENSION)]]))
    }

    fn find_in(&self, folder: &Path) -> Result<Option<Path>> {
        match (folder.find_in_any_case(&self.file_name())?, self.cut_file_name()) {
            (None, Some(cut)) => folder.find_in_any_case(&cut),
            (found, _) => Ok(found),
        }
    }

    /// The file if it exists, in its own folder or beside the program.
    pub fn find(&self, runtime: &Runtime) -> Result<Option<Path>> {
        match self.find_in(&self.folder)? {
            None if self.is_bare => home(runtime).map_or(Ok(None), |home| self.find_in(&home)),
            found => Ok(found),
        }
    }
}

/// The folder that counts as "beside the program".
pub fn home(runtime: &Runtime) -> Option<Path> {
    runtime.chain.first_home().or(loader::home()).map_or_else(Path::of_program_folder, Path::new).ok()
}

#[cfg(test)]
mod tests {
    use std::string::String;

    use super::*;

    fn on_host(text: &str) -> Option<String> {
        let name = Name::in_folder(None, None, text.as_bytes()).ok()?;
        Some(String::from_utf8_lossy(name.folder.join(&name.file_name()).ok()?.as_bytes()).into())
    }

    #[test]
    fn padding_and_a_final_dot_go() {
        assert_eq!(on_host("AB      .X  ").as_deref(), Some("AB.X"));
        assert_eq!(on_host("AB   .   ").as_deref(), Some("AB"));
    }

    #[test]
    fn a_slash_separates_only_where_there_is_a_folder() {
        assert_eq!(on_host("A/R.DAT").as_deref(), Some("A,R.DAT"));
        assert_eq!(on_host("src/a.b.c").as_deref(), Some("src/a.b.c"));
    }

    #[test]
    fn a_long_name_has_a_cut_form() {
        let cut = |text: &str| Name::in_folder(None, None, text.as_bytes()).unwrap().cut_file_name();
        assert_eq!(cut("CUSTOMERLIST").as_deref(), Some(&b"CUSTOMER.LIS"[..]));
        assert_eq!(cut("A.TEXT").as_deref(), Some(&b"A.TEX"[..]));
        assert!(cut("CUSTOMER").is_none() && cut("A.TXT").is_none());
    }

    #[test]
    fn some_names_are_bad() {
        assert_eq!(["", " .X", "A.B.C", "A\0B", "src/"].map(on_host), [const { None }; 5]);
    }
}
