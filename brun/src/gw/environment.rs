//! `ENVIRON` and `SHELL`. Only the program and the commands that it runs see its changes to the environment.

use alloc::ffi::CString;
use alloc::vec::Vec;

use rustix::fd::AsFd;
use rustix::fs::{MemfdFlags, SeekFrom, memfd_create, seek};

use super::{parts, pc, read_to_end};
use crate::console::terminal;
use crate::errors::{Result, byte, code, fail};
use crate::files::routines::naming;
use crate::line::{Line, split_at_first, trim_end};
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sandbox;
use crate::sys::process::{Invocation, Strings};
use crate::sys::{STDIN, STDOUT};

/// The most that is shown of a command's output on a screen that is drawn.
const LONGEST_OUTPUT: usize = 1 << 24;

/// Entries of the form `NAME=value`.
pub type Environment = Vec<CString>;

fn environment(runtime: &mut Runtime) -> &mut Environment {
    let inherited = runtime.invocation.environment;
    pc(runtime).environment.get_or_insert_with(|| inherited.filter_map(|entry| CString::new(entry).ok()).collect())
}

/// DOS knows no letter case in names.
fn value_of<'a>(entry: &'a CString, name: &[u8]) -> Option<&'a [u8]> {
    let (own_name, value) = split_at_first(entry.as_bytes(), b'=');
    value.filter(|_| own_name.eq_ignore_ascii_case(name))
}

fn c_string(bytes: &[u8]) -> Result<CString> {
    CString::new(bytes).or(fail(code::ILLEGAL_FUNCTION_CALL))
}

pub mod routines {
    use super::*;

    /// An empty value, or a semicolon alone, removes the name.
    pub fn set_environment(runtime: &mut Runtime, assignment: &[u8]) -> Result {
        let (name @ [_, ..], Some(value)) = split_at_first(assignment, b'=') else {
            return fail(code::ILLEGAL_FUNCTION_CALL);
        };
        let name = trim_end(name).to_ascii_uppercase();
        let entry = c_string(&[&name[..], b"=", value].concat())?;
        let environment = environment(runtime);
        environment.retain(|entry| value_of(entry, &name).is_none());
        environment.extend((!matches!(value, b"" | b";")).then_some(entry));
        Ok(())
    }

    pub fn environment_value(runtime: &mut Runtime, name: &[u8]) -> Result<Line> {
        if name.is_empty() {
            return fail(code::ILLEGAL_FUNCTION_CALL);
        }
        Ok(Line::new(environment(runtime).iter().find_map(|entry| value_of(entry, name)).unwrap_or_default()))
    }

    pub fn environment_entry(runtime: &mut Runtime, number: i64) -> Result<Line> {
        let Some(index) = byte(number)?.checked_sub(1) else { return fail(code::ILLEGAL_FUNCTION_CALL) };
        Ok(environment(runtime).get(usize::from(index)).map_or_else(Line::default, |entry| Line::new(entry.as_bytes())))
    }

    /// Where the screen is drawn, a command's output is caught and printed on it. Otherwise it has standard output.
    pub fn shell(runtime: &mut Runtime, command: &[u8]) -> Result {
        naming(runtime, b"SHELL", |_| sandbox::forbid())?;
        let entries: Vec<_> =
            environment(runtime).iter().map(|entry| entry.as_ptr()).chain([core::ptr::null()]).collect();
        let child = Invocation { environment: Strings(entries.as_ptr()), ..runtime.invocation };
        runtime.files.flush();
        let (pc, console) = parts(runtime);
        let is_caught = !command.is_empty() && pc.monitor.is_drawn();
        let caught = is_caught.then(|| memfd_create(c"SHELL", MemfdFlags::CLOEXEC)).transpose()?;
        if !is_caught {
            pc.monitor.release_terminal(console)?;
        }
        let folder = c_string(if pc.folder.is_empty() { b"." } else { &pc.folder })?;
        let command = c_string(if command.is_empty() { b"exec \"${SHELL:-/bin/sh}\"" } else { command })?;
        let arguments = [c"/bin/sh", c"-c", c"cd -- \"$1\" && eval \"$2\"", c"SHELL", &folder, &command];

        let was_taken = terminal::is_taken();
        terminal::give_back();
        // As under DOS, a command that fails or is not found is no error of the program's.
        _ = child.run(arguments.into_iter(), STDIN, caught.as_ref().map_or(STDOUT, AsFd::as_fd));
        if was_taken {
            console.keyboard.take_terminal();
        }
        let Some(caught) = caught else { return Ok(()) };
        seek(&caught, SeekFrom::Start(0))?;
        let output: Vec<u8> =
            read_to_end(&caught, LONGEST_OUTPUT)?.iter().copied().filter(|&byte| byte != b'\r').collect();
        runtime.show(Item::Text(&output))
    }
}
