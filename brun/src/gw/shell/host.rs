//! The commands that go to `/bin/sh`.

use alloc::vec::Vec;
use core::ffi::CStr;

use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::{SeekFrom, seek};
use rustix::io::Errno;

use super::copy::LARGEST_FILE;
use super::line::{Redirected, is_compound};
use super::{read_input, redirect, show};
use crate::console::terminal;
use crate::errors::{Result, Stop, code, fail};
use crate::files::names::meaning;
use crate::gw::environment::{c_string, environment};
use crate::gw::folders::folder_named;
use crate::gw::parts;
use crate::runtime::Runtime;
use crate::sys::process::{Invocation, Strings};
use crate::sys::{self, List, STDIN, STDOUT};

/// The status with which a shell says that it has found a file, but no command in it.
const CANNOT_EXECUTE: u8 = 126;
/// The commands are sought before anything is done: one that is missing in a pipeline would not show in its status.
const SCRIPT: &CStr = c"cd -- \"$1\" || exit; for word in $3; do command -v -- \"$word\" >/dev/null || exit 127; done; unset word; eval \"$2\"";
/// The reason for an error because a command has failed. No local file system gives it.
pub const COMMAND_FAILED: Errno = Errno::CANCELED;

/// The names of the commands, with blanks between them; of a line that only the shell can take apart, at most the first.
fn command_names(line: &[u8]) -> Vec<u8> {
    let stages = line.split(|&byte| byte == b'|').take(if is_compound(line) { 1 } else { usize::MAX });
    let words = stages.filter_map(|stage| stage.trim_ascii_start().split(|byte| b" \t<>;&".contains(byte)).next());
    let is_plain =
        |word: &&[u8]| !word.iter().any(|byte| b"=$`'\"(){}*?#".contains(byte)) && !matches!(word, [b'~' | b'!', ..]);
    Vec::from_iter(words.filter(is_plain)).join(&b' ')
}

/// Where the screen is drawn, a command's output is caught and printed on it. Otherwise it has standard output. An empty
/// line starts the user's own shell.
pub fn run(runtime: &mut Runtime, line: &[u8], input: Option<&[u8]>) -> Result {
    let is_dialogue = line.trim_ascii().is_empty();
    // Where it can be done, `<` and `>` mean by a name what OPEN does.
    let Redirected { text, input: source, output: redirection } = match is_compound(line) {
        true => Redirected { text: line.to_vec(), ..Redirected::default() },
        false => Redirected::parse(line),
    };
    let from_file = source.map(|name| read_input(runtime, &name)).transpose()?;
    let (line, input) = (&text[..], from_file.as_deref().or(input));
    let (_, folder) = folder_named(runtime, b"")?;
    let command = c_string(if is_dialogue { b"exec \"${SHELL:-/bin/sh}\"" } else { line })?;
    let names = c_string(&command_names(line))?;
    let arguments = [c"/bin/sh", c"-c", SCRIPT, c"SHELL", folder.as_c_str(), &command, &names];
    let entries: Vec<_> = environment(runtime).iter().map(|entry| entry.as_ptr()).chain([core::ptr::null()]).collect();
    let child = Invocation { environment: Strings(entries.as_ptr()), ..runtime.invocation };

    let (pc, console) = parts(runtime);
    let is_caught = redirection.is_some() || !is_dialogue && pc.monitor.is_drawn();
    let file_holding = |bytes| sys::file_holding(c"SHELL", bytes);
    let (input, caught) = (input.map(file_holding).transpose()?, is_caught.then(|| file_holding(b"")).transpose()?);
    if !is_caught {
        pc.monitor.release_terminal(console)?;
    }
    console.keyboard.give_back_unread();
    let was_taken = terminal::is_taken();
    terminal::give_back();
    let (input, output) = (input.as_ref().map_or(STDIN, AsFd::as_fd), caught.as_ref().map_or(STDOUT, AsFd::as_fd));
    let status = child.run(arguments.into_iter(), input, output);
    if was_taken {
        console.keyboard.take_terminal();
    }

    let read =
        |caught: OwnedFd| seek(&caught, SeekFrom::Start(0)).map(|_| List::read_to_end(caught.as_fd(), LARGEST_FILE))?;
    let output = caught.map(read).transpose()?.unwrap_or_default();
    if output.len() >= LARGEST_FILE {
        return fail(code::OUT_OF_MEMORY);
    } else if redirection.is_none() {
        show(runtime, runtime.screen, &output)?;
    }
    let is_file = |runtime: &mut Runtime, target: &[u8]| matches!(meaning(runtime, target), Ok(disk::Meaning::File(_)));
    match (status, redirection) {
        (Err(Errno::NOEXEC) | Ok(Some(CANNOT_EXECUTE)), _) if !is_dialogue => {
            Err(Stop::Error { number: code::FILE_NOT_FOUND, reason: Some(Errno::NOEXEC) })
        }
        // The program would go on to put the empty file in the place of its data.
        (Ok(None | Some(1..)), Some(redirection)) if output.is_empty() && is_file(runtime, &redirection.target) => {
            Err(COMMAND_FAILED.into())
        }
        (Ok(_), Some(redirection)) => redirect(runtime, &redirection, &output),
        // As under DOS, a command that merely fails is no error of the program's.
        (Ok(_) | Err(Errno::NOEXEC | Errno::INTR), _) => Ok(()),
        (Err(reason), _) => Err(reason.into()),
    }
}
