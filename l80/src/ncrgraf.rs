//! NCRGRAF.REL, which the linker carries. The module only names the addresses at which the runtime stands in.

use abi::ncrgraf::{LIBRARY, ROUTINES, Routine, STATUS};
use rel::{Address, Item, Name, Writer};

use crate::Input;
use crate::i8080::Memory;

pub fn is_named(name: &str) -> bool {
    name.eq_ignore_ascii_case(LIBRARY)
}

pub fn library() -> Input {
    let symbols = ROUTINES.map(|(routine, name)| (name, routine.address())).into_iter().chain([STATUS]);
    let mut writer = Writer::default();
    writer.item(Item::ModuleName(Name::new(LIBRARY)));
    writer.extend(symbols.clone().map(|(name, _)| Item::Entry(Name::new(name))));
    writer.extend(symbols.map(|(name, address)| Item::Define(Name::new(name), Address::absolute(address))));
    writer.item(Item::End(Address::NULL));
    Input { path: format!("{LIBRARY}.REL").into(), bytes: writer.finish() }
}

pub fn is_loaded(memory: &Memory) -> bool {
    memory.value(Name::new(ROUTINES[Routine::Init as usize].1)) == Some(Routine::Init.address())
}
