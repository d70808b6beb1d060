//! The documented instructions of the Z80, by Zilog's names: a table of forms, and the matching of operands to them.

use std::collections::HashMap;

use crate::operation::intel::{HALT, members};
use crate::text::scanner::Word;

/// A register or a condition.
#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Register { B, C, D, E, H, L, M, A, I, R, Bc, De, Hl, Sp, Af, Ix, Iy, Psw, Nz, Z, Nc, Po, Pe, P }

use Register::*;

impl Register {
    pub fn named(name: Word) -> Option<Self> {
        #[rustfmt::skip]
        const NAMES: [(&str, Register); 24] = [
            ("A", A), ("B", B), ("C", C), ("D", D), ("E", E), ("H", H), ("L", L), ("M", M), ("I", I), ("R", R),
            ("BC", Bc), ("DE", De), ("HL", Hl), ("SP", Sp), ("AF", Af), ("IX", Ix), ("IY", Iy), ("PSW", Psw),
            ("NZ", Nz), ("Z", Z), ("NC", Nc), ("PO", Po), ("PE", Pe), ("P", P),
        ];
        let name = name.as_bytes();
        NAMES.iter().find(|(text, _)| text.as_bytes() == name).map(|&(_, register)| register)
    }

    fn index_prefix(self) -> Option<u8> {
        match self {
            Ix => Some(0xDD),
            Iy => Some(0xFD),
            _ => None,
        }
    }
}

/// What an operand looks like.
#[derive(Clone, Copy)]
pub struct Shape {
    /// It begins with a parenthesis.
    pub is_indirect: bool,
    pub register: Option<Register>,
    /// There is more to it than the register.
    pub has_number: bool,
    pub number: u16,
}

/// What a form takes as an operand. A `u8` is the position of the operand's field in the opcode.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pattern {
    Exactly(Register),
    /// The register in parentheses.
    Through(Register),
    /// A register of one byte, `(HL)` or `(IX+d)`.
    Cell(u8),
    /// A register of one byte only.
    Single(u8),
    /// BC, DE, HL or an index register, or this fourth one.
    Pair(Register),
    /// HL or an index register.
    Pointer,
    /// The same in parentheses.
    ThroughPointer,
    /// One of so many conditions.
    Condition(usize),
    /// One of these numbers; the field holds its position.
    Choice(&'static [u16]),
    /// A value that must not begin with a parenthesis.
    Plain(Tail),
    /// A value that must.
    Memory(Tail),
    /// A value in any shape.
    Any(Tail),
}

use Pattern::*;
use Tail::{Byte, Relative};

/// How an operand's value follows the opcode.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tail {
    Byte,
    Word,
    Relative,
}

pub const BIT_PREFIX: u8 = 0xCB;
const BITS: Pattern = Choice(&[0, 1, 2, 3, 4, 5, 6, 7]);
const ADDRESS: Pattern = Memory(Tail::Word);

