//! `SHELL`. The commands of DOS that programs use are done here, through the same names as BASIC's statements; any
//! other goes to the [`host`].
//!
//! What DOS answered with a message, such as a file that is not there, gets a message, since programs count on going on.
//! But a failure to write, or a command that is not understood, is an error of the statement: the next one may delete what was to be copied.

mod copy;
mod directory;
mod host;
mod line;

use alloc::vec::Vec;

use disk::{Device, Located, Meaning, Name, System};
pub use host::COMMAND_FAILED;
use line::{Command, Operands, Output, Verb};
use rustix::io::Errno;

use super::devices;
use super::folders::routines::{change_folder, make_folder, remove_folder};
use crate::console::carriage::Paper;
use crate::errors::{Result, Stop, code, fail};
use crate::files::directory::{files_at_disposal, move_file, remove};
use crate::files::opening::{self, Mode, files_named};
use crate::files::routines::naming;
use crate::files::{END_MARK, drive_guard, names};
use crate::line::{Line, split_at_first};
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sandbox;

const LINE_END: &[u8] = b"\r\n";

pub fn shell(runtime: &mut Runtime, line: Line) -> Result {
    naming(runtime, b"SHELL", |_| sandbox::forbid())?;
    runtime.files.flush();
    naming(runtime, &line, |runtime| obey(runtime, &line, None))
}

/// `input` is what the command before a `|` has printed.
fn obey(runtime: &mut Runtime, line: &[u8], input: Option<&[u8]>) -> Result {
    let Some(Command { verb, operands: redirected, piped_to }) = Command::parse(line) else {
        return host::run(runtime, line, input);
    };
    let from_file = redirected.input.map(|name| read_input(runtime, &name)).transpose()?;
    let (input, text, mut output) = (from_file.as_deref().or(input), &redirected.text[..], Vec::new());
    let complaint = match verb {
        Verb::ChangeDrive(letter) => change_drive(runtime, letter),
        Verb::ChangeFolder => show_or_change_folder(runtime, text.trim_ascii(), &mut output),
        Verb::ClearScreen => super::text::routines::clear_screen(runtime, abi::routines::ABSENT).and(Ok(None)),
        Verb::Command => obey(runtime, text, input).and(Ok(None)),
        Verb::Copy => copy::copy(runtime, text, &mut output),
        Verb::Delete => delete(runtime, text, input),
        Verb::Directory => directory::list(runtime, text, &mut output),
        Verb::Echo => echo(text, &mut output),
        Verb::MakeFolder => or_complain(make_folder(runtime, text.trim_ascii()), b"Unable to create directory"),
        Verb::More if let Some(input) = input => {
            output.extend(before_end_mark(input));
            Ok(None)
        }
        Verb::More | Verb::Type => type_files(runtime, text, &mut output),
        Verb::RemoveFolder => {
            or_complain(remove_folder(runtime, text.trim_ascii()), b"Invalid path, or directory not empty")
        }
        Verb::Rename => rename(runtime, text),
    }?;
    match (redirected.output, piped_to) {
        (Some(redirection), _) => redirect(runtime, &redirection, &output)?,
        (None, Some(rest)) => obey(runtime, rest, Some(&output))?,
        (None, None) => show(runtime, runtime.screen, &output)?,
    }
    complaint.map_or(Ok(()), |complaint| show(runtime, runtime.screen, &[complaint, LINE_END].concat()))
}

/// What a command has to say if it could not do its work.
type Complaint = Option<&'static [u8]>;

const FILE_NOT_FOUND: Complaint = Some(b"File not found");

/// Makes a complaint of the failures that a program could have met under DOS in the ordinary way.
fn or_complain(result: Result, complaint: &'static [u8]) -> Result<Complaint> {
    match result {
        Ok(()) => Ok(None),
        Err(Stop::Error { number: code::FILE_NOT_FOUND | code::PATH_NOT_FOUND, .. })
        | Err(Stop::Error { reason: Some(Errno::EXIST | Errno::NOTEMPTY), .. }) => Ok(Some(complaint)),
        Err(stop) => Err(stop),
    }
}

/// The reason for refusing a command's operands. No local file system gives it.
pub const NOT_UNDERSTOOD: Errno = Errno::BADMSG;
const WRONG_OPERANDS: Stop = Stop::Error { number: code::ILLEGAL_FUNCTION_CALL, reason: Some(NOT_UNDERSTOOD) };

fn operands(runtime: &mut Runtime, text: &[u8], switches: &[&'static str]) -> Result<Operands> {
    let disks = &names::names(runtime).disks;
    let locate = |word: &[u8]| disks.locate(&Name::parse(System::Dos, word)?, disk::Role::Data).ok();
    let operands = Operands::parse(text, switches, |word| locate(word).is_some_and(|file| file.exists()));
    if operands.has_unknown_switch() { Err(WRONG_OPERANDS) } else { Ok(operands) }
}

/// The file behind a `<`.
fn read_input(runtime: &mut Runtime, name: &[u8]) -> Result<Vec<u8>> {
    let sources = copy::read_sources(runtime, name)?.ok_or(Errno::NOENT)?;
    Ok(sources.into_iter().flat_map(|source| source.bytes).collect())
}

fn before_end_mark(bytes: &[u8]) -> &[u8] {
    split_at_first(bytes, END_MARK).0
}

fn show(runtime: &mut Runtime, device: crate::output::Device, text: &[u8]) -> Result {
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        let (body, end) = split_at_first(line, b'\n');
        device(runtime, Item::Text(body.strip_suffix(b"\r").unwrap_or(body)))?;
        end.map_or(Ok(()), |_| device(runtime, Item::LineEnd))?;
    }
    Ok(())
}

