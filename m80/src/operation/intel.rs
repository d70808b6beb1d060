//! The instructions of the 8080 and the 8085, by Intel's names.

use crate::text::scanner::Word;

#[derive(Clone, Copy)]
pub struct Instruction {
    pub opcode: u8,
    pub operands: &'static [Operand],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Field(Field),
    Byte,
    Word,
}

/// A small number that goes into the opcode. Registers are no more than such numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Field {
    /// The bits that the number may have.
    mask: u16,
    shift: u8,
}

impl Operand {
    pub fn field(self) -> Option<Field> {
        if let Self::Field(field) = self { Some(field) } else { None }
    }
}

impl Field {
    pub fn bits(self, number: u16) -> Option<u8> {
        (number & !self.mask == 0).then_some((number as u8) << self.shift)
    }
}

const SOURCE: Operand = Operand::Field(Field { mask: 7, shift: 0 });
const TARGET: Operand = Operand::Field(Field { mask: 7, shift: 3 });
const PAIR: Operand = Operand::Field(Field { mask: 6, shift: 3 });
const B_OR_D: Operand = Operand::Field(Field { mask: 2, shift: 3 });

/// The opcode that `MOV M,M` would have.
pub const HALT: u8 = 0x76;

/// Operands, the first opcode, and the names of it and of every eighth opcode after it.
const FAMILIES: &[(&[Operand], u8, &str)] = &[
    (&[], 0x00, "NOP - - - RIM - SIM"),
    (&[], 0x07, "RLC RRC RAL RAR DAA CMA STC CMC"),
    (&[], HALT, "HLT"),
    (&[], 0xC0, "RNZ RZ RNC RC RPO RPE RP RM"),
    (&[], 0xC9, "RET - - - PCHL - SPHL"),
    (&[], 0xE3, "XTHL XCHG DI EI"),
    (&[SOURCE], 0x80, "ADD ADC SUB SBB ANA XRA ORA CMP"),
    (&[TARGET], 0x04, "INR"),
    (&[TARGET], 0x05, "DCR"),
    (&[TARGET], 0xC7, "RST"),
    (&[TARGET, SOURCE], 0x40, "MOV"),
    (&[TARGET, Operand::Byte], 0x06, "MVI"),
    (&[PAIR, Operand::Word], 0x01, "LXI"),
    (&[PAIR], 0x03, "INX DCX"),
    (&[PAIR], 0x09, "DAD"),
    (&[PAIR], 0xC1, "POP"),
    (&[PAIR], 0xC5, "PUSH"),
    (&[B_OR_D], 0x02, "STAX LDAX"),
    (&[Operand::Byte], 0xC6, "ADI ACI SUI SBI ANI XRI ORI CPI"),
    (&[Operand::Byte], 0xD3, "OUT IN"),
    (&[Operand::Word], 0x22, "SHLD LHLD STA LDA"),
    (&[Operand::Word], 0xC2, "JNZ JZ JNC JC JPO JPE JP JM"),
    (&[Operand::Word], 0xC3, "JMP"),
    (&[Operand::Word], 0xC4, "CNZ CZ CNC CC CPO CPE CP CM"),
    (&[Operand::Word], 0xCD, "CALL"),
];

/// The names of a family with their opcodes, which are eight apart. A dash is a gap.
pub fn members(first: u8, names: &'static str) -> impl Iterator<Item = (Word, u8)> {
    let named = names.split(' ').zip(0..).filter(|(name, _)| *name != "-");
    named.map(move |(name, index): (_, u8)| (Word::new(name), first + 8 * index))
}

pub fn instructions() -> impl Iterator<Item = (Word, Instruction)> {
    FAMILIES.iter().flat_map(|&(operands, first, names)| {
        members(first, names).map(move |(name, opcode)| (name, Instruction { opcode, operands }))
    })
}

/// The number that a register or a condition stands for. Zilog's names are predefined too.
pub fn register(name: Word) -> Option<u16> {
    Some(match name.as_bytes() {
        b"B" | b"BC" | b"NZ" => 0,
        b"C" | b"Z" => 1,
        b"D" | b"DE" | b"NC" => 2,
        b"E" => 3,
        b"H" | b"HL" | b"PO" => 4,
        b"L" | b"PE" => 5,
        b"M" | b"SP" | b"PSW" | b"AF" | b"P" => 6,
        b"A" => 7,
        b"I" => 8,
        b"R" => 9,
        b"IX" => 0x44,
        b"IY" => 0x64,
        _ => return None,
    })
}
