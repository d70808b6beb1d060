//! GW-BASIC's machine: a PC with a screen, a keyboard, a speaker and DOS. NCRGRAF shares the monitor and the keyboard.
//!
//! The crate [`pc`] is the model, and these modules connect it to the world. The rest of the runtime reaches them only
//! through pointers that [`routines::use_gw`] installs. A timer keeps picture, sound and events going while the program
//! computes: see [`tick`].

mod clock;
pub mod devices;
mod editor;
mod environment;
mod events;
mod folders;
mod graphics;
mod keyboard;
mod memory;
mod monitor;
mod ncrgraf;
mod serial;
pub mod shell;
mod sound;
mod text;
mod variables;
mod window;

use alloc::boxed::Box;
use core::ffi::c_void;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::Relaxed;

use abi::routines::ABSENT;
use baslib::GwRandom;
use pc::screen::Screen;
use rustix::fd::AsFd;
use rustix::fs::OFlags;
use rustix::io::Errno;

use crate::console::{self, Console};
use crate::errors::{Result, Stop, code};
use crate::files::path::Path;
use crate::files::sharing::{IN_USE, NOT_LOCKED};
use crate::runtime::Runtime;
use crate::sys::process::Invocation;
use crate::sys::signal::{self, Context, Signal};
use crate::sys::{self, List};
use crate::{driver, program};

const TICK_MICROSECONDS: u64 = 20_000;
/// A process that does not expect this signal ignores it.
const TICK_SIGNAL: Signal = Signal::URG;

/// A tick came while a routine was running.
static IS_TICK_OWED: AtomicBool = AtomicBool::new(false);

pub struct Pc {
    monitor: monitor::Monitor,
    keyboard: keyboard::Keyboard,
    audio: sound::Audio,
    events: events::Events,
    clock: clock::Clock,
    memory: memory::Memory,
    environment: Option<environment::Environment>,
    ports: [Option<serial::Port>; 2],
    random: GwRandom,
    is_ticking: bool,
}

impl Pc {
    #[cold]
    fn new(invocation: Invocation) -> Box<Pc> {
        let monitor = monitor::Monitor::new(invocation);
        Box::new(Pc {
            audio: sound::Audio::new(invocation, monitor.is_hidden),
            monitor,
            keyboard: Default::default(),
            events: Default::default(),
            clock: Default::default(),
            memory: Default::default(),
            environment: None,
            ports: Default::default(),
            random: GwRandom::START,
            is_ticking: false,
        })
    }

    fn start_ticking(&mut self) {
        if !core::mem::replace(&mut self.is_ticking, true) {
            signal::repeat(TICK_SIGNAL, TICK_MICROSECONDS, on_tick);
        }
    }

    /// Everything that goes on beside the program. Routines that wait call it themselves.
    fn tick(&mut self, console: &mut Console) -> Result {
        IS_TICK_OWED.store(false, Relaxed);
        self.monitor.refresh(console)?;
        self.gather_keys(console)?;
        self.audio.keep_up();
        self.watch_for_events();
        if signal::pending().is_some() { Err(Stop::Interrupted) } else { Ok(()) }
    }

    fn tick_if_owed(&mut self, console: &mut Console) -> Result {
        if IS_TICK_OWED.load(Relaxed) { self.tick(console) } else { Ok(()) }
    }

    /// The screen, for a statement that a stream of text cannot show.
    fn screen(&mut self, console: &mut Console) -> Result<&mut Screen> {
        self.tick_if_owed(console)?;
        self.keyboard.has_seen_picture = false;
        if self.monitor.will_draw() {
            self.start_ticking();
        }
        Ok(&mut self.monitor.screen)
    }
}

extern "C" fn on_tick(_: Signal, _: *const c_void, context: Context) {
    IS_TICK_OWED.store(true, Relaxed);
    driver::serve_between_routines(context, |runtime| {
        let (pc, console) = parts(runtime);
        pc.tick(console)
    });
}

fn parts(runtime: &mut Runtime) -> (&mut Pc, &mut Console) {
    (runtime.pc.get_or_insert_with(|| Pc::new(runtime.invocation)), &mut runtime.console)
}

fn pc(runtime: &mut Runtime) -> &mut Pc {
    parts(runtime).0
}

fn screen(runtime: &mut Runtime) -> Result<&mut Screen> {
    let (pc, console) = parts(runtime);
    pc.screen(console)
}

impl From<pc::Error> for Stop {
    fn from(error: pc::Error) -> Stop {
        Stop::error(error as u8)
    }
}

fn given(argument: i64) -> Option<i32> {
    (argument != ABSENT).then_some(argument as i32)
}

/// For the system's own small files.
fn read_file(path: &[u8]) -> Result<List<u8>> {
    List::read_to_end(Path::new(path)?.open_anywhere(OFlags::RDONLY)?.as_fd(), 1 << 20)
}

