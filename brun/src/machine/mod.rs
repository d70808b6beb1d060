//! CALL and USR. A native routine is simply called; 8080 code runs on a Z80 core, under as much of CP/M as a
//! subroutine needs.

mod accumulator;
mod cpm;
mod native;
mod z80;

use abi::image::UNDEFINED_MESSAGE;
use abi::program::Type;
use rustzx_z80::Z80;

use crate::errors::{Result, code, fail};
use crate::memory::guest;
use crate::runtime::Runtime;
use crate::sys::List;

/// Stands in for a routine of NCRGRAF, given HL, DE and BC.
type Library = fn(&mut Runtime, abi::ncrgraf::Routine, [u16; 3]) -> Result;

#[derive(Default)]
pub struct Machine {
    /// The host addresses of the arguments of the CALL in progress.
    arguments: List<usize>,
    usr_addresses: [Option<u16>; 10],
    processor: Z80,
    /// What the accumulator holds, during an interpreter's USR.
    accumulator: Option<Type>,
    console: cpm::Teletype,
    printer: cpm::Teletype,
    /// Set only in a program with 8080 modules, so that a CALL of native routines does not bring the Z80 along.
    run_module: Option<fn(&mut Runtime, u16) -> Result>,
    pub ncrgraf: Option<Library>,
}

/// Puts the arguments' addresses in HL, DE and BC. With more than three, BC points to a table of all but two.
fn pass_arguments(runtime: &mut Runtime) {
    let Machine { arguments, processor, .. } = &mut runtime.machine;
    let argument = |index: usize| arguments.get(index).map_or(0, |&address| address as u16);
    processor.regs.set_sp(guest::STACK);
    processor.regs.set_hl(argument(0));
    processor.regs.set_de(argument(1));
    processor.regs.set_bc(argument(2));
    if arguments.len() > 3 {
        (2..arguments.len()).rev().for_each(|index| z80::push(processor, argument(index)));
        processor.regs.set_bc(processor.regs.get_sp());
    }
    arguments.clear();
}

fn usr_address(runtime: &Runtime, digit: i64) -> Result<u16> {
    runtime.machine.usr_addresses.get(digit as usize).copied().flatten().map_or(fail(code::ILLEGAL_FUNCTION_CALL), Ok)
}

pub mod routines {
    use super::*;
    use crate::line::Line;
    use crate::output::routines::{print_integer, print_text};

    pub fn use_z80(runtime: &mut Runtime) -> Result {
        runtime.machine.run_module = Some(z80::run);
        Ok(())
    }

    pub fn call_argument(runtime: &mut Runtime, address: i64) -> Result {
        runtime.machine.arguments.push(address as usize)
    }

    pub fn call_global(runtime: &mut Runtime, target: i64, name: &[u8]) -> Result {
        match target as usize {
            0 => Err(runtime.errors.fatal(&[UNDEFINED_MESSAGE, name])),
            target if guest::contains(target) => {
                pass_arguments(runtime);
                runtime.machine.run_module.map_or(fail(code::INTERNAL), |run| run(runtime, target as u16))
            }
            target => native::call(runtime, target),
        }
    }

    pub fn call_address(runtime: &mut Runtime, address: i64) -> Result {
        pass_arguments(runtime);
        z80::run(runtime, address as u16)
    }

    pub fn define_usr(runtime: &mut Runtime, digit: i64, address: i64) -> Result {
        let Some(slot) = runtime.machine.usr_addresses.get_mut(digit as usize) else { return fail(code::SYNTAX) };
        *slot = Some(address as u16);
        Ok(())
    }

    pub fn usr(runtime: &mut Runtime, digit: i64) -> Result<i64> {
        call_address(runtime, usr_address(runtime, digit)?.into())?;
        Ok((runtime.machine.processor.regs.get_hl() as i16).into())
    }

    pub fn usr_integer(runtime: &mut Runtime, digit: i64, value: i64) -> Result<i64> {
        let bits = accumulator::usr_of_number(runtime, usr_address(runtime, digit)?, Type::Integer, value as u64)?;
        Ok((bits as i16).into())
    }

    pub fn usr_single(runtime: &mut Runtime, digit: i64, value: f64) -> Result<f64> {
        accumulator::usr_of_number(runtime, usr_address(runtime, digit)?, Type::Single, value.to_bits())
            .map(f64::from_bits)
    }

    pub fn usr_double(runtime: &mut Runtime, digit: i64, value: u64) -> Result<u64> {
        accumulator::usr_of_number(runtime, usr_address(runtime, digit)?, Type::Double, value)
    }

    pub fn usr_text(runtime: &mut Runtime, digit: i64, variable: i64, text: Line) -> Result<Line> {
        let kind = accumulator::usr_of_text(runtime, usr_address(runtime, digit)?, variable, &text)?;
        accumulator::text(kind)
    }

    pub fn usr_text_to_integer(runtime: &mut Runtime, digit: i64, variable: i64, text: Line) -> Result<i64> {
        let kind = accumulator::usr_of_text(runtime, usr_address(runtime, digit)?, variable, &text)?;
        accumulator::integer(runtime, kind).map(i64::from)
    }

    pub fn print_usr_text(runtime: &mut Runtime, digit: i64, variable: i64, text: Line) -> Result {
        match accumulator::usr_of_text(runtime, usr_address(runtime, digit)?, variable, &text)? {
            Type::Text => print_text(runtime, &accumulator::text(Type::Text)?),
            kind => print_integer(runtime, accumulator::integer(runtime, kind)?.into()),
        }
    }
}
