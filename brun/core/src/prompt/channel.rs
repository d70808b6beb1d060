//! The child's end of the channel to the prompt.

use alloc::vec::Vec;

use abi::prompt::{HEAD_SIZE, Head, Order, Report};
use platform::prelude::*;
use platform::signals::Signal;
use platform::{Error, File};

use crate::errors::{Result, Stop};

pub struct Channel(pub File);

impl Channel {
    pub fn send(&self, report: Report, numbers: &[i64], parts: &[&[u8]]) -> Result {
        let head = Head::new(report, numbers, parts.iter().map(|part| part.len()).sum()).to_bytes();
        let mut all = [&head[..]].into_iter().chain(parts.iter().copied());
        all.try_for_each(|mut part| in_spite_of_breaks(|| self.0.write(&mut part)))
    }

    pub fn receive(&self) -> Result<(Head<Order>, Vec<u8>)> {
        let head = self.read(HEAD_SIZE)?.first_chunk().and_then(Head::from_bytes).ok_or(Stop::End)?;
        Ok((head, self.read(head.length)?))
    }

    fn read(&self, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while let missing @ 1.. = length - bytes.len() {
            if in_spite_of_breaks(|| self.0.read_more(&mut bytes, missing))? == 0 {
                return Err(Stop::End);
            }
        }
        Ok(bytes)
    }
}

/// Control-C must not cut a message in two.
fn in_spite_of_breaks<T>(mut transfer: impl FnMut() -> platform::Result<T>) -> Result<T> {
    loop {
        match transfer() {
            Err(Error::Interrupted) if Os::pending() == Some(Signal::ControlC) => Os::set_pending(None),
            result => return Ok(result?),
        }
    }
}
