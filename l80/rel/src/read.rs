//! From bytes to modules.

use std::fmt;

use crate::END_OF_FILE;
use crate::item::{Address, Item, Name, Segment, Term, control};

#[derive(Clone, Debug)]
pub struct Module<'file> {
    /// The last is the only [`Item::End`].
    pub items: Vec<Item>,
    /// The module as it stands in the file.
    pub bytes: &'file [u8],
}

impl Module<'_> {
    pub fn name(&self) -> Option<Name> {
        self.items.iter().find_map(|item| if let Item::ModuleName(name) = item { Some(*name) } else { None })
    }

    /// The symbols for which a library search loads this module.
    pub fn entries(&self) -> impl Iterator<Item = Name> {
        self.items.iter().filter_map(|item| if let Item::Entry(name) = item { Some(*name) } else { None })
    }
}

/// Why some bytes are no object file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    CutShort,
    UnfinishedModule,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::CutShort => "it is cut short, or is no object file",
            Self::UnfinishedModule => "a module lacks its end, or it is no object file",
        })
    }
}

impl std::error::Error for Error {}

/// The modules of an object file or a library.
pub fn read(mut file: &[u8]) -> Result<Vec<Module<'_>>, Error> {
    let mut modules = Vec::new();
    // The end-of-file item has seven bits.
    while file.first().ok_or(Error::CutShort)? & !1 != END_OF_FILE {
        let mut reader = Reader { bytes: file, position: 0 };
        let mut items = Vec::new();
        while !matches!(items.last(), Some(Item::End(_))) {
            items.push(reader.item()?);
        }
        let (bytes, rest) = file.split_at(reader.position.div_ceil(8));
        modules.push(Module { items, bytes });
        file = rest;
    }
    Ok(modules)
}

struct Reader<'file> {
    bytes: &'file [u8],
    /// In bits.
    position: usize,
}

impl Reader<'_> {
    fn item(&mut self) -> Result<Item, Error> {
        if self.bits(1)? == 0 {
            return Ok(Item::Byte(self.bits(8)?));
        }
        match self.segment()? {
            Segment::Absolute => self.special_item(),
            segment => Ok(Item::Word(Address { segment, offset: self.word()? })),
        }
    }

    fn special_item(&mut self) -> Result<Item, Error> {
        Ok(match self.bits(4)? {
            control::ENTRY => Item::Entry(self.name()?),
            control::SELECT_COMMON => Item::SelectCommon(self.name()?),
            control::MODULE_NAME => Item::ModuleName(self.name()?),
            control::REQUEST => Item::Request(self.name()?),
            control::EXTENSION => {
                let field = self.name()?;
                Term::decode(field.as_bytes()).map_or(Item::Extension(field), Item::Term)
            }
            control::COMMON_SIZE => self.named(|name, size| Item::CommonSize(name, size.offset))?,
            control::CHAIN_EXTERNAL => self.named(Item::ChainExternal)?,
            control::DEFINE => self.named(Item::Define)?,
            control::MINUS_OFFSET => Item::MinusOffset(self.address()?),
            control::PLUS_OFFSET => Item::PlusOffset(self.address()?),
            control::DATA_SIZE => Item::DataSize(self.address()?.offset),
            control::SET_LOCATION => Item::SetLocation(self.address()?),
            control::CHAIN_ADDRESS => Item::ChainAddress(self.address()?),
            control::CODE_SIZE => Item::CodeSize(self.address()?.offset),
            control::END => Item::End(self.address()?),
            _ => return Err(Error::UnfinishedModule),
        })
    }

    fn named(&mut self, item: fn(Name, Address) -> Item) -> Result<Item, Error> {
        let address = self.address()?;
        Ok(item(self.name()?, address))
    }

    fn name(&mut self) -> Result<Name, Error> {
        let length = match self.bits(3)? {
            0 => Name::CAPACITY,
            length => length.into(),
        };
        let mut bytes = [0; Name::CAPACITY];
        for byte in &mut bytes[..length] {
            *byte = self.bits(8)?;
        }
        Ok(Name::verbatim(&bytes[..length]))
    }

    fn address(&mut self) -> Result<Address, Error> {
        Ok(Address { segment: self.segment()?, offset: self.word()? })
    }

    fn segment(&mut self) -> Result<Segment, Error> {
        Ok(Segment::BY_CODE[usize::from(self.bits(2)?)])
    }

    fn word(&mut self) -> Result<u16, Error> {
        Ok(u16::from_le_bytes([self.bits(8)?, self.bits(8)?]))
    }

    /// The next one to eight bits.
    fn bits(&mut self, count: usize) -> Result<u8, Error> {
        let (index, skipped) = (self.position / 8, self.position % 8);
        self.position += count;
        if self.position > self.bytes.len() * 8 {
            return Err(Error::CutShort);
        }
        let window = u16::from_be_bytes([self.bytes[index], self.bytes.get(index + 1).copied().unwrap_or(0)]);
        Ok((window << skipped >> (16 - count)) as u8)
    }
}
