//! Asking the prompt, and doing as it says.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::mem::take;

use abi::prompt::{DIRECT_LINE, Head, Order, Part, Report, destination};
use disk::{Device as DosDevice, Meaning, Role};
use rustix::termios::tcgetwinsize;

use super::modules::{self, Place};
use super::store::Store;
use super::{forget_run, take_break};
use crate::console::editor::read_line;
use crate::ending::{self, Ending};
use crate::errors::{Result, Stop, code, fail};
use crate::files::names::{self, Intent};
use crate::line::Line;
use crate::output::{Device, Item, printer};
use crate::runtime::Runtime;
use crate::sys::{self, List, STDOUT, signal};

/// Returns if the statement may proceed.
pub fn consult(runtime: &mut Runtime, report: Report, numbers: &[i64], parts: &[&[u8]]) -> Result {
    let mut order = exchange(runtime, report, numbers, parts);
    loop {
        let (Head { kind, numbers: [first, second, ..], .. }, bytes) = order;
        let (mut number, mut answer) = (0, Vec::new());
        let served = match kind {
            Order::Show => write(runtime, runtime.screen, &bytes),
            Order::Print => printer::routines::select_printer(runtime)
                .and_then(|()| runtime.selected.take().map_or(Ok(()), |printer| write(runtime, printer, &bytes))),
            Order::ReadLine => read_command(runtime).map(|line| answer = line.to_vec()),
            Order::ReadKey => read_key(runtime).map(|key| answer = key.to_vec()),
            Order::Locate => locate(runtime, &bytes, first != 0).map(|found| (number, answer) = found),
            Order::Forget => forget(runtime, first != 0, second != 0),
            Order::Chain => chain(runtime, first),
            Order::Execute => return execute(runtime, &bytes).map(drop),
            Order::Start => return go_to_line(runtime, first).map(drop),
            Order::Enter => return enter_program(runtime, first as u16, &bytes).map(drop),
            Order::Raise => return fail(first as u8),
            Order::Proceed => return Ok(()),
            Order::Halt => return Err(Stop::End),
        };
        let (report, number) = match served.map_err(|stop| runtime.rules.renumbered(stop)) {
            Ok(()) if kind == Order::ReadKey => (Report::Done, tcgetwinsize(STDOUT).map_or(0, |size| size.ws_col)),
            Ok(()) => (Report::Done, number),
            Err(Stop::Interrupted) if take_break() => (Report::Break, 0),
            Err(Stop::Error { number, .. }) => (Report::Failed, number.into()),
            Err(Stop::Fatal) => {
                sys::report(&[&runtime.errors.cause]);
                (Report::Failed, code::FILE_ALREADY_EXISTS.into())
            }
            Err(Stop::EndOfInput) => (Report::EndOfInput, 0),
            Err(stop) => leave(runtime, stop),
        };
        order = exchange(runtime, report, &[number.into()], &[&answer]);
    }
}

/// The process ends when the prompt closes the socket.
fn exchange(runtime: &mut Runtime, report: Report, numbers: &[i64], parts: &[&[u8]]) -> (Head<Order>, List<u8>) {
    let order = runtime.prompt.channel.ok_or(Stop::End).and_then(|channel| {
        runtime.console.display.flush()?;
        channel.send(report, numbers, parts)?;
        channel.receive()
    });
    order.unwrap_or_else(|stop| leave(runtime, if let Stop::Error { .. } = stop { Stop::End } else { stop }))
}

fn leave(runtime: &mut Runtime, stop: Stop) -> ! {
    runtime.prompt.pause = None;
    ending::finish(runtime, Ending::Stopped(stop), None)
}

fn write(runtime: &mut Runtime, device: Device, text: &[u8]) -> Result {
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        device(runtime, Item::Text(line.strip_suffix(b"\n").unwrap_or(line)))?;
        if line.ends_with(b"\n") {
            device(runtime, Item::LineEnd)?;
        }
        // Control-C cuts a listing short, but leaves a single line to whatever comes next.
        if signal::wants_break() && line.len() < text.len() {
            return Err(Stop::Interrupted);
        }
    }
    Ok(())
}

