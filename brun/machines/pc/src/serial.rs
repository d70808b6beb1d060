//! `COM1:` and `COM2:`, on the devices that `BASCOM_COM1` and `BASCOM_COM2` name.

use alloc::vec::Vec;

use abi::dialect::PrintLayout;
use brun_core::console::carriage::{Carriage, Item, Paper};
use brun_core::errors::{Result, code, fail};
use brun_core::sandbox::Sandbox;
use platform::File;
use platform::files::{LineSettings, Opening, Parity};
use platform::prelude::*;

/// The size of the original's buffer, of which `LOF` tells what is free.
pub const BUFFER_SIZE: usize = 256;

/// speed, parity, data bits, stop bits, and options
#[derive(Debug, PartialEq)]
struct Settings {
    line: LineSettings,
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
            "N" => Parity::None,
            "E" => Parity::Even,
            "O" => Parity::Odd,
            "S" => Parity::Space,
            "M" => Parity::Mark,
            _ => return None,
        };
        let data_bits = next("7").parse().ok().filter(|bits| (5..=8).contains(bits))?;
        let has_two_stop_bits = match next(if speed <= 110 { "2" } else { "1" }) {
            "1" => false,
            "1.5" | "2" => true,
            _ => return None,
        };
        let line = LineSettings { speed, parity, data_bits, has_two_stop_bits };
        let options: Vec<&str> = fields.filter(|field| !field.is_empty()).collect();
        let adds_line_feed = options.contains(&"LF") && !options.contains(&"BIN");
        options.into_iter().all(is_option).then_some(Settings { line, adds_line_feed })
    }
}

pub struct Port {
    file: File,
    adds_line_feed: bool,
    pub carriage: Carriage,
    pub buffer: Vec<u8>,
    /// The other end has gone.
    pub has_ended: bool,
}

impl Port {
    pub fn open(index: usize, settings: &[u8], sandbox: Sandbox) -> Result<Port> {
        let Some(Settings { line, adds_line_feed }) = Settings::parse(settings) else {
            return fail(code::BAD_FILE_NAME);
        };
        let path = Os::variable([b"BASCOM_COM1", b"BASCOM_COM2"][index]);
        let Some(Ok(file)) = path.map(|path| sandbox.open(path, Opening::Port)) else {
            return fail(code::DEVICE_UNAVAILABLE);
        };
        file.set_line(line)?;
        Ok(Port { file, adds_line_feed, carriage: Carriage::FILE, buffer: Vec::new(), has_ended: false })
    }

    /// How many bytes wait, as far as the original's buffer could have held them.
    pub fn received(&mut self) -> usize {
        self.receive(0);
        self.buffer.len().min(BUFFER_SIZE - 1)
    }

    pub fn receive(&mut self, microseconds: u64) {
        if self.buffer.len() < BUFFER_SIZE {
            self.has_ended |= self.file.receive(&mut self.buffer, BUFFER_SIZE, microseconds) == Some(0);
        }
    }

    pub fn print(&mut self, item: Item, layout: PrintLayout) -> Result {
        let mut carriage = self.carriage;
        carriage.print(self, item, layout, carriage.column > 0).map(|()| self.carriage = carriage)
    }
}

impl Paper for Port {
    fn put(&mut self, bytes: &[u8]) -> Result {
        Ok(self.file.write_all(bytes)?)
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
        let parse = |text: &str| Settings::parse(text.as_bytes()).map(|it| (it.line, it.adds_line_feed));
        let line =
            |speed, parity, data_bits, has_two_stop_bits| LineSettings { speed, parity, data_bits, has_two_stop_bits };
        assert_eq!(parse(""), Some((line(300, Parity::Even, 7, false), false)));
        assert_eq!(parse("9600,n,8,,CS0,lf"), Some((line(9600, Parity::None, 8, false), true)));
        assert_eq!(parse("110,N,RS"), Some((line(110, Parity::None, 7, true), false)));
        assert_eq!([parse("300,X"), parse("300,N,9"), parse("300,N,8,1,FAST")], [None; 3]);
    }
}
