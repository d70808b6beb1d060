//! CALL and DEF USR, whatever the processor. A routine in C or Rust is called by the crate `brun`.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use abi::image::UNDEFINED_MESSAGE;

use crate::devices::Devices;
use crate::errors::{Grow, Result, Stop, code, fail};
use crate::program::{Address, Memory};

/// A native routine gets this many arguments, of which it looks at those that it declares.
pub const NATIVE_ARGUMENTS: usize = 32;

/// Runs an old machine's code in guest memory. The core holds one behind a pointer, so that a program which calls no
/// such code carries no processor.
pub trait Processor: Any {
    /// The arguments are the addresses of variables.
    fn call(&mut self, address: u16, arguments: &[u16], memory: &mut Memory, devices: &mut Devices) -> Result;
}

#[derive(Default)]
pub struct Calls {
    /// Of the CALL in progress.
    arguments: Vec<Address>,
    usr_addresses: [Option<u16>; 10],
    processor: Option<Box<dyn Processor>>,
}

impl Calls {
    /// The processor as its own routines know it. It is made if there is none.
    pub fn processor<P: Processor + Default>(&mut self) -> &mut P {
        self.processor.take_if(|processor| !<dyn Any>::is::<P>(&**processor));
        let processor = self.processor.get_or_insert_with(|| Box::new(P::default()));
        <dyn Any>::downcast_mut(&mut **processor).expect("any other has just been taken out")
    }

    pub fn usr_address(&self, digit: i64) -> Result<u16> {
        self.usr_addresses.get(digit as usize).copied().flatten().ok_or(Stop::error(code::ILLEGAL_FUNCTION_CALL))
    }
}

/// What calling machine code needs.
pub struct Calling<'a> {
    pub calls: &'a mut Calls,
    pub memory: &'a mut Memory,
    pub devices: &'a mut Devices,
}

impl Calling<'_> {
    /// Calls the routine at a guest address, with the arguments that have been given.
    pub fn call_guest(&mut self, address: u16) -> Result {
        let arguments: Vec<u16> = self.calls.arguments.drain(..).map(|argument| argument.0 as u16).collect();
        let Some(processor) = &mut self.calls.processor else { return fail(code::INTERNAL) };
        processor.call(address, &arguments, self.memory, self.devices)
    }
}

/// A call that can only be made once the runtime's state is out of use, since a signal must be able to end it.
pub struct NativeCall {
    pub target: usize,
    pub arguments: [usize; NATIVE_ARGUMENTS],
}

pub fn call_argument(calls: &mut Calls, address: Address) -> Result {
    calls.arguments.try_push(address)
}

pub fn call_global(mut calling: Calling, target: Address, name: &[u8]) -> Result<Option<NativeCall>> {
    if target.0 == 0 {
        return Err(Stop::fatal(&[UNDEFINED_MESSAGE, name]));
    } else if let Some(address) = target.guest() {
        return calling.call_guest(address).and(Ok(None));
    }
    let given = calling.calls.arguments.drain(..);
    if given.len() > NATIVE_ARGUMENTS {
        return fail(code::ILLEGAL_FUNCTION_CALL);
    }
    let mut arguments = [0; NATIVE_ARGUMENTS];
    arguments.iter_mut().zip(given).for_each(|(slot, address)| *slot = address.0);
    // The routine may write to standard output itself.
    calling.devices.console.display.flush()?;
    Ok(Some(NativeCall { target: target.0, arguments }))
}

pub fn define_usr(calls: &mut Calls, digit: i64, address: i64) -> Result {
    let Some(slot) = calls.usr_addresses.get_mut(digit as usize) else { return fail(code::SYNTAX) };
    *slot = Some(address as u16);
    Ok(())
}
