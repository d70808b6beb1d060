//! What a module is made of.

use std::fmt;

/// The area that an [`Address`] counts from. The discriminant is the code in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Segment {
    Absolute = 0,
    Code = 1,
    Data = 2,
    /// The block that the last [`Item::SelectCommon`] named.
    Common = 3,
}

impl Segment {
    pub(crate) const BY_CODE: [Self; 4] = [Self::Absolute, Self::Code, Self::Data, Self::Common];

    /// The sign that follows a value of this segment in a listing.
    pub fn mark(self) -> char {
        [' ', '\'', '"', '!'][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub segment: Segment,
    pub offset: u16,
}

impl Address {
    /// Absolute zero: the end of a chain, or the lack of a start address.
    pub const NULL: Self = Self::absolute(0);

    pub const fn absolute(offset: u16) -> Self {
        Self { segment: Segment::Absolute, offset }
    }
}

/// The few bytes that name a symbol, a module, a library or a COMMON block. Blank COMMON is named by one space.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name {
    bytes: [u8; Self::CAPACITY],
    length: u8,
}

impl Name {
    pub(crate) const CAPACITY: usize = 8;
    /// How many characters Microsoft's translators keep.
    pub const SIGNIFICANT: usize = 6;

    /// The name that `text` has in an object file: its significant characters.
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let text = text.as_ref();
        Self::verbatim(&text[..text.len().min(Self::SIGNIFICANT)])
    }

    /// A library in a request keeps one character more.
    pub fn of_library(text: &[u8]) -> Self {
        Self::verbatim(&text[..text.len().min(Self::SIGNIFICANT + 1)])
    }

    pub(crate) fn verbatim(text: &[u8]) -> Self {
        let mut bytes = [0; Self::CAPACITY];
        bytes[..text.len()].copy_from_slice(text);
        Self { bytes, length: text.len() as u8 }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |&byte: &u8| if byte.is_ascii_graphic() || byte == b' ' { char::from(byte) } else { '?' };
        formatter.pad(&self.as_bytes().iter().map(shown).collect::<String>())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\"{}\"", self.as_bytes().escape_ascii())
    }
}

/// One instruction to the linker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// Loads a byte.
    Byte(u8),
    /// Loads a word, relocated. An absolute one is stored, and read back, as two bytes.
    Word(Address),
    /// Announces a public symbol, for a library search.
    Entry(Name),
    SelectCommon(Name),
    ModuleName(Name),
    /// Asks for a library to be searched.
    Request(Name),
    /// One step of a link-time expression.
    Term(Term),
    /// An extension item that is no term, with its tag: BASCOM's `HBCLOAD`, or a COBOL overlay mark.
    Extension(Name),
    CommonSize(Name, u16),
    /// Every word of the chain that starts at the address receives the external's value. A word of a chain holds the
    /// address of the next, and the last holds [`Address::NULL`].
    ChainExternal(Name, Address),
    Define(Name, Address),
    /// Is subtracted from the word that is loaded next, once the chains are resolved.
    MinusOffset(Address),
    /// Is added to the word that is loaded next, once the chains are resolved.
    PlusOffset(Address),
    DataSize(u16),
    SetLocation(Address),
    /// Every word of the chain that starts at the address receives the current location.
    ChainAddress(Address),
    CodeSize(u16),
    /// Closes the module, with its start address or [`Address::NULL`].
    End(Address),
}

/// The four bits that select a special item.
pub(crate) mod control {
    pub const ENTRY: u8 = 0;
    pub const SELECT_COMMON: u8 = 1;
    pub const MODULE_NAME: u8 = 2;
    pub const REQUEST: u8 = 3;
    pub const EXTENSION: u8 = 4;
    pub const COMMON_SIZE: u8 = 5;
    pub const CHAIN_EXTERNAL: u8 = 6;
    pub const DEFINE: u8 = 7;
    pub const MINUS_OFFSET: u8 = 8;
    pub const PLUS_OFFSET: u8 = 9;
    pub const DATA_SIZE: u8 = 10;
    pub const SET_LOCATION: u8 = 11;
    pub const CHAIN_ADDRESS: u8 = 12;
    pub const CODE_SIZE: u8 = 13;
    pub const END: u8 = 14;
}

/// Link-time expressions are in postfix order. A store ends one, and replaces the zeros that are loaded next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    External(Name),
    Value(Address),
    Operator(Operator),
    StoreByte,
    StoreWord,
}

impl Term {
    pub(crate) fn decode(field: &[u8]) -> Option<Self> {
        Some(match *field {
            [b'A', 1] => Self::StoreByte,
            [b'A', 2] => Self::StoreWord,
            [b'A', code] => Self::Operator(Operator::ALL.into_iter().find(|&operator| operator as u8 == code)?),
            [b'B', ref name @ ..] => Self::External(Name::verbatim(name)),
            [b'C', segment, low, high] => Self::Value(Address {
                segment: *Segment::BY_CODE.get(usize::from(segment))?,
                offset: u16::from_le_bytes([low, high]),
            }),
            _ => return None,
        })
    }

    pub(crate) fn encode(self) -> Name {
        match self {
            Self::StoreByte => Name::verbatim(&[b'A', 1]),
            Self::StoreWord => Name::verbatim(&[b'A', 2]),
            Self::Operator(operator) => Name::verbatim(&[b'A', operator as u8]),
            Self::External(name) => {
                let field = [b"B", name.as_bytes()].concat();
                Name::verbatim(&field[..field.len().min(Name::CAPACITY)])
            }
            Self::Value(Address { segment, offset }) => {
                let [low, high] = offset.to_le_bytes();
                Name::verbatim(&[b'C', segment as u8, low, high])
            }
        }
    }
}

/// The first four take one operand and the others two. The discriminant is the code in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    High = 3,
    Low = 4,
    Not = 5,
    Negate = 6,
    Subtract = 7,
    Add = 8,
    Multiply = 9,
    Divide = 10,
    Modulo = 11,
}

impl Operator {
    const ALL: [Self; 9] = {
        use Operator::*;
        [High, Low, Not, Negate, Subtract, Add, Multiply, Divide, Modulo]
    };
}
