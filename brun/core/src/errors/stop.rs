//! Why a routine does not return.

use alloc::boxed::Box;
use alloc::collections::TryReserveError;

use abi::dialect::Machine;
use abi::program::Site;
use abi::{Entry, error as code};
use baslib::Fault;

use super::Reason;
use crate::text::ShortString;

pub type Result<T = ()> = core::result::Result<T, Stop>;

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// The only kind that a program can trap.
    Error {
        number: u8,
        reason: Option<Reason>,
        detail: Option<Box<Detail>>,
    },
    /// The run goes on elsewhere, and perhaps in another program.
    Enter(Entry),
    End,
    /// STOP
    Break,
    /// A signal is pending.
    Interrupted,
    EndOfInput,
    OutputFailed(platform::Error),
    /// With the whole message.
    Fatal(Box<ShortString>),
    /// One of the others, past any trap and not charged to the statement in progress.
    Halt(Box<Halt>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Detail {
    pub subject: Subject,
    /// The line to blame, if not the statement's.
    pub line: Option<u16>,
}

/// What an error is about. It is put into words only if it ends the run.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Subject {
    #[default]
    Nothing,
    /// Such as a file's name.
    Text(Box<[u8]>),
    Subscript {
        subscript: i64,
        lowest: i64,
        highest: i64,
    },
}

impl Subject {
    pub fn words(&self) -> ShortString {
        match *self {
            Subject::Nothing => ShortString::default(),
            Subject::Text(ref text) => ShortString::new(text),
            Subject::Subscript { subscript, lowest, highest } => {
                let [subscript, lowest, highest] = [subscript, lowest, highest].map(ShortString::signed);
                ShortString::joined(&[b"the subscript is ", &subscript, b", outside ", &lowest, b" to ", &highest])
            }
        }
    }
}

/// A stop that no handler takes, and the statement to which it is charged.
#[derive(Clone, Debug, PartialEq)]
pub struct Halt {
    pub stop: Stop,
    pub site: Option<Site>,
}

impl Stop {
    pub const fn error(number: u8) -> Stop {
        Stop::Error { number, reason: None, detail: None }
    }

    pub const fn because(number: u8, reason: Reason) -> Stop {
        Stop::Error { number, reason: Some(reason), detail: None }
    }

    pub fn fatal(message: &[&[u8]]) -> Stop {
        Stop::Fatal(Box::new(ShortString::joined(message)))
    }

    pub fn halt_at(self, site: Option<Site>) -> Stop {
        if let Stop::Halt(_) = self { self } else { Stop::Halt(Box::new(Halt { stop: self, site })) }
    }

    /// The value of `ERR`, if it is an error.
    pub fn number(&self) -> Option<u8> {
        if let Stop::Error { number, .. } = *self { Some(number) } else { None }
    }

    /// Says what an error is about.
    #[cold]
    pub fn about(self, subject: &[&[u8]]) -> Stop {
        self.with_subject(Subject::Text(subject.concat().into()))
    }

    pub fn with_subject(mut self, subject: Subject) -> Stop {
        if let Stop::Error { detail, .. } = &mut self {
            detail.get_or_insert_default().subject = subject;
        }
        self
    }

    /// Charges an error to another line than its statement's.
    pub fn in_line(mut self, line: Option<u16>) -> Stop {
        if let Stop::Error { detail, .. } = &mut self {
            detail.get_or_insert_default().line = line;
        }
        self
    }

    /// An error that only its reason has numbered gets the number that this machine has for that.
    pub fn on(mut self, machine: Machine) -> Stop {
        if let Stop::Error { number, reason: Some(reason), .. } = &mut self
            && *number == reason.error(Machine::Cpm)
        {
            *number = reason.error(machine);
        }
        self
    }
}

pub trait About {
    /// See [`Stop::about`].
    fn about(self, subject: &[u8]) -> Self;
}

impl<T> About for Result<T> {
    #[inline]
    fn about(self, subject: &[u8]) -> Self {
        self.map_err(|stop| stop.about(&[subject]))
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::error(fault.number())
    }
}

impl From<code::Error> for Stop {
    fn from(code::Error(number): code::Error) -> Stop {
        Stop::error(number)
    }
}

impl From<TryReserveError> for Stop {
    fn from(_: TryReserveError) -> Stop {
        Stop::error(code::OUT_OF_MEMORY)
    }
}

impl From<Reason> for Stop {
    #[cold]
    #[inline(never)]
    fn from(reason: Reason) -> Stop {
        match reason {
            Reason::System(platform::Error::Interrupted) => Stop::Interrupted,
            _ => Stop::because(reason.error(Machine::Cpm), reason),
        }
    }
}

impl From<platform::Error> for Stop {
    fn from(error: platform::Error) -> Stop {
        Reason::System(error).into()
    }
}

pub const fn fail<T>(number: u8) -> Result<T> {
    Err(Stop::error(number))
}

/// An argument that must lie in 0..=255.
#[inline]
pub fn byte(value: i64) -> Result<u8> {
    u8::try_from(value).map_err(|_| Stop::error(code::ILLEGAL_FUNCTION_CALL))
}
