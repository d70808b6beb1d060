//! Errors, their trapping, and the other reasons for which a routine does not return.

mod reason;
mod stop;
mod traps;

use alloc::vec::Vec;

pub use abi::error as code;
pub use reason::Reason;
pub use stop::{About, Halt, Result, Stop, Subject, byte, fail};
pub use traps::Traps;

/// For what a program can make grow without bound, so that running out of memory is an error of BASIC's.
pub trait Grow<T> {
    fn try_push(&mut self, item: T) -> Result;
    fn try_extend(&mut self, items: &[T]) -> Result
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: &[T]) -> Result
    where
        T: Clone,
    {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }
}
