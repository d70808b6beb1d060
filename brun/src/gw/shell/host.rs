//! The commands that go to `/bin/sh`.

use alloc::vec::Vec;

use disk::{Meaning, System};
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::{MemfdFlags, SeekFrom, memfd_create, seek};
use rustix::io::Errno;

use super::line::{Redirection, has_host_syntax, without_redirections};
use super::{redirect, show};
use crate::console::terminal;
use crate::errors::{Result, Stop, code};
use crate::gw::environment::{c_string, environment};
use crate::gw::folders::folder_named;
use crate::gw::parts;
use crate::runtime::Runtime;
use crate::sys::process::{Invocation, Strings};
use crate::sys::{self, List, STDIN, STDOUT};

/// The most that is taken of a command's output.
const LONGEST_OUTPUT: usize = 1 << 24;
/// The status with which a shell says that it has found a file, but no command in it.
const CANNOT_EXECUTE: u8 = 126;
/// The first word is sought before anything else is done, since the shell would empty the target of a `>` first.
const SCRIPT: &core::ffi::CStr =
    c"cd -- \"$1\" || exit; [ -z \"$3\" ] || command -v -- \"$3\" >/dev/null || exit 127; eval \"$2\"";

/// The command's name, unless the line begins with something that only the shell can take apart.
fn first_word(line: &[u8]) -> &[u8] {
    let word = line.trim_ascii_start().split(|byte| b" \t<>|;&".contains(byte)).next().unwrap_or_default();
    if word.iter().any(|byte| b"=$`'\"(){}~*?#!".contains(byte)) { b"" } else { word }
}

/// To the host, `>NUL` and `>PRN` would name files.
fn without_device(line: &[u8]) -> (&[u8], Option<Redirection>) {
    let start = line.iter().position(|&byte| byte == b'>').filter(|_| !has_host_syntax(line)).unwrap_or(line.len());
    let is_device = |it: &Redirection| matches!(Meaning::of(System::Dos, &it.target), Ok(Meaning::Device { .. }));
    match without_redirections(&line[start..], true) {
        (rest, Some(redirection)) if rest.trim_ascii().is_empty() && is_device(&redirection) => {
            (&line[..start], Some(redirection))
        }
        _ => (line, None),
    }
}

fn file_holding(mut bytes: &[u8]) -> Result<OwnedFd> {
    let file = memfd_create(c"SHELL", MemfdFlags::CLOEXEC)?;
    sys::write_all(file.as_fd(), &mut bytes)?;
    Ok(seek(&file, SeekFrom::Start(0)).and(Ok(file))?)
}

/// Where the screen is drawn, a command's output is caught and printed on it. Otherwise it has standard output. An empty
/// line starts the user's own shell.
pub fn run(runtime: &mut Runtime, line: &[u8], input: Option<&[u8]>) -> Result {
    let is_dialogue = line.trim_ascii().is_empty();
    let (line, redirection) = without_device(line);
    let (_, folder) = folder_named(runtime, b"")?;
    let command = c_string(if is_dialogue { b"exec \"${SHELL:-/bin/sh}\"" } else { line })?;
    let first_word = c_string(first_word(line))?;
    let arguments = [c"/bin/sh", c"-c", SCRIPT, c"SHELL", folder.as_c_str(), &command, &first_word];
    let entries: Vec<_> = environment(runtime).iter().map(|entry| entry.as_ptr()).chain([core::ptr::null()]).collect();
    let child = Invocation { environment: Strings(entries.as_ptr()), ..runtime.invocation };

    let (pc, console) = parts(runtime);
    let is_caught = redirection.is_some() || !is_dialogue && pc.monitor.is_drawn();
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

    if let Some(caught) = caught {
        seek(&caught, SeekFrom::Start(0))?;
        let output = List::read_to_end(caught.as_fd(), LONGEST_OUTPUT)?;
        match redirection {
            Some(redirection) => redirect(runtime, &redirection, &output)?,
            None => show(runtime, runtime.screen, &output)?,
        }
    }
    // As under DOS, a command that merely fails is no error of the program's.
    match status {
        Err(Errno::NOEXEC) | Ok(Some(CANNOT_EXECUTE)) if !is_dialogue => {
            Err(Stop::Error { number: code::FILE_NOT_FOUND, reason: Some(Errno::NOEXEC) })
        }
        Err(Errno::NOEXEC | Errno::INTR) | Ok(_) => Ok(()),
        Err(reason) => Err(reason.into()),
    }
}
