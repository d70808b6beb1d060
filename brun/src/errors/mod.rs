//! Errors, their trapping, and the other reasons for which a routine does not return.

pub mod code;
pub mod explain;

use abi::program::Site;
use abi::{Entry, NumberContext};
use baslib::Fault;
use rustix::io::Errno;

use crate::driver::serve;
use crate::line::Line;
use crate::output::Item;
use crate::runtime::Runtime;

pub type Result<T = ()> = core::result::Result<T, Stop>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// The only kind that a program can trap.
    Error {
        number: u8,
        reason: Option<Errno>,
    },
    /// A new program is in place.
    Enter(Entry),
    End,
    /// STOP
    Break,
    /// A fatal signal is pending.
    Interrupted,
    EndOfInput,
    OutputFailed(Errno),
    /// [`Errors::cause`] is the whole message.
    Fatal,
}

impl Stop {
    pub const fn error(number: u8) -> Stop {
        Stop::Error { number, reason: None }
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::error(fault.number())
    }
}

impl From<Errno> for Stop {
    #[cold]
    #[inline(never)]
    fn from(reason: Errno) -> Stop {
        let number = match reason {
            Errno::INTR => return Stop::Interrupted,
            Errno::NOENT | Errno::NOTDIR => code::FILE_NOT_FOUND,
            Errno::EXIST => code::FILE_ALREADY_EXISTS,
            Errno::NOSPC | Errno::DQUOT | Errno::FBIG => code::DISK_FULL,
            Errno::MFILE | Errno::NFILE => code::TOO_MANY_FILES,
            Errno::NAMETOOLONG | Errno::ISDIR | Errno::ILSEQ => code::BAD_FILE_NAME,
            Errno::NOMEM => code::OUT_OF_MEMORY,
            _ => code::DISK_IO,
        };
        Stop::Error { number, reason: Some(reason) }
    }
}

pub const fn fail<T>(number: u8) -> Result<T> {
    Err(Stop::error(number))
}

/// An argument that must lie in 0..=255.
pub fn byte(value: i64) -> Result<u8> {
    u8::try_from(value).or(fail(code::ILLEGAL_FUNCTION_CALL))
}

/// An error whose handler has not yet resumed.
struct Pending {
    stop: Stop,
    site: Site,
    cause: Line,
}

#[derive(Default)]
pub struct Errors {
    handler: Option<Entry>,
    pending: Option<Pending>,
    /// `ERR`
    number: u8,
    /// `ERL`
    line: u16,
    /// What the error that is being raised is about, such as a file's name.
    pub cause: Line,
    /// The line to blame for it, if not the statement's.
    pub blamed_line: Option<u16>,
    /// Says more about an error that ends the run.
    pub explain: Option<explain::Explain>,
}

impl Errors {
    pub fn has_trap(&self) -> bool {
        self.handler.is_some()
    }

    pub fn is_handling(&self) -> bool {
        self.pending.is_some()
    }

    pub fn drop_trap(&mut self) {
        (self.handler, self.pending) = (None, None);
    }

    pub fn stop_handling(&mut self) {
        self.pending = None;
    }

    /// Notes an error that no handler has taken, where the run can go on after it.
    pub fn give_up(&mut self, number: u8, line: u16) {
        (self.number, self.line, self.pending) = (number, line, None);
    }

    /// For a new run.
    pub fn forget_last(&mut self) {
        (self.number, self.line) = (0, 0);
    }

    pub fn set_cause(&mut self, parts: &[&[u8]]) {
        self.cause = Line::joined(parts);
    }

    pub fn fatal(&mut self, message: &[&[u8]]) -> Stop {
        self.set_cause(message);
        Stop::Fatal
    }

    /// The handler to enter, if the program traps `stop`. It may correct the site's line.
    pub fn trap(&mut self, stop: Stop, site: &mut Site) -> Option<Entry> {
        site.line = self.blamed_line.take().unwrap_or(site.line);
        let (Stop::Error { number, .. }, Some(handler), None) = (stop, self.handler, &self.pending) else {
            return None;
        };
        (self.number, self.line) = (number, site.line);
        self.pending = Some(Pending { stop, site: *site, cause: core::mem::take(&mut self.cause) });
        Some(handler)
    }
}