/// Operands, the first opcode with its prefix, and the names of it and of every eighth opcode after it. The first
/// form that fits is taken.
const FAMILIES: &[(&[Pattern], u16, &str)] = &[
    (&[], 0x00, "NOP"),
    (&[], 0x07, "RLCA RRCA RLA RRA DAA CPL SCF CCF"),
    (&[], 0x76, "HALT"),
    (&[], 0xC9, "RET - EXX"),
    (&[], 0xF3, "DI EI"),
    (&[], 0xED44, "NEG"),
    (&[], 0xED45, "RETN RETI"),
    (&[], 0xED67, "RRD RLD"),
    (&[], 0xEDA0, "LDI LDD LDIR LDDR"),
    (&[], 0xEDA1, "CPI CPD CPIR CPDR"),
    (&[], 0xEDA2, "INI IND INIR INDR"),
    (&[], 0xEDA3, "OUTI OUTD OTIR OTDR"),
    (&[Cell(3), Cell(0)], 0x40, "LD"),
    (&[Cell(3), Plain(Byte)], 0x06, "LD"),
    (&[Through(Bc), Exactly(A)], 0x02, "LD"),
    (&[Exactly(A), Through(Bc)], 0x0A, "LD"),
    (&[Through(De), Exactly(A)], 0x12, "LD"),
    (&[Exactly(A), Through(De)], 0x1A, "LD"),
    (&[ADDRESS, Pointer], 0x22, "LD"),
    (&[Pointer, ADDRESS], 0x2A, "LD"),
    (&[ADDRESS, Exactly(A)], 0x32, "LD"),
    (&[Exactly(A), ADDRESS], 0x3A, "LD"),
    (&[Pair(Sp), Plain(Tail::Word)], 0x01, "LD"),
    (&[ADDRESS, Pair(Sp)], 0xED43, "LD"),
    (&[Pair(Sp), ADDRESS], 0xED4B, "LD"),
    (&[Exactly(Sp), Pointer], 0xF9, "LD"),
    (&[Exactly(I), Exactly(A)], 0xED47, "LD"),
    (&[Exactly(R), Exactly(A)], 0xED4F, "LD"),
    (&[Exactly(A), Exactly(I)], 0xED57, "LD"),
    (&[Exactly(A), Exactly(R)], 0xED5F, "LD"),
    (&[Pair(Af)], 0xC1, "POP"),
    (&[Pair(Af)], 0xC5, "PUSH"),
    (&[Exactly(Af), Exactly(Af)], 0x08, "EX"),
    (&[Through(Sp), Pointer], 0xE3, "EX"),
    (&[Exactly(De), Exactly(Hl)], 0xEB, "EX"),
    (&[Exactly(A), Cell(0)], 0x80, "ADD ADC - SBC"),
    (&[Exactly(A), Any(Byte)], 0xC6, "ADD ADC - SBC"),
    (&[Cell(0)], 0x90, "SUB - AND XOR OR CP"),
    (&[Any(Byte)], 0xD6, "SUB - AND XOR OR CP"),
    (&[Pointer, Pair(Sp)], 0x09, "ADD"),
    (&[Exactly(Hl), Pair(Sp)], 0xED42, "SBC ADC"),
    (&[Cell(3)], 0x04, "INC"),
    (&[Cell(3)], 0x05, "DEC"),
    (&[Pair(Sp)], 0x03, "INC DEC"),
    (&[Cell(0)], 0xCB00, "RLC RRC RL RR SLA SRA - SRL"),
    (&[BITS, Cell(0)], 0xCB40, "BIT"),
    (&[BITS, Cell(0)], 0xCB80, "RES"),
    (&[BITS, Cell(0)], 0xCBC0, "SET"),
    (&[ThroughPointer], 0xE9, "JP"),
    (&[Any(Tail::Word)], 0xC3, "JP"),
    (&[Condition(8), Any(Tail::Word)], 0xC2, "JP"),
    (&[Any(Relative)], 0x10, "DJNZ JR"),
    (&[Condition(4), Any(Relative)], 0x20, "JR"),
    (&[Any(Tail::Word)], 0xCD, "CALL"),
    (&[Condition(8), Any(Tail::Word)], 0xC4, "CALL"),
    (&[Condition(8)], 0xC0, "RET"),
    (&[Choice(&[0x00, 0x08, 0x10, 0x18, 0x20, 0x28, 0x30, 0x38])], 0xC7, "RST"),
    (&[Choice(&[0, 0, 1, 2])], 0xED46, "IM"),
    (&[Memory(Byte), Exactly(A)], 0xD3, "OUT"),
    (&[Exactly(A), Memory(Byte)], 0xDB, "IN"),
    (&[Single(3), Through(C)], 0xED40, "IN"),
    (&[Through(C), Single(3)], 0xED41, "OUT"),
];

#[derive(Clone, Copy)]
pub struct Form {
    patterns: &'static [Pattern],
    prefix: Option<u8>,
    opcode: u8,
}

