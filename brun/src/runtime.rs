//! All the state of the process.

use alloc::boxed::Box;
use core::any::Any;

use abi::Entry;
use brun_core::chain::Chain;
use brun_core::errors::Halt;
use brun_core::prompt::Prompt;
use brun_core::run::{Exit, Parts, Run};

pub struct Runtime {
    pub run: Run,
    chain: Chain,
    supervisor: Option<Box<dyn Supervisor>>,
}

/// What may take the place of the end of the run. It is behind a pointer, so that only the modules of the `Ok` prompt
/// carry the code for that.
trait Supervisor: Any {
    fn take_over(&mut self, run: &mut Run, halt: Halt) -> Result<Entry, Halt>;
}

impl Supervisor for Prompt {
    fn take_over(&mut self, run: &mut Run, halt: Halt) -> Result<Entry, Halt> {
        self.pause(run, halt)
    }
}

impl Runtime {
    pub fn new(run: Run) -> Runtime {
        Runtime { run, chain: Chain::default(), supervisor: None }
    }

    /// Where the process goes on once the program has halted, or else how it ends.
    pub fn after(&mut self, halt: Halt) -> Result<Entry, Exit> {
        let next = match &mut self.supervisor {
            Some(supervisor) => supervisor.take_over(&mut self.run, halt),
            None => Err(halt),
        };
        next.map_err(|halt| self.run.finish(halt))
    }
}

/// The first parameter of a routine. The types that stand for `Owner` only keep the two kinds of implementation apart.
pub trait Needs<'a, Owner> {
    fn of(runtime: &'a mut Runtime) -> Self;
}

impl<'a, P: Parts<'a>> Needs<'a, Run> for P {
    #[inline(always)]
    fn of(runtime: &'a mut Runtime) -> P {
        P::of(&mut runtime.run)
    }
}

impl<'a> Needs<'a, Runtime> for (&'a mut Chain, &'a mut Run) {
    fn of(runtime: &'a mut Runtime) -> Self {
        (&mut runtime.chain, &mut runtime.run)
    }
}

impl<'a> Needs<'a, Runtime> for (&'a mut Prompt, &'a mut Run) {
    fn of(Runtime { run, supervisor, .. }: &'a mut Runtime) -> Self {
        let supervisor = supervisor.get_or_insert_with(|| Box::new(Prompt::default()));
        (<dyn Any>::downcast_mut(&mut **supervisor).expect("the prompt is the only supervisor"), run)
    }
}

impl<'a> Needs<'a, Runtime> for &'a mut Prompt {
    fn of(runtime: &'a mut Runtime) -> Self {
        <(&mut Prompt, &mut Run)>::of(runtime).0
    }
}