fn send(runtime: &mut Runtime, device: Device, settings: &[u8], bytes: &[u8]) -> Result {
    let print = devices::open(runtime, device, settings, Mode::Output)?.print;
    let print = print.filter(|_| device != Device::Console).unwrap_or(runtime.screen);
    show(runtime, print, before_end_mark(bytes))
}

fn store(runtime: &mut Runtime, file: &Located, mode: Mode, bytes: &[u8]) -> Result {
    opening::require_closed(runtime, file)?;
    let mut writer = opening::writer(runtime, file, mode, mode.rights(), Default::default())?;
    if writer.line_end == LINE_END {
        writer.put(bytes)?;
    } else {
        bytes.split(|&byte| byte == b'\r').try_for_each(|part| writer.put(part))?;
    }
    writer.flush()
}

fn redirect(runtime: &mut Runtime, redirection: &Output, bytes: &[u8]) -> Result {
    match names::meaning(runtime, &redirection.target)? {
        Meaning::Device { device, settings, .. } => send(runtime, device, &settings, bytes),
        Meaning::File(name) => {
            let file = names::locate(runtime, &name, disk::Role::Data)?;
            store(runtime, &file, if redirection.appends { Mode::Append } else { Mode::Output }, bytes)
        }
    }
}

/// The name of a drive or of a folder stands for all that is in it.
fn name_or_folder(runtime: &mut Runtime, word: &[u8]) -> Result<Meaning> {
    let all = Name::all_in(System::Dos, word).ok();
    match all.filter(|all| names::names(runtime).disks.folder_of(all).is_ok()) {
        Some(all) => Ok(Meaning::File(all)),
        None if word.ends_with(b"\\") => fail(code::PATH_NOT_FOUND),
        None => names::meaning(runtime, word),
    }
}

fn change_drive(runtime: &mut Runtime, letter: u8) -> Result<Complaint> {
    names::names(runtime).disks.current_drive = Some(letter).filter(|&letter| letter != b'C');
    Ok(None)
}

/// DOS had one current folder for all programs, so the change lasts.
fn show_or_change_folder(runtime: &mut Runtime, operand: &[u8], output: &mut Vec<u8>) -> Result<Complaint> {
    if !matches!(operand, [] | [_, b':']) {
        return or_complain(change_folder(runtime, operand), b"Invalid directory");
    }
    output.extend(names::ask(runtime, |disks| disks.shown_folder(&Name::all_in(System::Dos, operand)?))?);
    output.extend(LINE_END);
    Ok(None)
}

fn delete(runtime: &mut Runtime, text: &[u8], input: Option<&[u8]>) -> Result<Complaint> {
    let operands = operands(runtime, text, &["Q"])?;
    let [word] = &operands.names[..] else { return Err(WRONG_OPERANDS) };
    let removed = name_or_folder(runtime, word).and_then(|meaning| {
        let Meaning::File(name) = meaning else { return fail(code::FILE_NOT_FOUND) };
        // DOS asked before it emptied a folder. That matters if a name has come out empty, or if programs would go.
        if name.file_name() == b"*.*" && !operands.has("Q") {
            let files = files_named(runtime, &name)?;
            drive_guard::check_sweep(runtime, &files)?;
            if (!word.ends_with(b"*") || files.iter().any(Located::is_program)) && !is_sure(runtime, input)? {
                return Ok(());
            }
        }
        remove(runtime, &name)
    });
    or_complain(removed, b"File not found")
}

fn is_sure(runtime: &mut Runtime, input: Option<&[u8]>) -> Result<bool> {
    let reply = match input {
        Some(input) => Line::new(input),
        None => crate::input::routines::line_input(runtime, b"Are you sure (Y/N)?", 0)?,
    };
    Ok(matches!(reply.trim_ascii(), [b'Y' | b'y', ..]))
}

/// The character after the word is no part of the text, so `ECHO.` prints an empty line.
fn echo(operands: &[u8], output: &mut Vec<u8>) -> Result<Complaint> {
    let text = match &operands.trim_ascii().to_ascii_uppercase()[..] {
        b"ON" | b"OFF" => return Ok(None),
        b"" => b"ECHO is on",
        _ => &operands[1..],
    };
    output.extend([text, LINE_END].concat());
    Ok(None)
}

/// The new name has no drive and no folder: each file stays where it is.
fn rename(runtime: &mut Runtime, text: &[u8]) -> Result<Complaint> {
    const REFUSED: &[u8] = b"Duplicate file name or File not found";
    let [old, new] = &operands(runtime, text, &[])?.names[..] else { return Err(WRONG_OPERANDS) };
    let renamed = names::file_name(runtime, old, code::FILE_NOT_FOUND).and_then(|old| {
        let new = old.with_file_name(&names::file_name(runtime, new, code::BAD_FILE_NAME)?.file_name());
        let files = files_at_disposal(runtime, &old)?;
        files.iter().try_for_each(|file| move_file(runtime, file, &new.filled_from(file.file_name())))
    });
    or_complain(renamed, REFUSED)
}

fn type_files(runtime: &mut Runtime, text: &[u8], output: &mut Vec<u8>) -> Result<Complaint> {
    let [word] = &operands(runtime, text, &[])?.names[..] else { return Err(WRONG_OPERANDS) };
    let Some(texts) = copy::read_sources(runtime, word)? else { return Ok(FILE_NOT_FOUND) };
    texts.iter().for_each(|source| output.extend(before_end_mark(&source.bytes)));
    Ok(None)
}
