//! The end of a run. However it comes, what the program wrote is saved and the terminal is as it was.

use abi::program::Site;
use abi::prompt::DIRECT_LINE;
use rustix::io::Errno;

use crate::console::{self, terminal};
use crate::errors::{Result, Stop};
use crate::line::Line;
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sys::process::exit;
use crate::sys::report;
use crate::sys::signal::{self, Signal};

/// How long a program that has been told to end waits for the reader of its output.
const GRACE_SECONDS: usize = 2;

#[derive(Clone, Copy)]
pub enum Ending {
    Stopped(Stop),
    Signalled(Signal),
}

/// Saves the files, the printer's last line and the console's output. All three are tried whatever happens.
pub fn close_everything(runtime: &mut Runtime) -> Result {
    let files = runtime.close(runtime.close_files);
    files.and(runtime.close(runtime.close_printer)).and(runtime.console.close())
}

#[inline(never)]
pub fn finish(runtime: &mut Runtime, mut ending: Ending, site: Option<Site>) -> ! {
    if let (Some(pause), Ending::Stopped(stop)) = (runtime.prompt.pause, ending) {
        pause(runtime, stop, site);
    }
    if let (Ending::Stopped(Stop::Interrupted), Some(signal)) = (ending, signal::pending()) {
        ending = Ending::Signalled(signal);
    }
    // From here on a further signal cuts short a write that is blocked.
    signal::set_pending(None);
    let cause = runtime.errors.cause;
    let files = runtime.close(runtime.close_files);
    if matches!(ending, Ending::Signalled(signal) if signal != Signal::INT) {
        signal::set_alarm(GRACE_SECONDS);
    }
    let screen = runtime.close_screen.map_or(Ok(()), |close| close(runtime, matches!(ending, Ending::Signalled(_))));
    if runtime.console.carriage.column > 0 {
        _ = console::print(runtime, Item::LineEnd);
    }
    let closed = files.and(screen).and(close_everything(runtime));
    runtime.finish_guard(matches!(ending, Ending::Stopped(Stop::End | Stop::Break)) && closed.is_ok());

    // The last line is the ending's own, unless that is a success and something has been lost.
    if let Err(failure @ (Stop::Error { .. } | Stop::OutputFailed(_))) = closed {
        match ending {
            Ending::Stopped(Stop::End | Stop::Break) | Ending::Signalled(Signal::INT) => {
                announce(runtime, failure, site)
            }
            _ if matches!(failure, Stop::Error { .. }) => describe(runtime, failure, site),
            _ => {}
        }
    }
    runtime.errors.cause = cause;
    match ending {
        Ending::Signalled(Signal::INT) => announce(runtime, Stop::Interrupted, site),
        Ending::Signalled(signal) => die(signal),
        Ending::Stopped(Stop::End) if let Some(signal) = signal::pending() => die(signal),
        Ending::Stopped(stop) => announce(runtime, stop, site),
    }
}

fn announce(runtime: &Runtime, stop: Stop, site: Option<Site>) -> ! {
    match stop {
        Stop::End | Stop::Enter(_) => exit(0),
        Stop::OutputFailed(Errno::PIPE) => die(Signal::PIPE),
        _ => describe(runtime, stop, site),
    }
    exit(i32::from(!matches!(stop, Stop::Break | Stop::Interrupted)))
}

#[inline(never)]
fn describe(runtime: &Runtime, stop: Stop, site: Option<Site>) {
    let rules = runtime.rules;
    let (message, before_line): (&[u8], &[u8]) = match stop {
        Stop::Error { number, reason } => {
            if let (Some(explain), Some(site)) = (runtime.errors.explain, site) {
                explain(runtime, site, reason);
            }
            (rules.message(number), rules.before_line)
        }
        Stop::Break => (rules.stop, rules.before_line),
        Stop::Interrupted => (b"Break", rules.before_line),
        Stop::EndOfInput => (b"End of input", b" at line "),
        Stop::OutputFailed(Errno::NOSPC | Errno::DQUOT | Errno::FBIG) => {
            (b"Disk full on standard output", b" at line ")
        }
        Stop::OutputFailed(_) => (b"Cannot write to standard output", b" at line "),
        Stop::Fatal | Stop::End | Stop::Enter(_) => (&runtime.errors.cause, rules.before_line),
    };
    match site.filter(|site| site.line != DIRECT_LINE) {
        Some(site) => report(&[message, before_line, &Line::decimal(site.line)]),
        None => report(&[message]),
    }
}

/// Ends the process by `signal`, so that its parent sees why.
pub fn die(signal: Signal) -> ! {
    terminal::give_back();
    signal::suffer(signal);
    exit(128 + signal.as_raw())
}
