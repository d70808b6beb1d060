//! The console and printer calls of CP/M 2.2's BDOS and BIOS. They pass BASIC's carriages by, so POS does not move.

use core::mem;

use brun_core::console::carriage::{Carriage, Item, Paper};
use brun_core::console::{Console, KeyUse};
use brun_core::devices::Devices;
use brun_core::errors::{Result, Stop};
use brun_core::program::{Address, Memory};
use brun_core::text::ShortString;
use brun_core::text::ascii::BACKSPACE;
use rustzx_z80::Z80;

const VERSION: u8 = 0x22;
const YES: u8 = 0xFF;
/// The place of the I/O byte, which assigns devices that we do not have.
const DEVICE_ASSIGNMENTS: usize = 3;

/// The calls that are refused by name.
const OTHER_BDOS_CALLS: &[(u8, &str)] = &[
    (3, "reader input"),
    (4, "punch output"),
    (13, "reset disks"),
    (14, "select disk"),
    (15, "open file"),
    (16, "close file"),
    (17, "search for first"),
    (18, "search for next"),
    (19, "delete file"),
    (20, "read sequential"),
    (21, "write sequential"),
    (22, "make file"),
    (23, "rename file"),
    (24, "login vector"),
    (25, "current disk"),
    (26, "set DMA address"),
    (27, "allocation vector"),
    (28, "protect disk"),
    (29, "read-only vector"),
    (30, "set attributes"),
    (31, "disk parameters"),
    (32, "user code"),
    (33, "read random"),
    (34, "write random"),
    (35, "file size"),
    (36, "set random record"),
    (37, "reset drive"),
    (40, "write zero-filled"),
];
const OTHER_BIOS_CALLS: &[(u8, &str)] = &[
    (6, "PUNCH"),
    (7, "READER"),
    (8, "HOME"),
    (9, "SELDSK"),
    (10, "SETTRK"),
    (11, "SETSEC"),
    (12, "SETDMA"),
    (13, "READ"),
    (14, "WRITE"),
    (16, "SECTRAN"),
];

#[derive(Default)]
pub struct System {
    console: LineEnds,
    printer: LineEnds,
}

impl System {
    /// Carries out the call whose number is in C, and leaves its result in A and HL.
    pub fn bdos(&mut self, Z80 { regs, .. }: &mut Z80, memory: &mut Memory, devices: &mut Devices) -> Result {
        let (number, address, byte, console) = (regs.get_c(), regs.get_de(), regs.get_e(), &mut devices.console);
        let mut result = 0;
        match number {
            0 => return Err(Stop::End),
            1 => {
                result = self.wait_for_key(console)?;
                if result >= b' ' || matches!(result, b'\r' | b'\n' | b'\t' | BACKSPACE) {
                    self.show(result, console)?;
                }
            }
            6 if byte == 0xFF => result = if console.has_key()? { self.wait_for_key(console)? } else { 0 },
            2 | 6 => self.show(byte, console)?,
            5 => self.print(byte, devices)?,
            7 => result = memory.guest()[DEVICE_ASSIGNMENTS],
            8 => memory.guest_mut()[DEVICE_ASSIGNMENTS] = byte,
            9 => {
                let mut text = memory.guest()[address.into()..].iter().take_while(|&&byte| byte != b'$');
                text.try_for_each(|&byte| self.show(byte, console))?;
            }
            10 => self.read_line(Address::in_guest(address), memory, console)?,
            11 => result = YES * u8::from(console.has_key()?),
            12 => result = VERSION,
            _ => return Err(refusal("BDOS", number, OTHER_BDOS_CALLS)),
        }
        regs.set_acc(result);
        regs.set_hl(result.into());
        regs.set_bc(number.into());
        Ok(())
    }

    /// Carries out the call with this place in the jump table, and leaves its result in A.
    pub fn bios(&mut self, number: u8, Z80 { regs, .. }: &mut Z80, devices: &mut Devices) -> Result {
        let result = match number {
            0 | 1 => return Err(Stop::End),
            2 => YES * u8::from(devices.console.has_key()?),
            3 => self.wait_for_key(&mut devices.console)?,
            4 => self.show(regs.get_c(), &mut devices.console).and(Ok(0))?,
            5 => self.print(regs.get_c(), devices).and(Ok(0))?,
            15 => YES,
            _ => return Err(refusal("BIOS", number, OTHER_BIOS_CALLS)),
        };
        regs.set_acc(result);
        Ok(())
    }

    /// Writes what is held back, before BASIC prints again.
    pub fn finish_output(&mut self, Devices { printer, console, .. }: &mut Devices) -> Result {
        if self.printer.holds_return {
            self.printer.release(printer.paper(console)?)?;
        }
        self.console.release(&mut console.display)
    }

    fn show(&mut self, byte: u8, console: &mut Console) -> Result {
        self.console.put(&mut console.display, byte)?;
        // Printing nothing brings a terminal up to date, and heeds Control-S.
        console.print(Item::Text(b""))
    }

    fn print(&mut self, byte: u8, Devices { printer, console, .. }: &mut Devices) -> Result {
        self.printer.put(printer.paper(console)?, byte)
    }

    fn wait_for_key(&mut self, console: &mut Console) -> Result<u8> {
        self.console.release(&mut console.display)?;
        console.wait_for_key(KeyUse::Program)
    }

    /// Fills a buffer that begins with its capacity and its length, up to a line end or until it is full.
    fn read_line(&mut self, buffer: Address, memory: &mut Memory, console: &mut Console) -> Result {
        self.console.release(&mut console.display)?;
        let carriage = mem::replace(&mut console.carriage, Carriage::UNBOUNDED);
        let mut line = ShortString::default();
        let typed = console.read_line(Some(memory.load(buffer, 1) as usize), &mut line);
        console.carriage = carriage;
        typed?;
        memory.write(buffer.plus(1), &[line.len() as u8]);
        memory.write(buffer.plus(2), &line);
        self.show(b'\r', console)
    }
}

fn refusal(system: &str, number: u8, names: &[(u8, &str)]) -> Stop {
    let name = names.iter().find(|&&(known, _)| known == number);
    let name = name.map(|(_, name)| ShortString::joined(&[b" (", name.as_bytes(), b")"])).unwrap_or_default();
    Stop::fatal(&[b"Unsupported ", system.as_bytes(), b" call ", &ShortString::decimal(number), &name])
}

/// Makes one line end of a carriage return and the line feed after it.
#[derive(Default)]
struct LineEnds {
    holds_return: bool,
}

impl LineEnds {
    fn put(&mut self, paper: &mut impl Paper, byte: u8) -> Result {
        match (mem::replace(&mut self.holds_return, byte == b'\r'), byte) {
            (_, b'\r') => Ok(()),
            (true, b'\n') => paper.end_line(),
            (true, _) => paper.put(&[b'\r', byte]),
            (false, _) => paper.put(&[byte]),
        }
    }

    fn release(&mut self, paper: &mut impl Paper) -> Result {
        if mem::take(&mut self.holds_return) { paper.put(b"\r") } else { Ok(()) }
    }
}