fn write_file(path: &Path, mut bytes: &[u8]) -> Result {
    Ok(sys::write_all(path.open(OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC)?.as_fd(), &mut bytes)?)
}

/// After `CLEAR`, `RUN` and `CHAIN`.
fn restart(runtime: &mut Runtime) {
    let pc = pc(runtime);
    (pc.random, pc.events) = (GwRandom::START, Default::default());
    program::set_attention(false);
}

/// Where DOS tells more causes apart than CP/M.
fn error_for(reason: Errno) -> Option<u8> {
    match reason {
        Errno::ACCESS | Errno::PERM | Errno::ROFS | Errno::BADF | IN_USE | NOT_LOCKED => Some(code::PERMISSION_DENIED),
        Errno::XDEV => Some(code::RENAME_ACROSS_DISKS),
        Errno::ISDIR | Errno::TXTBSY => Some(code::ACCESS_ERROR),
        _ => None,
    }
}

/// Gives the console back, for a program of another dialect.
fn leave(runtime: &mut Runtime) {
    (runtime.screen, runtime.keys) = (console::print, None);
    let (pc, console) = parts(runtime);
    // Output that fails now will do so again at the next PRINT, or at the end.
    _ = pc.monitor.close(console);
}

/// Lets the music end and saves the last screen.
fn close(runtime: &mut Runtime, is_interrupted: bool) -> Result {
    let (pc, console) = parts(runtime);
    pc.events = Default::default();
    let is_interrupted = is_interrupted || pc.wait_for_sound(console, 0).is_err();
    let saved = pc.audio.close().and(pc.monitor.save_screenshot());
    if !is_interrupted {
        pc.linger(console);
    }
    saved.and(pc.monitor.close(console))
}

pub mod routines {
    use baslib::{Gw, Number, Operations};

    pub use super::clock::routines::*;
    pub use super::devices::routines::*;
    pub use super::environment::routines::*;
    pub use super::events::routines::*;
    pub use super::folders::routines::*;
    pub use super::graphics::*;
    pub use super::memory::routines::*;
    pub use super::ncrgraf::use_ncrgraf;
    pub use super::shell::shell;
    pub use super::sound::routines::*;
    pub use super::text::routines::*;
    use super::*;
    use crate::dialect;

    const PRINTER_WIDTH: u8 = 80;

    static RULES: dialect::Rules = dialect::Rules {
        messages: b"\x18Device Timeout|\x19Device Fault|\x1AFOR without NEXT|\x1BOut of paper|\x39Device I/O Error|\
            \x44Device Unavailable|\x45Communication buffer overflow|\x46Permission Denied|\x47Disk not Ready|\
            \x48Disk media error|\x49Advanced Feature|\x4ARename across disks|\x4BPath/File access error|\
            \x4CPath not found|",
        base: Some(&dialect::INTERPRETER),
        system: disk::System::Dos,
        error_for: Some(error_for),
        leave: Some(leave),
        restart: Some(restart),
        ..dialect::INTERPRETER
    };

    /// `/D` chooses what the compiler makes of SQR and its kin, so a finished program cannot obey it.
    fn refuse_late_switch(runtime: &mut Runtime) -> Result {
        let mut switches = runtime.invocation.arguments.skip(1).filter_map(|word| word.strip_prefix(b"/"));
        let is_asked = switches.any(|word| word.split(|&byte| byte == b'/').any(|it| it.eq_ignore_ascii_case(b"D")));
        if is_asked && !program::has_option(runtime.program, abi::Program::DOUBLE_FUNCTIONS) {
            return Err(runtime.errors.fatal(&[b"For /D, build the program with --double-functions. Stopped"]));
        }
        Ok(())
    }

    pub fn use_gw(runtime: &mut Runtime) -> Result {
        if runtime.close_screen.replace(close).is_none() {
            refuse_late_switch(runtime)?;
            runtime.printer.carriage.width = PRINTER_WIDTH;
        }
        (runtime.rules, runtime.screen, runtime.keys) = (&RULES, text::print, Some(&keyboard::KEYS));
        pc(runtime);
        Ok(())
    }

    pub fn gw_random(runtime: &mut Runtime, argument: f64) -> Result<f64> {
        Ok(pc(runtime).random.rnd(argument))
    }

    pub fn gw_next_random(runtime: &mut Runtime) -> Result<f64> {
        gw_random(runtime, 1.0)
    }

    pub fn gw_randomize(runtime: &mut Runtime, seed: &[u8]) -> Result {
        let bytes = seed.iter().rfold(0, |bytes, &byte| bytes << 8 | u64::from(byte));
        pc(runtime).random.randomize(match seed.len() {
            2 => Number::Integer(bytes as i16),
            4 => Number::Single(Gw::from_bytes(bytes)),
            _ => Number::Double(Gw::from_bytes(bytes)),
        });
        Ok(())
    }
}
