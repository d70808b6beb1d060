//! Standard output: buffered for a file or a pipe, translated and prompt for a terminal.

use alloc::vec::Vec;

use platform::prelude::*;
use platform::{Error, files};

use super::carriage::Paper;
use super::screen_codes::{Model, Translator};
use crate::errors::{Grow, Result, Stop};

const BUFFER_SIZE: usize = 32 << 10;
/// Plain video, a visible cursor, wrapping, and no insertion.
const USUAL_MODES: &[u8] = b"\x1B[m\x1B[?25h\x1B[?7h\x1B[4l";

pub struct Display {
    buffer: Vec<u8>,
    /// Present on a terminal.
    translator: Option<Translator>,
    /// How many zero bytes follow each line end.
    pub nulls: u8,
    /// Control-O is in force.
    pub is_muted: bool,
}

impl Display {
    pub fn new(model: Model) -> Display {
        let translator = Os::output_is_terminal().then(|| Translator::new(model));
        Display { buffer: Vec::new(), translator, nulls: 0, is_muted: false }
    }

    pub fn is_terminal(&self) -> bool {
        self.translator.is_some()
    }

    /// For what is already in the terminal's own codes.
    pub fn put_verbatim(&mut self, bytes: &[u8]) -> Result {
        self.buffer.try_extend(bytes)
    }

    pub fn has_unwritten(&self) -> bool {
        !self.buffer.is_empty()
    }

    pub fn flush(&mut self) -> Result {
        files::drain(&mut self.buffer, Os::write_output)
            .map_err(|error| if error == Error::Interrupted { Stop::Interrupted } else { Stop::OutputFailed(error) })
    }

    pub fn close(&mut self) -> Result {
        if self.translator.as_ref().is_some_and(|translator| translator.has_set_modes) {
            self.put_verbatim(USUAL_MODES)?;
        }
        self.flush()
    }
}

impl Paper for Display {
    fn put(&mut self, bytes: &[u8]) -> Result {
        if self.buffer.len() >= BUFFER_SIZE {
            self.flush()?;
        }
        match &mut self.translator {
            _ if self.is_muted => {}
            None => self.buffer.try_extend(bytes)?,
            Some(translator) => bytes.iter().for_each(|&byte| translator.translate(byte, &mut self.buffer)),
        }
        Ok(())
    }

    fn end_line(&mut self) -> Result {
        self.put(b"")?;
        if !self.is_muted {
            self.buffer.try_push(b'\n')?;
        }
        (0..self.nulls).try_for_each(|_| self.put(b"\0"))
    }
}
