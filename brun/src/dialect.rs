//! The words of each dialect.

use disk::System;
use rustix::io::Errno;

use crate::errors::Stop;
use crate::line::split_at_first;
use crate::runtime::Runtime;

pub struct Rules {
    /// For each error a byte with its number, its text, and `|`. Slices would cost more than the texts.
    pub messages: &'static [u8],
    /// Has the messages that are not listed here.
    pub base: Option<&'static Rules>,
    pub unknown_error: &'static [u8],
    /// Stands between a message and its line number.
    pub before_line: &'static [u8],
    /// What STOP says.
    pub stop: &'static [u8],
    pub system: System,
    /// The errors that differ from CP/M's, by what the host has reported.
    pub error_for: Option<fn(Errno) -> Option<u8>>,
    /// Undoes the dialect's setting up, before a program of another one runs.
    pub leave: Option<fn(&mut Runtime)>,
    /// Forgets what else CLEAR, RUN and CHAIN forget.
    pub restart: Option<fn(&mut Runtime)>,
}

impl Rules {
    /// Gives a failure of the host the number that this dialect has for it.
    pub fn renumbered(&self, stop: Stop) -> Stop {
        match (stop, self.error_for) {
            (Stop::Error { number, reason: Some(reason) }, Some(error_for)) if stop == reason.into() => {
                Stop::Error { number: error_for(reason).unwrap_or(number), reason: Some(reason) }
            }
            _ => stop,
        }
    }

    pub fn message(&self, error: u8) -> &'static [u8] {
        let mut rest = self.messages;
        while let (entry, Some(later)) = split_at_first(rest, b'|') {
            match entry.strip_prefix(&[error]) {
                Some(text) => return text,
                None => rest = later,
            }
        }
        self.base.map_or(self.unknown_error, |base| base.message(error))
    }
}

pub static COMPILER: Rules = Rules {
    messages:
        b"\x02Syntax Error in DATA|\x03RETURN without GOSUB|\x04Out of Data|\x05Illegal Function Call|\x06Overflow|\
        \x07Out of Memory|\x09Subscript Out of Range|\x0BDivision By Zero|\x0DType Mismatch|\x0EOut of String Space|\
        \x10String Formula Too Complex|\x14RESUME without Error|\x32Field Overflow|\x33Internal Error|\
        \x34Bad File Number|\x35File Not Found|\x36Bad File Mode|\x37File Already Open|\x39Disk I/O Error|\
        \x3AFile Already Exists|\x3DDisk Full|\x3EInput Past End|\x3FBad Record Number|\x40Bad File Name|\
        \x43Too Many Files|",
    base: None,
    unknown_error: b"Unprintable Error",
    before_line: b" at line ",
    stop: b"STOP",
    system: System::Cpm,
    error_for: None,
    leave: None,
    restart: None,
};

pub static INTERPRETER: Rules = Rules {
    messages:
        b"\x01NEXT without FOR|\x02Syntax error|\x03RETURN without GOSUB|\x04Out of DATA|\x05Illegal function call|\
        \x06Overflow|\x07Out of memory|\x08Undefined line number|\x09Subscript out of range|\x0ADuplicate Definition|\
        \x0BDivision by zero|\x0CIllegal direct|\x0DType mismatch|\x0EOut of string space|\x0FString too long|\
        \x10String formula too complex|\x11Can't continue|\x12Undefined user function|\x13No RESUME|\
        \x14RESUME without error|\x16Missing operand|\x17Line buffer overflow|\x1AFOR Without NEXT|\
        \x1DWHILE without WEND|\x1EWEND without WHILE|\x32FIELD overflow|\x33Internal error|\x34Bad file number|\
        \x35File not found|\x36Bad file mode|\x37File already open|\x39Disk I/O error|\x3AFile already exists|\
        \x3DDisk full|\x3EInput past end|\x3FBad record number|\x40Bad file name|\x42Direct statement in file|\
        \x43Too many files|",
    base: None,
    unknown_error: b"Unprintable error",
    before_line: b" in ",
    stop: b"Break",
    system: System::Cpm,
    error_for: None,
    leave: None,
    restart: None,
};

pub mod routines {
    use crate::errors::Result;
    use crate::runtime::Runtime;

    pub fn use_interpreter(runtime: &mut Runtime) -> Result {
        runtime.rules = &super::INTERPRETER;
        Ok(())
    }
}
