//! The core on the fake platform. Each test makes the calls that generated code would.

mod chain;
mod console;
mod costs;
mod ending;
mod files;
mod memory;

use abi::Dialect;
use abi::routines::ABSENT;
use brun_core::errors::Result;
use brun_core::run::Run;
use brun_core::statements::{files as file_statements, output};
use brun_core::testing::Linked;
use platform::fake::world;

fn start(dialect: Dialect) -> Run {
    Linked::new(dialect).start()
}

fn open(run: &mut Run, mode: &str, number: i64, name: &str) -> Result {
    file_statements::open(run.parts(), mode.as_bytes(), number, name.as_bytes(), ABSENT)
}

fn print_line(run: &mut Run, text: &str) -> Result {
    output::print_text(run.parts(), text.as_bytes())?;
    output::end_line(run.parts())
}

fn print_line_to(run: &mut Run, file: i64, text: &str) -> Result {
    output::select_file(run.parts(), file)?;
    print_line(run, text)
}

fn shown(run: &mut Run) -> String {
    run.devices.console.close().unwrap();
    String::from_utf8(world(|world| std::mem::take(&mut world.output))).unwrap()
}

fn file(name: &str) -> Option<Vec<u8>> {
    world(|world| world.file(name.as_bytes()))
}

fn set_file(name: &str, bytes: &[u8]) {
    world(|world| world.set_file(name.as_bytes(), bytes));
}

fn error_of<T>(outcome: Result<T>) -> Option<u8> {
    outcome.err()?.on(abi::dialect::Machine::Cpm).number()
}
