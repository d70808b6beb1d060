//! Runs 8080 or Z80 code in guest memory, until it returns or reaches an address at which the runtime stands in.

use abi::image::{GUEST_SIZE, UNDEFINED_MESSAGE};
use abi::ncrgraf;
use rustzx_z80::{Z80, Z80Bus};

use super::{accumulator, cpm};
use crate::errors::{Result, Stop};
use crate::line::Line;
use crate::memory::guest::{self, BDOS, Service};
use crate::runtime::Runtime;
use crate::sys::signal;

/// How many instructions run between two looks for a signal.
const TURN: u32 = 1 << 16;
/// Code that runs on through zeros ends up here.
const END_OF_PROGRAMS: u16 = BDOS & 0xFF00;
const END_OF_RESTARTS: u16 = 0x40;

/// Guest memory, on a machine with no devices and no interrupts.
struct Bus<'memory>(&'memory mut [u8; GUEST_SIZE]);

impl Z80Bus for Bus<'_> {
    fn read_internal(&mut self, address: u16) -> u8 {
        self.0[usize::from(address)]
    }

    fn write_internal(&mut self, address: u16, byte: u8) {
        self.0[usize::from(address)] = byte;
    }

    fn read_io(&mut self, _port: u16) -> u8 {
        0xFF
    }

    fn read_interrupt(&mut self) -> u8 {
        0xFF
    }

    fn int_active(&self) -> bool {
        false
    }

    fn nmi_active(&self) -> bool {
        false
    }

    fn write_io(&mut self, _port: u16, _byte: u8) {}
    fn wait_mreq(&mut self, _address: u16, _clocks: usize) {}
    fn wait_no_mreq(&mut self, _address: u16, _clocks: usize) {}
    fn wait_internal(&mut self, _clocks: usize) {}
    fn reti(&mut self) {}
    fn halt(&mut self, _is_halted: bool) {}
    fn pc_callback(&mut self, _address: u16) {}
}

/// Calls the routine at `address`, with the registers and the stack as they are.
pub fn run(runtime: &mut Runtime, address: u16) -> Result {
    let processor = &mut runtime.machine.processor;
    push(processor, Service::Return.address());
    processor.regs.set_pc(address);
    let result = run_until_return(runtime);
    result.and(cpm::finish_output(runtime))
}

fn run_until_return(runtime: &mut Runtime) -> Result {
    loop {
        let processor = &mut runtime.machine.processor;
        let address = processor.regs.get_pc();
        match Service::at(address) {
            _ if signal::pending().is_some() => return Err(Stop::Interrupted),
            Some(Service::Return) => return Ok(()),
            Some(Service::Bdos) => cpm::bdos(runtime)?,
            Some(Service::Bios(number)) => cpm::bios(runtime, number)?,
            Some(Service::ForceInteger) => accumulator::force_integer(runtime)?,
            Some(Service::MakeInteger) => accumulator::make_integer(runtime),
            None if let Some((library, routine)) = runtime.machine.ncrgraf.zip(ncrgraf::Routine::at(address))
                && guest::address(address).load(1) == 0 =>
            {
                let arguments = [processor.regs.get_hl(), processor.regs.get_de(), processor.regs.get_bc()];
                library(runtime, routine, arguments)?;
            }
            None if processor.is_halted() => return Err(runtime.errors.fatal(&[&reason_for_halt(address)])),
            None if address == END_OF_PROGRAMS && guest::address(address).load(1) == 0 => {
                return Err(runtime.errors.fatal(&[b"Machine code ran into empty memory"]));
            }
            None if address < END_OF_RESTARTS && guest::address(address).load(4) == 0 => {
                return Err(runtime.errors.fatal(&[b"No machine code at the restart address ", &hexadecimal(address)]));
            }
            None => {
                guest::with_memory(|memory| take_turn(processor, &mut Bus(memory)));
                continue;
            }
        }
        guest::with_memory(|memory| runtime.machine.processor.pop_pc_from_stack(&mut Bus(memory)));
    }
}

/// Executes at least one instruction, and stops at once at either end of memory, where CP/M is, and at a
/// jump to where NCRGRAF would be.
#[inline(never)]
fn take_turn(processor: &mut Z80, bus: &mut Bus) {
    for _ in 0..TURN {
        let from = processor.regs.get_pc();
        processor.emulate(bus);
        let to = processor.regs.get_pc();
        if !(END_OF_RESTARTS..END_OF_PROGRAMS).contains(&to) || ncrgraf::ADDRESSES.contains(&to) && to - 1 != from {
            return;
        }
    }
}

pub fn push(processor: &mut Z80, word: u16) {
    let top = processor.regs.set_sp(processor.regs.get_sp().wrapping_sub(2));
    guest::address(top).store(2, word.into());
}

fn reason_for_halt(address: u16) -> Line {
    let following = (address..=u16::MAX).skip(1).map(|place| guest::address(place).load(1) as u8);
    let text: Line = following.take(u8::MAX.into()).take_while(|&byte| byte != 0).collect();
    if text.starts_with(UNDEFINED_MESSAGE) { text } else { Line::joined(&[b"HALT at ", &hexadecimal(address)]) }
}

fn hexadecimal(address: u16) -> Line {
    Line::joined(&[&Line::digits(0x1_0000 | u64::from(address), 16)[1..], b"H"])
}