pub fn instructions() -> HashMap<Word, Vec<Form>> {
    let mut forms = HashMap::<_, Vec<_>>::new();
    for &(patterns, first, names) in FAMILIES {
        let [prefix, first] = first.to_be_bytes();
        for (name, opcode) in members(first, names) {
            forms.entry(name).or_default().push(Form { patterns, prefix: (prefix != 0).then_some(prefix), opcode });
        }
    }
    forms
}

/// The bytes of an instruction. A `usize` is the number of the operand that supplies a value.
#[derive(Default)]
pub struct Encoding {
    /// Says which register stands in for HL. It is set to nothing once HL itself has been used.
    index: Option<Option<u8>>,
    pub prefix: Option<u8>,
    pub opcode: u8,
    pub displacement: Option<usize>,
    pub tail: Option<(Tail, usize)>,
    /// An operand that went into the opcode, and so must be a constant.
    pub constant: Option<usize>,
}

impl Form {
    pub fn operand_count(&self) -> usize {
        self.patterns.len()
    }

    pub fn encode(&self, operands: &[Shape]) -> Option<Encoding> {
        if operands.len() != self.patterns.len() {
            return None;
        }
        let mut encoding = Encoding { prefix: self.prefix, opcode: self.opcode, ..Encoding::default() };
        for (position, (&pattern, &operand)) in self.patterns.iter().zip(operands).enumerate() {
            encoding.opcode |= encoding.fit(pattern, operand, position)?;
        }
        let is_memory_to_memory = self.prefix.is_none() && encoding.opcode == HALT && !operands.is_empty();
        let cannot_be_indexed = self.prefix == Some(0xED) && encoding.index_prefix().is_some();
        (!is_memory_to_memory && !cannot_be_indexed).then_some(encoding)
    }
}

impl Encoding {
    pub fn index_prefix(&self) -> Option<u8> {
        self.index.flatten()
    }

    /// The bits that the operand adds to the opcode, if it fits the pattern.
    fn fit(&mut self, pattern: Pattern, operand: Shape, position: usize) -> Option<u8> {
        let Shape { is_indirect, register, has_number, number } = operand;
        let Some(register) = register else {
            match pattern {
                Choice(numbers) => {
                    self.constant = Some(position);
                    return field(numbers, number, 3);
                }
                Plain(tail) if !is_indirect => self.tail = Some((tail, position)),
                Memory(tail) if is_indirect => self.tail = Some((tail, position)),
                Any(tail) => self.tail = Some((tail, position)),
                _ => return None,
            }
            return Some(0);
        };
        const CELLS: [Register; 8] = [B, C, D, E, H, L, M, A];
        match (pattern, is_indirect) {
            (Cell(shift), true) if register.index_prefix().is_some() || !has_number => {
                self.displacement = register.index_prefix().and(Some(position));
                self.point_with(register).and(field(&CELLS, M, shift))
            }
            _ if has_number => None,
            (Exactly(wanted), false) | (Through(wanted), true) => (register == wanted).then_some(0),
            (Single(_), _) if register == M => None,
            (Cell(shift) | Single(shift), false) => field(&CELLS, register, shift),
            (Pair(fourth), false) => {
                let pairs = [Bc, De, Hl, fourth];
                field(&pairs, if register.index_prefix().is_some() { Hl } else { register }, 4)
                    .filter(|&bits| bits != 0x20 || self.point_with(register).is_some())
            }
            (Pointer, false) | (ThroughPointer, true) => self.point_with(register).and(Some(0)),
            (Condition(count), false) => field(&[Nz, Z, Nc, C, Po, Pe, P, M][..count], register, 3),
            _ => None,
        }
    }

    /// Accepts HL, IX or IY, but only one of them in an instruction.
    fn point_with(&mut self, register: Register) -> Option<()> {
        let prefix = register.index_prefix();
        (matches!(register, Hl | Ix | Iy) && *self.index.get_or_insert(prefix) == prefix).then_some(())
    }
}

fn field<T: PartialEq>(choices: &[T], chosen: T, shift: u8) -> Option<u8> {
    choices.iter().position(|choice| *choice == chosen).map(|position| (position as u8) << shift)
}
