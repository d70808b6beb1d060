use abi::{Dialect, Entry, error};
use brun_core::chain::{Chain, chain};
use brun_core::errors::Stop;
use brun_core::testing::Linked;

use crate::{set_file, start};

fn chain_to_next() -> Stop {
    chain((&mut Chain::default(), &mut start(Dialect::Bascom)), b"NEXT")
}

#[test]
fn the_callee_is_entered_at_its_start() {
    let mut callee = Linked::new(Dialect::Bascom);
    callee.description.start = Entry(5);
    set_file("NEXT.COM", &callee.into_bytes());
    assert_eq!(chain_to_next(), Stop::Enter(Entry(5)));
}

#[test]
fn a_missing_callee_is_an_error_of_the_caller() {
    assert_eq!(chain_to_next().on(abi::dialect::Machine::Cpm).number(), Some(error::FILE_NOT_FOUND));
}

#[test]
fn a_callee_of_another_version_is_refused() {
    let mut callee = Linked::new(Dialect::Bascom);
    callee.header.abi_hash = (!abi::HASH).into();
    set_file("NEXT.COM", &callee.into_bytes());
    let refusal = Stop::fatal(&[b"The next program is from another version of bascom: rebuild it"]);
    assert_eq!(chain_to_next(), refusal.halt_at(None));
}
