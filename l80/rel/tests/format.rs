//! Object files are written as MACRO-80 wrote them, and read back whole or not at all.

use rel::{Address, Error, Item, Name, Operator, Segment, Term, Writer};

/// What MACRO-80 3.44 makes of a file `T.MAC` that holds one `RET`.
const RECORDED: [u8; 14] = [0x84, 0x55, 0x25, 0x00, 0x00, 0x13, 0x50, 0x10, 0x06, 0x4C, 0xE0, 0x00, 0x00, 0x9E];

fn written(items: &[Item]) -> Vec<u8> {
    let mut writer = Writer::default();
    writer.extend(items.iter().copied());
    writer.finish()
}

fn one_of_each() -> Vec<Item> {
    let name = Name::new("SYMBOLIC");
    let address = Address { segment: Segment::Common, offset: 0x1234 };
    let terms = [Term::External(name), Term::Value(address), Term::Operator(Operator::Modulo), Term::StoreWord];
    let mut items = vec![Item::Byte(0xFF), Item::DataSize(1), Item::CodeSize(2), Item::CommonSize(name, 3)];
    items.extend(
        [Item::ModuleName, Item::Entry, Item::SelectCommon, Item::Request, Item::Extension].map(|item| item(name)),
    );
    items.extend([Item::ChainExternal, Item::Define].map(|item| item(name, address)));
    items.extend(terms.map(Item::Term));
    items.extend(
        [Item::Word, Item::MinusOffset, Item::PlusOffset, Item::SetLocation, Item::ChainAddress, Item::End]
            .map(|item| item(address)),
    );
    items
}

#[test]
fn a_recorded_file_is_read_and_written() {
    let items = [
        Item::ModuleName(Name::new("T")),
        Item::DataSize(0),
        Item::CodeSize(1),
        Item::Byte(0xC9),
        Item::End(Address::NULL),
    ];
    assert_eq!(written(&items), RECORDED);
    assert_eq!(rel::read(&RECORDED).unwrap()[0].items, items);
}

#[test]
fn a_library_yields_each_module_with_its_bytes() {
    let first = written(&one_of_each());
    let first = &first[..first.len() - 1];
    let library = [first, &RECORDED, b"rubbish"].concat();
    let modules = rel::read(&library).unwrap();
    assert_eq!(modules[0].items, one_of_each());
    assert_eq!(modules[0].name().unwrap().to_string(), "SYMBOL");
    assert_eq!(modules.iter().map(|module| module.bytes).collect::<Vec<_>>(), [first, &RECORDED[..13]]);
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let file = written(&one_of_each());
    for length in 0..file.len() {
        assert_eq!(rel::read(&file[..length]).unwrap_err(), Error::CutShort);
    }
}

#[test]
fn the_end_of_the_file_inside_a_module_is_refused() {
    assert_eq!(rel::read(&written(&[Item::Byte(0); 8])).unwrap_err(), Error::UnfinishedModule);
}
