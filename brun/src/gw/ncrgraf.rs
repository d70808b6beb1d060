//! NCRGRAF's routines. From `GINIT` to `GEXIT` its screen is the one that is shown, and keys come as they do on the PC.

use alloc::format;

use abi::ncrgraf::{Routine, STATUS};
use pc::ncrgraf::Plotter;

use super::{close, keyboard, parts, write_file};
use crate::console::{KeySource, editor};
use crate::errors::Result;
use crate::files::path::Path;
use crate::memory::guest::{self, Descriptor};
use crate::runtime::Runtime;
use crate::sys;

static KEYS: KeySource = KeySource { read_line: editor::read_line, ..keyboard::KEYS };

pub fn use_ncrgraf(runtime: &mut Runtime) -> Result {
    runtime.machine.ncrgraf = Some(call);
    Ok(())
}

/// The arguments are addresses in guest memory.
fn call(runtime: &mut Runtime, routine: Routine, arguments: [u16; 3]) -> Result {
    runtime.close_screen = Some(close);
    runtime.keys = (routine != Routine::Exit).then_some(&KEYS);
    let (pc, console) = parts(runtime);
    if routine == Routine::Exit {
        return pc.monitor.leave_graphics(console);
    }
    console.note_work();
    pc.screen(console)?;
    let plotter = pc.monitor.enter_graphics();
    let [first, second, third] = arguments.map(|address| (guest::address(address).load(2) as i16).into());
    let outcome = match routine {
        Routine::Init => {
            *plotter = Plotter::default();
            guest::address(STATUS.1).write(&[0]);
            Ok(())
        }
        Routine::Clear | Routine::Exit => {
            plotter.clear();
            Ok(())
        }
        Routine::Point => plotter.move_to(first, second),
        Routine::Zoom => plotter.set_zoom(first),
        Routine::Pattern => plotter.set_pattern(first),
        Routine::Mode => plotter.set_mode(first),
        Routine::Line => plotter.line(first, second),
        Routine::Circle => plotter.circle(first),
        Routine::Arc => plotter.arc(first, second, third),
        Routine::Box => plotter.filled_box(first, second, third),
        Routine::Rectangle => plotter.rectangle(first, second, third),
        Routine::Text => {
            let Descriptor { length, start } = Descriptor::read(guest::address(arguments[0]));
            plotter.text(&guest::address(start).read(length), second)
        }
        Routine::Print => match Plotter::check_printer(first, second) {
            Ok(()) => return print(plotter),
            refused => refused,
        },
    };
    if let Err(status) = outcome {
        guest::address(STATUS.1).write(&[status]);
    }
    Ok(())
}

/// Each page is a new file.
fn print(plotter: &Plotter) -> Result {
    let mut number = 1;
    let path = loop {
        match Path::new(format!("GPRINT{number}.PNG").as_bytes())? {
            taken if taken.status().is_some() => number += 1,
            free => break free,
        }
    };
    write_file(&path, &plotter.print().to_png())?;
    sys::report(&[b"note: GPRINT's page is in ", path.as_bytes()]);
    Ok(())
}
