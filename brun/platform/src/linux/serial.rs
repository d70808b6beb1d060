//! The settings of a serial line.

use rustix::fd::BorrowedFd;
use rustix::termios::{ControlModes as Modes, OptionalActions, tcgetattr, tcsetattr};

use crate::Result;
use crate::files::{LineSettings, Parity};

pub fn set_line(file: BorrowedFd, settings: LineSettings) -> Result {
    let Ok(mut line) = tcgetattr(file) else { return Ok(()) };
    let parity = match settings.parity {
        Parity::None => Modes::empty(),
        Parity::Even => Modes::PARENB,
        Parity::Odd => Modes::PARENB | Modes::PARODD,
        Parity::Space => Modes::PARENB | Modes::CMSPAR,
        Parity::Mark => Modes::PARENB | Modes::CMSPAR | Modes::PARODD,
    };
    let size = match settings.data_bits {
        5 => Modes::CS5,
        6 => Modes::CS6,
        7 => Modes::CS7,
        _ => Modes::CS8,
    };
    line.make_raw();
    line.control_modes -= Modes::CSIZE | Modes::PARODD | Modes::CMSPAR;
    line.control_modes |= parity | size | Modes::CLOCAL | Modes::CREAD;
    line.control_modes.set(Modes::CSTOPB, settings.has_two_stop_bits);
    line.set_speed(settings.speed)?;
    Ok(tcsetattr(file, OptionalActions::Now, &line)?)
}
