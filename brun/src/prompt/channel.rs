//! The child's end of the socket to the prompt.

use abi::prompt::{HEAD_SIZE, Head, Order, Report};
use rustix::fd::BorrowedFd;

use crate::errors::{Result, Stop};
use crate::sys::signal::{self, Signal};
use crate::sys::{self, List};

#[derive(Clone, Copy)]
pub struct Channel(pub BorrowedFd<'static>);

impl Channel {
    pub fn send(self, report: Report, numbers: &[i64], parts: &[&[u8]]) -> Result {
        let head = Head::new(report, numbers, parts.iter().map(|part| part.len()).sum()).to_bytes();
        let mut all = [&head[..]].into_iter().chain(parts.iter().copied());
        all.try_for_each(|mut part| in_spite_of_breaks(|| Ok(sys::write_all(self.0, &mut part)?)))
    }

    pub fn receive(self) -> Result<(Head<Order>, List<u8>)> {
        let head = self.read(HEAD_SIZE)?.first_chunk().and_then(Head::from_bytes).ok_or(Stop::End)?;
        Ok((head, self.read(head.length)?))
    }

    fn read(self, length: usize) -> Result<List<u8>> {
        let mut bytes = List::default();
        while let missing @ 1.. = length - bytes.len() {
            if in_spite_of_breaks(|| bytes.read_from(self.0, missing))? == 0 {
                return Err(Stop::End);
            }
        }
        Ok(bytes)
    }
}

/// Control-C must not cut a message in two.
fn in_spite_of_breaks<T>(mut transfer: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match transfer() {
            Err(Stop::Interrupted) if signal::pending() == Some(Signal::INT) => signal::set_pending(None),
            result => return result,
        }
    }
}