fn read_command(runtime: &mut Runtime) -> Result<Line> {
    runtime.prompt.is_reading_command = true;
    let line = runtime.keys.map_or(read_line as fn(&mut _) -> _, |keys| keys.read_line)(runtime);
    runtime.prompt.is_reading_command = false;
    line
}

fn read_key(runtime: &mut Runtime) -> Result<Line> {
    if let Some(keys) = runtime.keys {
        return (keys.read)(runtime).map(|key| Line::new(&[key]));
    }
    runtime.console.prepare_for_keys();
    runtime.console.keyboard.whole_key()
}

/// The [`destination`] that a program's name stands for, and the path if that is a file.
fn locate(runtime: &mut Runtime, text: &[u8], is_for_saving: bool) -> Result<(u16, Vec<u8>)> {
    runtime.files.flush();
    let name = match names::meaning(runtime, text)? {
        Meaning::File(name) if name.has_wildcards() => return fail(code::BAD_FILE_NAME),
        Meaning::File(name) => name.or_extension(b"BAS"),
        Meaning::Device { device, .. } => {
            let destination = match device {
                _ if !is_for_saving => return fail(code::BAD_FILE_MODE),
                DosDevice::Printer => destination::PRINTER,
                DosDevice::Screen | DosDevice::Console => destination::SCREEN,
                DosDevice::Null => destination::NOWHERE,
                DosDevice::Keyboard | DosDevice::Serial(_) => return fail(code::BAD_FILE_MODE),
            };
            return Ok((destination, Vec::new()));
        }
    };
    let file = names::locate(runtime, &name, if is_for_saving { Role::Data } else { Role::Program })?;
    names::claim(runtime, &file, if is_for_saving { Intent::Change } else { Intent::Read })?;
    Ok((destination::FILE, file.path))
}

fn drop_program(runtime: &mut Runtime) {
    runtime.forget_progress();
    forget_run(runtime);
    (runtime.prompt.program, runtime.prompt.is_spent) = (None, true);
}

fn forget(runtime: &mut Runtime, keeps_files: bool, keeps_tracing: bool) -> Result {
    let closed = runtime.close(runtime.close_files.filter(|_| !keeps_files));
    runtime.files.move_records_to_host()?;
    runtime.is_tracing &= keeps_tracing;
    if !keeps_files {
        runtime.finish_guard(true);
    }
    runtime.prompt.store = Store::default();
    drop_program(runtime);
    closed
}

fn chain(runtime: &mut Runtime, options: i64) -> Result {
    modules::retire(runtime)?;
    Store::thin_out(runtime, options)?;
    let memory = take(&mut runtime.memory);
    drop_program(runtime);
    (runtime.memory, runtime.is_tracing) = (memory, false);
    runtime.errors.forget_last();
    Ok(())
}

fn execute(runtime: &mut Runtime, module: &[u8]) -> Result<Infallible> {
    modules::retire(runtime)?;
    let prompt = &mut runtime.prompt;
    (prompt.direct, prompt.way_back) = (Some(modules::hold(module)?), None);
    prompt.failed_in.take_if(|part| *part == Part::Direct);
    modules::enter(runtime, Part::Direct, Place::Line(DIRECT_LINE))
}

/// Only the prompt knows whether the line exists, and whether the module was compiled for the types now in force.
pub fn go_to_line(runtime: &mut Runtime, line: i64) -> Result<Infallible> {
    let (types, has_program) = (Store::letter_types(runtime), runtime.prompt.program.is_some());
    consult(runtime, Report::WantsLine, &[line, has_program.into()], &[&types])?;
    fail(code::INTERNAL)
}

fn enter_program(runtime: &mut Runtime, line: u16, module: &[u8]) -> Result<Infallible> {
    modules::retire(runtime)?;
    // The places of an older module mean nothing in the new one.
    if !module.is_empty() && runtime.prompt.program.replace(modules::hold(module)?).is_some() {
        let prompt = &mut runtime.prompt;
        (prompt.continuation, prompt.failed_in) = (None, None);
        prompt.gosubs.clear();
        runtime.rules.restart.inspect(|restart| restart(runtime));
    }
    modules::enter(runtime, Part::Program, Place::Line(line))
}
