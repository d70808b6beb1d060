//! From items to bytes.

use crate::END_OF_FILE;
use crate::item::{Address, Item, Name, Segment, control};

/// Builds an object file, item by item.
#[derive(Default)]
pub struct Writer {
    bytes: Vec<u8>,
    /// How many low bits of the last byte are still unused.
    free: u32,
}

impl Writer {
    pub fn item(&mut self, item: Item) {
        match item {
            Item::Byte(byte) => self.bits(9, byte.into()),
            Item::Word(Address { segment: Segment::Absolute, offset }) => {
                self.extend(offset.to_le_bytes().map(Item::Byte));
            }
            Item::Word(address) => {
                self.bits(1, 1);
                self.address(address);
            }
            Item::Entry(name) => self.special(control::ENTRY).name(name),
            Item::SelectCommon(name) => self.special(control::SELECT_COMMON).name(name),
            Item::ModuleName(name) => self.special(control::MODULE_NAME).name(name),
            Item::Request(name) => self.special(control::REQUEST).name(name),
            Item::Term(term) => self.special(control::EXTENSION).name(term.encode()),
            Item::Extension(field) => self.special(control::EXTENSION).name(field),
            Item::CommonSize(name, size) => self.special(control::COMMON_SIZE).named(name, Address::absolute(size)),
            Item::ChainExternal(name, head) => self.special(control::CHAIN_EXTERNAL).named(name, head),
            Item::Define(name, value) => self.special(control::DEFINE).named(name, value),
            Item::MinusOffset(offset) => self.special(control::MINUS_OFFSET).address(offset),
            Item::PlusOffset(offset) => self.special(control::PLUS_OFFSET).address(offset),
            Item::DataSize(size) => self.special(control::DATA_SIZE).address(Address::absolute(size)),
            Item::SetLocation(location) => self.special(control::SET_LOCATION).address(location),
            Item::ChainAddress(head) => self.special(control::CHAIN_ADDRESS).address(head),
            Item::CodeSize(offset) => {
                self.special(control::CODE_SIZE).address(Address { segment: Segment::Code, offset });
            }
            Item::End(start) => {
                self.special(control::END).address(start);
                self.free = 0;
            }
        }
    }

    /// The file, closed. The last item must have been an [`Item::End`].
    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.push(END_OF_FILE);
        self.bytes
    }

    fn special(&mut self, control: u8) -> &mut Self {
        self.bits(3, 0b100);
        self.bits(4, control.into());
        self
    }

    fn named(&mut self, name: Name, address: Address) {
        self.address(address);
        self.name(name);
    }

    fn address(&mut self, address: Address) {
        self.bits(2, address.segment as u16);
        self.bits(16, address.offset.swap_bytes());
    }

    fn name(&mut self, name: Name) {
        // A length of 0 stands for 8, so no name can be empty.
        let bytes = if name.as_bytes().is_empty() { b" " } else { name.as_bytes() };
        self.bits(3, (bytes.len() % Name::CAPACITY) as u16);
        for &byte in bytes {
            self.bits(8, byte.into());
        }
    }

    fn bits(&mut self, count: u32, value: u16) {
        let mut pending = u32::from(value);
        let mut length = count;
        if self.free > 0 {
            pending |= u32::from(self.bytes.pop().unwrap_or(0)) >> self.free << count;
            length += 8 - self.free;
        }
        let whole_bytes = length.div_ceil(8);
        self.bytes.extend_from_slice(&(pending << (32 - length)).to_be_bytes()[..whole_bytes as usize]);
        self.free = whole_bytes * 8 - length;
    }
}

impl Extend<Item> for Writer {
    fn extend<Items: IntoIterator<Item = Item>>(&mut self, items: Items) {
        items.into_iter().for_each(|item| self.item(item));
    }
}
