//! The console and printer calls of CP/M 2.2's BDOS and BIOS. They pass BASIC's carriages by, so POS does not move.

use core::mem;

use crate::ascii::BACKSPACE;
use crate::console::carriage::{Carriage, Paper};
use crate::console::{Keys, editor};
use crate::errors::{Result, Stop};
use crate::line::Line;
use crate::memory::guest;
use crate::output::{Item, printer};
use crate::runtime::Runtime;

const VERSION: u8 = 0x22;
const YES: u8 = 0xFF;
/// The place of the I/O byte, which assigns devices that we do not have.
const DEVICE_ASSIGNMENTS: u16 = 3;

/// Names by number, for the calls that are refused.
const BDOS_NAMES: &str = ",,,reader input,punch output,,,,,,,,,reset disks,select disk,open file,close file,\
    search for first,search for next,delete file,read sequential,write sequential,make file,rename file,\
    login vector,current disk,set DMA address,allocation vector,protect disk,read-only vector,set attributes,\
    disk parameters,user code,read random,write random,file size,set random record,reset drive,,,write zero-filled";
const BIOS_NAMES: &str = ",,,,,,PUNCH,READER,HOME,SELDSK,SETTRK,SETSEC,SETDMA,READ,WRITE,,SECTRAN";

/// Carries out the call whose number is in C, and leaves its result in A and HL.
pub fn bdos(runtime: &mut Runtime) -> Result {
    let registers = &runtime.machine.processor.regs;
    let (number, address, byte) = (registers.get_c(), registers.get_de(), registers.get_e());
    let mut result = 0;
    match number {
        0 => return Err(Stop::End),
        1 => {
            result = wait_for_key(runtime)?;
            if result >= b' ' || matches!(result, b'\r' | b'\n' | b'\t' | BACKSPACE) {
                show(runtime, result)?;
            }
        }
        6 if byte == 0xFF => result = if runtime.console.has_key()? { wait_for_key(runtime)? } else { 0 },
        2 | 6 => show(runtime, byte)?,
        5 => print(runtime, byte)?,
        7 => result = guest::address(DEVICE_ASSIGNMENTS).load(1) as u8,
        8 => guest::address(DEVICE_ASSIGNMENTS).write(&[byte]),
        9 => {
            let text = (address..=u16::MAX).map(|place| guest::address(place).load(1) as u8);
            text.take_while(|&byte| byte != b'$').try_for_each(|byte| show(runtime, byte))?;
        }
        10 => read_line(runtime, address)?,
        11 => result = YES * u8::from(runtime.console.has_key()?),
        12 => result = VERSION,
        _ => return Err(refuse(runtime, b"BDOS", number, BDOS_NAMES)),
    }
    let registers = &mut runtime.machine.processor.regs;
    registers.set_acc(result);
    registers.set_hl(result.into());
    registers.set_bc(number.into());
    Ok(())
}

/// Carries out the call with this place in the jump table, and leaves its result in A.
pub fn bios(runtime: &mut Runtime, number: u8) -> Result {
    let byte = runtime.machine.processor.regs.get_c();
    let result = match number {
        0 | 1 => return Err(Stop::End),
        2 => YES * u8::from(runtime.console.has_key()?),
        3 => wait_for_key(runtime)?,
        4 => show(runtime, byte).and(Ok(0))?,
        5 => print(runtime, byte).and(Ok(0))?,
        15 => YES,
        _ => return Err(refuse(runtime, b"BIOS", number, BIOS_NAMES)),
    };
    runtime.machine.processor.regs.set_acc(result);
    Ok(())
}

fn refuse(runtime: &mut Runtime, system: &[u8], number: u8, names: &str) -> Stop {
    let name = match names.as_bytes().split(|&byte| byte == b',').nth(number.into()) {
        Some(name @ [_, ..]) => Line::joined(&[b" (", name, b")"]),
        _ => Line::default(),
    };
    runtime.errors.fatal(&[b"Unsupported ", system, b" call ", &Line::decimal(number), &name])
}

/// Makes one line end of a carriage return and the line feed after it.
#[derive(Default)]
pub struct Teletype {
    holds_return: bool,
}

impl Teletype {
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

/// Writes what is held back, before BASIC prints again.
pub fn finish_output(runtime: &mut Runtime) -> Result {
    if runtime.machine.printer.holds_return {
        mem::take(&mut runtime.machine.printer).release(printer::spool(runtime)?)?;
    }
    release_console(runtime)
}

fn release_console(runtime: &mut Runtime) -> Result {
    runtime.machine.console.release(&mut runtime.console.display)
}

fn show(runtime: &mut Runtime, byte: u8) -> Result {
    runtime.machine.console.put(&mut runtime.console.display, byte)?;
    // Printing nothing brings a terminal up to date, and heeds Control-S.
    runtime.show(Item::Text(b""))
}

fn print(runtime: &mut Runtime, byte: u8) -> Result {
    let mut teletype = mem::take(&mut runtime.machine.printer);
    teletype.put(printer::spool(runtime)?, byte)?;
    runtime.machine.printer = teletype;
    Ok(())
}

fn wait_for_key(runtime: &mut Runtime) -> Result<u8> {
    release_console(runtime)?;
    runtime.console.wait_for_key(Keys::Old)
}

/// Fills a buffer that begins with its capacity and its length, up to a line end or until it is full.
fn read_line(runtime: &mut Runtime, buffer: u16) -> Result {
    release_console(runtime)?;
    let carriage = mem::replace(&mut runtime.console.carriage, Carriage::UNBOUNDED);
    let buffer = guest::address(buffer);
    let line = editor::read_line_into(runtime, Some(buffer.load(1) as usize));
    runtime.console.carriage = carriage;
    let line = line?;
    buffer.plus(1).write(&[line.len() as u8]);
    buffer.plus(2).write(&line);
    show(runtime, b'\r')
}
