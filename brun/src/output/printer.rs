//! The line printer: a file to which whole lines are appended.

use abi::Dialect;
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::OFlags;

use super::Item;
use crate::console::carriage::{Carriage, Paper};
use crate::errors::Result;
use crate::files::path::Path;
use crate::runtime::Runtime;
use crate::sys::{self, List};

const DEFAULT_FILE: &[u8] = b"PRINTER.TXT";
/// A line that never ends is written in parts of this size.
const LONGEST_LINE: usize = 4096;

pub struct Printer {
    pub carriage: Carriage,
    spool: Option<Spool>,
}

impl Default for Printer {
    fn default() -> Printer {
        Printer { carriage: Carriage::PRINTER, spool: None }
    }
}

struct Spool {
    file: OwnedFd,
    line: List<u8>,
}

impl Paper for Spool {
    fn put(&mut self, bytes: &[u8]) -> Result {
        if self.line.len() >= LONGEST_LINE {
            sys::drain(self.file.as_fd(), &mut self.line)?;
        }
        self.line.extend(bytes)
    }

    fn end_line(&mut self) -> Result {
        self.line.push(b'\n')?;
        Ok(sys::drain(self.file.as_fd(), &mut self.line)?)
    }
}

fn open(runtime: &mut Runtime) -> Result<Spool> {
    let chosen = runtime.invocation.variable(b"BASCOM_PRINTER");
    let file = Path::new(chosen.unwrap_or(DEFAULT_FILE))?.open(OFlags::WRONLY | OFlags::CREATE | OFlags::APPEND)?;
    if chosen.is_none() {
        runtime.console.display.flush()?;
        sys::report(&[b"note: the printer's output goes to ", DEFAULT_FILE, b"; BASCOM_PRINTER names another file"]);
    }
    runtime.close_printer = Some(end_open_line);
    Ok(Spool { file, line: List::default() })
}

fn end_open_line(runtime: &mut Runtime) -> Result {
    runtime.printer.carriage.column = 0;
    runtime.printer.spool.as_mut().filter(|spool| !spool.line.is_empty()).map_or(Ok(()), Spool::end_line)
}

/// The paper itself, for machine code, which knows no margin.
pub fn spool(runtime: &mut Runtime) -> Result<&mut impl Paper> {
    let spool = runtime.printer.spool.take().map_or_else(|| open(runtime), Ok)?;
    Ok(runtime.printer.spool.insert(spool))
}

pub fn print(runtime: &mut Runtime, item: Item) -> Result {
    let result = print_unexplained(runtime, item);
    result.inspect_err(|_| runtime.errors.set_cause(&[b"the printer's file"]))
}

fn print_unexplained(runtime: &mut Runtime, item: Item) -> Result {
    if runtime.program.dialect == Dialect::Mbasic {
        runtime.printer.carriage.first_counted = b'\r' + 1;
    }
    let judged_by = if runtime.is_interpreter() { runtime.printer.carriage } else { runtime.console.carriage };
    let spool = runtime.printer.spool.take().map_or_else(|| open(runtime), Ok)?;
    let spool = runtime.printer.spool.insert(spool);
    runtime.printer.carriage.print(spool, item, runtime.habits, judged_by.column > 0)
}

pub mod routines {
    use super::*;
    use crate::output::routines::checked_width;

    pub fn select_printer(runtime: &mut Runtime) -> Result {
        runtime.selected = Some(print);
        Ok(())
    }

    pub fn set_printer_width(runtime: &mut Runtime, width: i64) -> Result {
        runtime.printer.carriage.width = checked_width(runtime, width)?;
        Ok(())
    }

    pub fn printer_position(runtime: &mut Runtime) -> Result<i64> {
        Ok(runtime.printer.carriage.position(runtime.habits))
    }
}
