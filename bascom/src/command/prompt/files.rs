//! LOAD, MERGE, CHAIN and SAVE. The program in memory changes only once a file has been read.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use host::{FileName, console};
use interface::error;
use interface::prompt::Order;
use interface::routines::chain_option::MERGE;

use super::child::Message;
use super::commands::delete_lines;
use super::dialogue::Dialogue;
use super::{Halt, Outcome};
use crate::command::session::Failure;
use crate::command::stages::File;
use crate::dialect::Dialect;
use crate::source::{self, Decoded};
use crate::stored::{Form, StoredProgram};

/// The program that the command line names, and whether it is protected.
pub fn first_program(dialect: Dialect, name: Option<&str>) -> Result<(StoredProgram, bool), Failure> {
    let mut program = StoredProgram::new(dialect);
    let Some(name) = name else { return Ok((program, false)) };
    let file = File::named(Path::new(name))?;
    let text = Decoded::new(&file.bytes, Some(dialect)).map_err(|cause| Failure::unreadable(&file.path, &cause))?;
    let is_protected = is_protected(&file, &text);
    if !program.merge(text) {
        let failure =
            Failure::new(format!("Direct statement in file: {} has a line with no number", file.path.display()));
        return Err(failure.with_remedy("`bascom run` takes such programs"));
    }
    Ok((program, is_protected))
}

fn is_protected(file: &File, text: &Decoded) -> bool {
    text.saved_by.is_some() && file.bytes.starts_with(&[source::PROTECTED])
}

/// The file of that name in any letter case, or else where a new one would go.
fn path(name: &[u8], dialect: Dialect) -> Outcome<PathBuf> {
    let name = str::from_utf8(name.trim_ascii()).ok().map(|name| match dialect {
        Dialect::Gw => name.replace('\\', "/"),
        _ => name.to_owned(),
    });
    let name = name.and_then(|name| FileName::parse(&name).ok()).filter(|name| !name.stem().is_empty());
    let name = name.ok_or(Halt::Error(error::BAD_FILE_NAME))?;
    Ok(name.find("BAS").unwrap_or_else(|_| name.path("BAS")))
}

fn halt(failure: host::Error) -> Halt {
    let number = match &failure {
        host::Error::NotFound(_) => return Halt::Error(error::FILE_NOT_FOUND),
        host::Error::Io { cause, .. } => match cause.kind() {
            ErrorKind::NotFound => return Halt::Error(error::FILE_NOT_FOUND),
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => error::DISK_FULL,
            _ => error::DISK_IO,
        },
        host::Error::Command(_) => error::BAD_FILE_NAME,
    };
    console::note(failure);
    Halt::Error(number)
}

impl Dialogue {
    /// The text of a file, and whether that is protected.
    fn read(&self, name: &[u8]) -> Outcome<(Decoded, bool)> {
        let file = File::read(path(name, self.program.dialect)?).map_err(halt)?;
        let text = Decoded::new(&file.bytes, Some(self.program.dialect)).map_err(|cause| {
            console::note(format!("{} is {}", file.path.display(), cause.what));
            Halt::Error(error::BAD_FILE_MODE)
        })?;
        let is_protected = is_protected(&file, &text);
        Ok((text, is_protected))
    }

    fn read_overlay(&self, name: &[u8]) -> Outcome<Decoded> {
        self.refuse_if_protected()?;
        Some(self.read(name)?.0).filter(|text| text.saved_by.is_none()).ok_or(Halt::Error(error::BAD_FILE_MODE))
    }

    pub fn replace(&mut self, program: StoredProgram, is_protected: bool, keeps_files: bool) -> Outcome {
        (self.program, self.is_protected, self.is_unsaved) = (program, is_protected, false);
        self.child.ask(Message::new(Order::Forget, &[keeps_files.into(), false.into()], [])).map(drop)
    }

    pub fn load(&mut self, name: &[u8], keeps_files: bool) -> Outcome {
        let ((text, is_protected), mut program) = (self.read(name)?, StoredProgram::new(self.program.dialect));
        let is_whole = program.merge(text);
        self.replace(program, is_protected, keeps_files).and(numbered(is_whole))
    }

    pub fn merge(&mut self, name: &[u8]) -> Outcome {
        let is_whole = self.program.merge(self.read_overlay(name)?);
        self.note_change().and(numbered(is_whole))
    }

    pub fn chain(&mut self, name: &[u8], options: i64, delete: Option<(u16, u16)>) -> Outcome {
        let merges = options & MERGE != 0;
        let (text, is_protected) = if merges { (self.read_overlay(name)?, false) } else { self.read(name)? };
        let mut program = if merges { self.program.clone() } else { StoredProgram::new(self.program.dialect) };
        if let Some((first, last)) = delete.filter(|_| merges) {
            delete_lines(&mut program, first..=last)?;
        }
        numbered(program.merge(text))?;
        (self.program, self.is_protected) = (program, is_protected);
        self.is_unsaved &= merges;
        self.child.ask(Message::new(Order::Chain, &[options], [])).map(drop)
    }

    /// The new file takes the old one's place only when it is complete.
    pub fn save(&mut self, name: &[u8], form: Form) -> Outcome {
        if form != Form::Protected {
            self.refuse_if_protected()?;
        }
        host::write(&path(name, self.program.dialect)?, &self.program.file(form), host::Kind::Data).map_err(halt)?;
        self.is_unsaved = false;
        Ok(())
    }
}

fn numbered(is_whole: bool) -> Outcome {
    if is_whole { Ok(()) } else { Err(Halt::Error(error::DIRECT_STATEMENT_IN_FILE)) }
}
