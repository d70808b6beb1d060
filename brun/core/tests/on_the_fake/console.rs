use abi::Dialect;
use brun_core::errors::Stop;
use brun_core::statements::{input, output};
use platform::fake::world;

use crate::{print_line, shown, start};

#[test]
fn numbers_and_zones_are_laid_out() {
    let run = &mut start(Dialect::Mbasic);
    output::print_integer(run.parts(), -12).unwrap();
    output::print_zone(run.parts()).unwrap();
    output::print_single(run.parts(), 0.5).unwrap();
    output::print_tab(run.parts(), 21).unwrap();
    print_line(run, "END").unwrap();
    assert_eq!(shown(run), "-12            .5   END\n");
}

#[test]
fn a_reply_that_does_not_fit_is_asked_for_again() {
    world(|world| world.input.extend(b"X\n7, \"A,B\"\n"));
    let run = &mut start(Dialect::Mbasic);
    input::input(run.parts(), b"", b"%$", 0).unwrap();
    assert_eq!(input::take_integer(run.parts()), Ok(7));
    assert_eq!(*input::take_text(run.parts()).unwrap(), *b"A,B");
    assert!(shown(run).contains("?Redo from start\n"));
}

#[test]
fn a_line_is_edited_on_a_terminal() {
    world(|world| {
        world.is_terminal = true;
        world.input.extend(b"NO\x15YEX\x7FS\r");
    });
    let run = &mut start(Dialect::Mbasic);
    assert_eq!(*input::line_input(run.parts(), b"", 0).unwrap(), *b"YES");
}

#[test]
fn the_end_of_input_stops_the_run() {
    assert_eq!(input::line_input(start(Dialect::Bascom).parts(), b"", 0), Err(Stop::EndOfInput));
}
