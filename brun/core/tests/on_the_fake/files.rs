use abi::{Dialect, error};
use brun_core::errors::Stop;
use brun_core::statements::{directory, file_input, files, random_files};
use brun_core::testing::Linked;
use platform::fake::world;

use crate::{error_of, file, open, print_line_to, set_file, start};

#[test]
fn what_is_printed_to_a_file_is_read_back() {
    let run = &mut start(Dialect::Mbasic);
    open(run, "O", 1, "NOTES.TXT").unwrap();
    print_line_to(run, 1, "ONE").unwrap();
    files::close(run.parts(), 1).unwrap();
    assert!(file("NOTES.TXT").unwrap().starts_with(b"ONE\r\n"));

    open(run, "I", 1, "notes.txt").unwrap();
    assert_eq!(files::end_of_file(run.parts(), 1), Ok(0));
    assert_eq!(*file_input::line_input_from_file(run.parts(), 1).unwrap(), *b"ONE");
    assert_eq!(files::end_of_file(run.parts(), 1), Ok(-1));
    assert_eq!(error_of(file_input::line_input_from_file(run.parts(), 1)), Some(error::INPUT_PAST_END));
}

#[test]
fn a_record_lies_at_its_place() {
    let run = &mut start(Dialect::Mbasic);
    open(run, "R", 1, "STOCK").unwrap();
    print_line_to(run, 1, "THIRD").unwrap();
    random_files::put(run.parts(), 1, 3).unwrap();
    files::close_all(run.parts()).unwrap();
    let bytes = file("STOCK").unwrap();
    assert_eq!((bytes.len(), &bytes[256..261]), (384, &b"THIRD"[..]));
}

#[test]
fn a_full_disk_is_an_error_that_can_be_trapped() {
    world(|world| world.free_bytes = Some(2));
    let run = &mut start(Dialect::Mbasic);
    open(run, "O", 1, "BIG").unwrap();
    print_line_to(run, 1, "TOO MUCH").unwrap();
    assert_eq!(error_of(files::close(run.parts(), 1)), Some(error::DISK_FULL));
}

#[test]
fn a_locked_record_is_kept_from_another_program() {
    set_file("STOCK", &[b'X'; 256]);
    let [first, second] = &mut [(); 2].map(|()| start(Dialect::Gw));
    for run in [&mut *first, second] {
        files::open_as(run.parts(), i64::from(b'R'), 1, b"STOCK", 128).unwrap();
    }
    random_files::lock_records(first.parts(), 1, 1.0, 1.0, 3, 1).unwrap();
    assert!(random_files::dos_get(second.parts(), 1, 1.0, 1).is_err());
    assert_eq!(random_files::dos_get(second.parts(), 1, 2.0, 1), Ok(()));
    files::close(first.parts(), 1).unwrap();
    assert_eq!(random_files::dos_get(second.parts(), 1, 1.0, 1), Ok(()));
}

#[test]
fn a_copy_to_a_drive_without_a_folder_does_not_destroy_its_source() {
    set_file("DATA", b"ONLY COPY\r\n");
    let run = &mut start(Dialect::Mbasic);
    open(run, "I", 1, "A:DATA").unwrap();
    assert!(matches!(open(run, "O", 2, "B:DATA"), Err(Stop::Fatal(_))));
    assert_eq!(file("DATA").unwrap(), b"ONLY COPY\r\n");
}

#[test]
fn a_sandboxed_program_cannot_leave_its_folder() {
    set_file("/SECRET", b"MINE");
    let mut linked = Linked::new(Dialect::Gw);
    linked.header.is_sandboxed = 1;
    assert!(directory::kill(linked.start().parts(), b"..\\SECRET").is_err());
    assert!(file("/SECRET").is_some());
    assert_eq!(directory::kill(start(Dialect::Gw).parts(), b"..\\SECRET"), Ok(()));
    assert_eq!(file("/SECRET"), None);
}
