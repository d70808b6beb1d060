//! The names that stand for a device of the PC.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Device {
    Screen,
    Keyboard,
    /// The keyboard for input, and the screen for output.
    Console,
    /// The screen as DOS writes on it.
    Driver,
    /// The same, unless the output of DOS is redirected.
    StandardOutput,
    Printer,
    /// Counted from 0.
    Serial(usize),
    Null,
}

impl Device {
    pub fn can_be_read(self) -> bool {
        !matches!(self, Device::Screen | Device::Driver | Device::StandardOutput | Device::Printer)
    }

    pub fn can_be_written(self) -> bool {
        self != Device::Keyboard
    }

    /// One of BASIC's own names, which a colon ends; and the settings behind that.
    pub(crate) fn of_basic(text: &[u8]) -> Option<(Device, &[u8])> {
        let colon = text.iter().position(|&byte| byte == b':')?;
        let device = match &text[..colon].to_ascii_uppercase()[..] {
            b"KYBD" => Device::Keyboard,
            b"SCRN" => Device::Screen,
            b"CONS" => Device::StandardOutput,
            b"LPT" => Device::Printer,
            name => Device::of_dos(name)?,
        };
        Some((device, &text[colon + 1..]))
    }

    /// DOS has these stems in every folder, with any extension.
    pub(crate) fn of_dos(stem: &[u8]) -> Option<Device> {
        Some(match &stem.to_ascii_uppercase()[..] {
            b"CON" => Device::Console,
            b"LPT1" | b"LPT2" | b"LPT3" | b"PRN" => Device::Printer,
            b"COM1" | b"AUX" => Device::Serial(0),
            b"COM2" => Device::Serial(1),
            b"NUL" => Device::Null,
            _ => return None,
        })
    }
}
