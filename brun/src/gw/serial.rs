//! `COM1:` and `COM2:`, on the devices that `BASCOM_COM1` and `BASCOM_COM2` name.

use alloc::vec::Vec;

use rustix::event::PollFlags;
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::OFlags;
use rustix::io;
use rustix::termios::{ControlModes, OptionalActions, tcgetattr, tcsetattr};

use crate::console::carriage::{Carriage, Paper};
use crate::errors::{Result, code, fail};
use crate::files::path::Path;
use crate::sys;
use crate::sys::process::Invocation;

/// The size of the original's buffer, of which `LOF` tells what is free.
pub const BUFFER_SIZE: usize = 256;

/// speed, parity, data bits, stop bits, and options
#[derive(Debug, PartialEq)]
struct Settings {
    speed: u32,
    modes: ControlModes,
    adds_line_feed: bool,
}

impl Settings {
    /// The options that watch the modem's lines are accepted and dropped.
    fn parse(text: &[u8]) -> Option<Settings> {
        let text = str::from_utf8(text).ok()?.to_ascii_uppercase();
        let mut fields = text.split(',').map(str::trim).peekable();
        let is_option =
            |field: &str| ["RS", "CS", "DS", "CD", "LF", "PE", "BIN", "ASC"].iter().any(|name| field.starts_with(name));
        let mut next =
            |default| fields.next_if(|field| !is_option(field)).filter(|field| !field.is_empty()).unwrap_or(default);
        let speed = next("300").parse().ok().filter(|&speed| speed > 0)?;
        let parity = match next("E") {
            "N" => ControlModes::empty(),
            "E" => ControlModes::PARENB,
            "O" => ControlModes::PARENB | ControlModes::PARODD,
            "S" => ControlModes::PARENB | ControlModes::CMSPAR,
            "M" => ControlModes::PARENB | ControlModes::CMSPAR | ControlModes::PARODD,
            _ => return None,
        };
        let sizes = [ControlModes::CS5, ControlModes::CS6, ControlModes::CS7, ControlModes::CS8];
        let size = *sizes.get(next("7").parse::<usize>().ok()?.checked_sub(5)?)?;
        let stop = match next(if speed <= 110 { "2" } else { "1" }) {
            "1" => ControlModes::empty(),
            "1.5" | "2" => ControlModes::CSTOPB,
            _ => return None,
        };
        let options: Vec<&str> = fields.filter(|field| !field.is_empty()).collect();
        let adds_line_feed = options.contains(&"LF") && !options.contains(&"BIN");
        options.into_iter().all(is_option).then_some(Settings { speed, modes: parity | size | stop, adds_line_feed })
    }
}

pub struct Port {
    file: OwnedFd,
    adds_line_feed: bool,
    pub carriage: Carriage,
    pub buffer: Vec<u8>,
    /// The other end has gone.
    pub has_ended: bool,
}

impl Port {
    pub fn open(invocation: Invocation, index: usize, settings: &[u8]) -> Result<Port> {
        let Some(Settings { speed, modes, adds_line_feed }) = Settings::parse(settings) else {
            return fail(code::BAD_FILE_NAME);
        };
        let path = invocation.variable([b"BASCOM_COM1", b"BASCOM_COM2"][index]);
        let file = path.and_then(|path| Path::new(path).ok()?.open(OFlags::RDWR | OFlags::NONBLOCK).ok());
        let Some(file) = file else { return fail(code::DEVICE_UNAVAILABLE) };
        if let Ok(mut line) = tcgetattr(&file) {
            line.make_raw();
            line.control_modes -=
                ControlModes::CSIZE | ControlModes::CSTOPB | ControlModes::PARODD | ControlModes::CMSPAR;
            line.control_modes |= modes | ControlModes::CLOCAL | ControlModes::CREAD;
            line.set_speed(speed).and_then(|()| tcsetattr(&file, OptionalActions::Now, &line))?;
        }
        Ok(Port { file, adds_line_feed, carriage: Carriage::FILE, buffer: Vec::new(), has_ended: false })
    }

    /// How many bytes wait, as far as the original's buffer could have held them.
    pub fn received(&mut self) -> usize {
        self.receive(0);
        self.buffer.len().min(BUFFER_SIZE - 1)
    }

    pub fn receive(&mut self, microseconds: u64) {
        let mut bytes = [0; BUFFER_SIZE];
        if self.buffer.len() < BUFFER_SIZE && sys::is_ready(self.file.as_fd(), PollFlags::IN, microseconds) {
            match io::read(&self.file, &mut bytes) {
                Ok(count @ 1..) => self.buffer.extend(&bytes[..count]),
                Err(io::Errno::AGAIN | io::Errno::INTR) => {}
                _ => self.has_ended = true,
            }
        }
    }
}

impl Paper for Port {
    fn put(&mut self, mut bytes: &[u8]) -> Result {
        Ok(sys::write_all(self.file.as_fd(), &mut bytes)?)
    }

    fn end_line(&mut self) -> Result {
        self.put(if self.adds_line_feed { b"\r\n" } else { b"\r" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_have_defaults() {
        let parse = |text: &str| Settings::parse(text.as_bytes()).map(|it| (it.speed, it.modes, it.adds_line_feed));
        assert_eq!(parse(""), Some((300, ControlModes::PARENB | ControlModes::CS7, false)));
        assert_eq!(parse("9600,n,8,,CS0,lf"), Some((9600, ControlModes::CS8, true)));
        assert_eq!(parse("110,N,RS"), Some((110, ControlModes::CS7 | ControlModes::CSTOPB, false)));
        assert_eq!([parse("300,X"), parse("300,N,9"), parse("300,N,8,1,FAST")], [None; 3]);
    }
}
