//! The short ways to records and names, and that they see what others do.

use abi::Dialect;
use brun_core::run::Run;
use brun_core::statements::{directory, file_input, files, random_files};
use platform::fake::world;

use crate::{file, open, print_line_to, set_file, start};

const RECORD: usize = 128;

/// It has read its file so often that it no longer asks the system.
fn with_records(dialect: Dialect, count: usize) -> Run {
    set_file("STOCK", &vec![b'X'; count * RECORD]);
    let mut run = start(dialect);
    open(&mut run, "R", 1, "STOCK").unwrap();
    (0..50).for_each(|_| random_files::get(run.parts(), 1, 1).unwrap());
    run
}

fn put(run: &mut Run, record: i64, text: &str) {
    random_files::get(run.parts(), 1, record).unwrap();
    print_line_to(run, 1, text).unwrap();
    random_files::put(run.parts(), 1, record).unwrap();
}

fn first_byte_of(run: &mut Run, record: i64) -> u8 {
    random_files::get(run.parts(), 1, record).unwrap();
    file_input::read_bytes(run.parts(), 1, 1).unwrap()[0]
}

#[test]
fn a_record_within_the_file_takes_no_call_and_is_there_at_once() {
    let run = &mut with_records(Dialect::Mbasic, 100);
    world(|world| world.transfers = 0);
    for record in 1..=100 {
        put(run, record, "NEW");
        assert!(file("STOCK").unwrap()[(record as usize - 1) * RECORD..].starts_with(b"NEW\r\nX"));
    }
    assert_eq!(world(|world| world.transfers), 0);
}

#[test]
fn a_file_that_grows_is_followed() {
    let run = &mut with_records(Dialect::Mbasic, 1);
    let other = &mut start(Dialect::Mbasic);
    open(other, "R", 1, "STOCK").unwrap();
    for record in 2..=2000 {
        assert_eq!(first_byte_of(run, record), 0);
        put(other, record, "A");
        assert_eq!(first_byte_of(run, record), b'A');
        assert_eq!(file("STOCK").unwrap().len(), record as usize * RECORD);
    }
}

#[test]
fn a_record_that_is_put_after_the_file_was_emptied_is_kept() {
    for is_by_same_run in [false, true] {
        let (run, other) = (&mut with_records(Dialect::Mbasic, 4), &mut start(Dialect::Mbasic));
        open(if is_by_same_run { &mut *run } else { other }, "O", 2, "STOCK").unwrap();
        assert_eq!((first_byte_of(run, 3), files::end_of_file(run.parts(), 1)), (0, Ok(-1)));
        put(run, 2, "KEPT");
        assert_eq!(&file("STOCK").unwrap()[RECORD..][..4], b"KEPT");
    }
}

#[test]
fn the_end_of_a_random_file_is_where_it_is_now() {
    let run = &mut with_records(Dialect::Gw, 2);
    let is_at_end_after = |run: &mut Run, record| {
        random_files::get(run.parts(), 1, record).and_then(|()| files::end_of_file(run.parts(), 1)).unwrap()
    };
    assert_eq!([is_at_end_after(run, 3), is_at_end_after(run, 2)], [-1, 0]);
    open(&mut start(Dialect::Gw), "O", 1, "STOCK").unwrap();
    assert_eq!(files::end_of_file(run.parts(), 1), Ok(-1));
}

#[test]
fn new_files_do_not_each_read_the_folder_and_every_spelling_is_still_found() {
    let run = &mut start(Dialect::Mbasic);
    let make = |run: &mut Run, numbers: std::ops::Range<u32>| {
        for number in numbers {
            open(run, "O", 1, &format!("F{number}")).and_then(|()| files::close_all(run.parts())).unwrap();
        }
        world(|world| world.listings)
    };
    assert_eq!(make(run, 0..250), make(run, 250..300));

    let first_line = |run: &mut Run, name| {
        let line =
            open(run, "I", 1, name).and_then(|()| file_input::line_input_from_file(run.parts(), 1).map(Vec::from));
        files::close_all(run.parts()).and(line).ok()
    };
    assert_eq!(first_line(run, "NOTES"), None);
    set_file("notes", b"lower");
    set_file("Notes", b"mixed");
    set_file("notes2", b"other");
    for expected in [b"mixed", b"lower"] {
        assert_eq!(first_line(run, "NOTES").unwrap(), expected);
        directory::kill(run.parts(), b"NOTES").unwrap();
    }
    assert_eq!(first_line(run, "NOTES"), None);
    assert_eq!(directory::kill(run.parts(), b"f7").map(|()| file("F7")), Ok(None));
}
