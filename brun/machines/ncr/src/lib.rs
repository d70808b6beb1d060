//! NCRGRAF, the graphics library of the NCR Decision Mate V, which is a CP/M machine.
//!
//! It borrows the PC's monitor and keyboard: from `GINIT` to `GEXIT` the [`Plotter`] is what they show.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod plotter;

use alloc::format;
use core::ops::RangeInclusive;

use abi::ncrgraf::{ADDRESSES, Routine, STATUS};
use brun_core::devices::Devices;
use brun_core::errors::Result;
use brun_core::program::{Address, Memory};
use brun_core::sandbox::Sandbox;
use brun_core::statements::calls::Calls;
use brun_core::text::report;
use hardware::picture::Picture;
use pc::{Overlay, Pc};
use platform::prelude::*;
pub use plotter::{Outcome, Plotter};

pub fn use_ncrgraf(calls: &mut Calls) -> Result {
    calls.processor::<cpm::Processor>().library = Some(&Ncrgraf);
    Ok(())
}

struct Ncrgraf;

impl cpm::Library for Ncrgraf {
    fn addresses(&self) -> RangeInclusive<u16> {
        ADDRESSES
    }

    fn call(&self, address: u16, arguments: [u16; 3], memory: &mut Memory, devices: &mut Devices) -> Option<Result> {
        Some(call(Routine::at(address)?, arguments.map(Address::in_guest), memory, devices))
    }
}

impl Overlay for Plotter {
    fn picture(&self) -> Picture {
        self.picture()
    }

    fn clear(&mut self) {
        self.clear();
    }
}

fn call(routine: Routine, arguments: [Address; 3], memory: &mut Memory, devices: &mut Devices) -> Result {
    let (sandbox, status) = (devices.sandbox, Address::in_guest(STATUS.1));
    let (pc, console) = Pc::install(devices);
    if routine == Routine::Exit {
        return pc.remove_overlay(console);
    }
    let plotter = pc.overlay::<Plotter>(console)?;
    let [first, second, third] = arguments.map(|address| (memory.load(address, 2) as i16).into());
    let outcome = match routine {
        Routine::Init => {
            *plotter = Plotter::default();
            memory.write(status, &[0]);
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
        Routine::Text => plotter.text(&memory.guest_text(arguments[0]), second),
        Routine::Print => match Plotter::check_printer(first, second) {
            Ok(()) => return print(plotter, sandbox),
            refused => refused,
        },
    };
    if let Err(code) = outcome {
        memory.write(status, &[code]);
    }
    Ok(())
}

/// Each page is a new file.
fn print(plotter: &Plotter, sandbox: Sandbox) -> Result {
    let mut names = (1..).map(|number: u64| format!("GPRINT{number}.PNG").into_bytes());
    let path = names.find(|name| Os::status(name).is_none()).unwrap_or_default();
    sandbox.write_file(&path, &plotter.print().to_png())?;
    report(&[b"note: GPRINT's page is in ", &path]);
    Ok(())
}