/// An interpreter with no trap set prints a warning for overflow and division by zero, and goes on.
pub fn warn_or_fail(runtime: &mut Runtime, number: u8) -> Result {
    let is_soft = matches!(number, code::OVERFLOW | code::DIVISION_BY_ZERO);
    if !is_soft || !runtime.is_interpreter() || runtime.errors.has_trap() {
        return fail(number);
    }
    runtime.show(Item::Text(runtime.rules.message(number)))?;
    runtime.show(Item::LineEnd)
}

/// BASLIB's way to an error.
pub extern "C" fn on_fault(error: u32, _negative: bool) {
    serve(|runtime| match error {
        NumberContext::INTEGER_OVERFLOW => fail(code::OVERFLOW),
        _ => warn_or_fail(runtime, error as u8),
    });
}

pub mod routines {
    use super::*;
    use crate::ending::{self, Ending};

    pub fn raise(runtime: &mut Runtime, error: i64) -> Stop {
        let number = byte(error).ok().filter(|&number| number > 0 || !runtime.is_interpreter());
        Stop::error(number.unwrap_or(code::ILLEGAL_FUNCTION_CALL))
    }

    pub fn bad_subscript(runtime: &mut Runtime, subscript: i64, lowest: i64, extent: i64) -> Stop {
        if extent > 0 {
            let [subscript, lowest, highest] = [subscript, lowest, extent - 1].map(Line::signed);
            runtime.errors.set_cause(&[b"the subscript is ", &subscript, b", outside ", &lowest, b" to ", &highest]);
        }
        let is_illegal = subscript < 0 && runtime.is_interpreter();
        Stop::error(if is_illegal { code::ILLEGAL_FUNCTION_CALL } else { code::SUBSCRIPT_OUT_OF_RANGE })
    }

    pub fn on_error(runtime: &mut Runtime, handler: i64) -> Result {
        let errors = &mut runtime.errors;
        errors.handler = Some(Entry(handler as u32)).filter(|&entry| entry != Entry::NONE);
        if let (None, &Some(Pending { stop, site, cause })) = (errors.handler, &errors.pending) {
            errors.cause = cause;
            ending::finish(runtime, Ending::Stopped(stop), Some(site));
        }
        Ok(())
    }

    fn leave_handler(runtime: &mut Runtime) -> Result<Site> {
        let Some(pending) = runtime.errors.pending.take() else { return fail(code::RESUME_WITHOUT_ERROR) };
        if runtime.is_interpreter() {
            runtime.errors.number = 0;
        }
        Ok(pending.site)
    }

    fn go_to(entry: Entry) -> Result<i64> {
        if entry == Entry::NONE { fail(code::INTERNAL) } else { Ok(entry.0.into()) }
    }

    pub fn resume(runtime: &mut Runtime) -> Result<i64> {
        go_to(leave_handler(runtime)?.retry)
    }

    pub fn resume_next(runtime: &mut Runtime) -> Result<i64> {
        go_to(leave_handler(runtime)?.next)
    }

    pub fn resume_at_line(runtime: &mut Runtime) -> Result {
        leave_handler(runtime).map(drop)
    }

    pub fn error_number(runtime: &mut Runtime) -> Result<i64> {
        Ok(runtime.errors.number.into())
    }

    pub fn error_line(runtime: &mut Runtime) -> Result<f64> {
        Ok(runtime.errors.line.into())
    }

    pub fn end(_: &mut Runtime) -> Stop {
        Stop::End
    }

    pub fn stop(_: &mut Runtime) -> Stop {
        Stop::Break
    }

    pub fn run_off_end(runtime: &mut Runtime) -> Stop {
        if runtime.is_interpreter() && runtime.errors.pending.is_some() {
            Stop::error(code::NO_RESUME)
        } else {
            Stop::End
        }
    }
}
