use abi::{Dialect, error};
use brun_core::statements::variables::{create_array, erase_array};

use crate::{error_of, start};

#[test]
fn guest_memory_runs_out_and_is_given_back() {
    let run = &mut start(Dialect::Mbasic);
    let first = create_array(run.parts(), 10_000, 4, 1).unwrap();
    run.program.memory.write(first, b"OLD");
    assert_eq!(error_of(create_array(run.parts(), 10_000, 4, 1)), Some(error::OUT_OF_MEMORY));
    erase_array(run.parts(), first).unwrap();
    let second = create_array(run.parts(), 10_000, 4, 1).unwrap();
    assert_eq!((second, run.program.memory.bytes(second, 3)), (first, &[0; 3][..]));
}

#[test]
fn an_array_on_the_host_may_be_larger_than_guest_memory() {
    let elements = create_array(start(Dialect::Mbasic).parts(), 100_000, 8, 0).unwrap();
    assert_eq!(elements.guest(), None);
}
