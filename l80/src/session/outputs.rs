//! Where a link's results go, and which files they may replace.

use std::path::{Path, PathBuf};

use host::{FileName, contents};

use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Native,
    Cpm,
    Hex,
}

impl Format {
    fn extension(self) -> &'static str {
        if self == Self::Hex { "HEX" } else { "COM" }
    }

    /// Whether a file is empty or absent, or could be the result of an earlier link.
    fn may_replace(self, path: &Path) -> bool {
        let start = &contents::start_of(path, 1024);
        match self {
            _ if start.is_empty() => true,
            Self::Native => l80_elf::is_linked(start),
            Self::Cpm => !contents::is_text(start) && !contents::is_native(start),
            Self::Hex => start.starts_with(b":"),
        }
    }
}

/// What the command has said about its files.
#[derive(Default)]
pub struct Outputs {
    pub name: Option<FileName>,
    pub wants_symbols: bool,
    /// Whether a name typed in small letters has stood for a file in capitals. The output then follows suit, as in CP/M.
    pub capitalises: bool,
}

pub struct Paths {
    pub program: PathBuf,
    pub symbols: Option<PathBuf>,
}

impl Outputs {
    /// None if no output is named. Fails if saving would destroy one of `inputs`, or any file that no link made.
    pub fn paths(&self, format: Format, inputs: &[PathBuf]) -> Result<Option<Paths>, Error> {
        let Some(name) = &self.name else { return Ok(None) };
        let program = self.path(name, format.extension());
        let symbols = self.wants_symbols.then(|| self.path(&name.without_extension(), "SYM"));
        for output in symbols.iter().chain([&program]) {
            inputs.iter().try_for_each(|input| host::refuse_to_overwrite(input, output))?;
        }
        let shown = program.display();
        if symbols.as_ref() == Some(&program) {
            return Err(Error::Command(format!("{shown} cannot hold both the program and the symbols of /Y")));
        }
        let is_usual = contents::has_extension(&program, &[format.extension()]);
        if !is_usual && !format.may_replace(&program) {
            return Err(Error::Command(format!("{shown} is no linked program: delete it, or choose another name")));
        }
        Ok(Some(Paths { program, symbols }))
    }

    fn path(&self, name: &FileName, default_extension: &str) -> PathBuf {
        let mut path = name.path(default_extension);
        // A Unix path is always taken as typed.
        if self.capitalises && path.parent() == Some(Path::new("")) {
            path.as_mut_os_string().make_ascii_uppercase();
        }
        path
    }
}
