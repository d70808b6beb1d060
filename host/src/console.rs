//! The terminal. A failure to print stops no tool: its files matter more.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal};
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

pub use messages::shown;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use crate::contents::END_OF_TEXT;

static OUTPUT_WAS_LOST: AtomicBool = AtomicBool::new(false);

/// Writes to standard output, at once.
pub fn print(text: impl AsRef<[u8]>) {
    if let Err(cause) = write_all(io::stdout().lock(), text.as_ref())
        && cause.kind() != ErrorKind::BrokenPipe
        && !OUTPUT_WAS_LOST.swap(true, Ordering::Relaxed)
    {
        note(format!("error: cannot write to standard output: {cause}"));
    }
}

/// A reader that has gone away does not count: it has had all that it wanted.
pub(crate) fn output_was_lost() -> bool {
    OUTPUT_WAS_LOST.load(Ordering::Relaxed)
}

/// Writes to standard error.
pub fn print_error(text: impl AsRef<[u8]>) {
    let _ = write_all(io::stderr().lock(), text.as_ref());
}

/// Writes lines to standard error, as plain text whatever the names in them hold.
pub fn note(lines: impl Display) {
    print_error(lines.to_string().split('\n').map(|line| shown(line) + "\n").collect::<String>());
}

pub fn shown_path(path: &Path) -> String {
    shown(path.as_os_str().as_encoded_bytes())
}

/// The command line. If it is wrong, or asks for help, the process ends with clap's words.
pub fn arguments<T: clap::Parser>() -> T {
    T::try_parse().unwrap_or_else(|answer| {
        let text = answer.render();
        match answer.use_stderr() {
            true => note(text.to_string().trim_end()),
            false if io::stdout().is_terminal() && wants_colour() => print(text.ansi().to_string()),
            false => print(text.to_string()),
        }
        std::process::exit(answer.exit_code().max(output_was_lost().into()))
    })
}

/// Whether standard error should be coloured.
pub fn wants_colour() -> bool {
    io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Shows the `*` prompt and reads a command, or nothing at the end of the input. A line that was not typed at a
/// terminal is echoed.
pub fn prompt() -> Option<String> {
    print("*");
    let line = read_line().map(|line| String::from_utf8_lossy(&line).into_owned());
    match &line {
        Some(_) if io::stdin().is_terminal() => {}
        Some(line) => print(format!("{line}\n")),
        None => print("\n"),
    }
    line
}

/// The commands given at the prompt, without the empty ones.
pub fn commands() -> impl Iterator<Item = String> {
    std::iter::from_fn(prompt).filter(|line| !line.trim().is_empty())
}

/// The source file `TTY:`, which is standard input up to its end or a Ctrl-Z.
pub fn read_text() -> Vec<u8> {
    std::iter::from_fn(read_byte).collect()
}

/// Without its ending.
pub fn read_line() -> Option<Vec<u8>> {
    let mut bytes = std::iter::from_fn(read_byte).fuse().peekable();
    bytes.peek()?;
    Some(bytes.take_while(|&byte| byte != b'\n').filter(|&byte| byte != b'\r').collect())
}

/// Nothing is read ahead: a program that the linker starts gets the rest of the input.
fn read_byte() -> Option<u8> {
    let mut byte = [0];
    let count = patiently(io::stdin(), PollFlags::IN, || rustix::io::read(io::stdin(), &mut byte));
    (count == Ok(1) && byte[0] != END_OF_TEXT).then_some(byte[0])
}

fn write_all(stream: impl AsFd, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match patiently(&stream, PollFlags::OUT, || rustix::io::write(&stream, bytes))? {
            0 => return Err(ErrorKind::WriteZero.into()),
            count => bytes = &bytes[count..],
        }
    }
    Ok(())
}

/// Repeats a read or a write until it gets an answer. The parent process may have made the stream non-blocking.
fn patiently(
    stream: impl AsFd,
    readiness: PollFlags,
    mut transfer: impl FnMut() -> Result<usize, Errno>,
) -> Result<usize, Errno> {
    loop {
        match transfer() {
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => _ = rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(&stream, readiness)], None))?,
            result => return result,
        }
    }
}
