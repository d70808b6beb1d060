use abi::{Dialect, error};
use brun_core::errors::{Halt, Stop};
use brun_core::run::{Exit, Run};
use platform::fake::world;
use platform::signals::Signal;

use crate::{file, open, print_line_to, start};

fn with_unsaved_line() -> Run {
    let mut run = start(Dialect::Mbasic);
    open(&mut run, "O", 1, "LOG").unwrap();
    print_line_to(&mut run, 1, "KEPT").unwrap();
    run
}

fn errors() -> String {
    String::from_utf8(world(|world| world.errors.clone())).unwrap()
}

#[test]
fn an_error_saves_the_files_and_is_announced() {
    let exit = with_unsaved_line().finish(Halt { stop: Stop::error(error::OUT_OF_DATA), site: None });
    assert_eq!((exit, errors().as_str()), (Exit::Status(1), "Out of DATA\n"));
    assert!(file("LOG").unwrap().starts_with(b"KEPT\r\n"));
}

#[test]
fn a_signal_saves_the_files_and_is_passed_on() {
    let mut run = with_unsaved_line();
    world(|world| world.pending = Some(Signal::Other(15)));
    assert_eq!(run.finish(Halt { stop: Stop::Interrupted, site: None }), Exit::Signal(Signal::Other(15)));
    assert!(file("LOG").unwrap().starts_with(b"KEPT\r\n"));
}

#[test]
fn an_end_that_loses_data_is_no_success() {
    let mut run = with_unsaved_line();
    world(|world| world.free_bytes = Some(0));
    assert_eq!(run.finish(Halt { stop: Stop::End, site: None }), Exit::Status(1));
    assert!(errors().contains("Disk full"));
}
