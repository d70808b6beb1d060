//! The files that CP/M wants: `.COM`, `.HEX` and `.SYM`.

use std::collections::HashSet;
use std::fmt::Write;

use super::{JUMP_SIZE, Memory, Mention, TRANSIENT_AREA};
use crate::text::columns;

/// A CP/M file is made of whole records.
const RECORD: usize = 128;
const JUMP: u8 = 0xC3;

impl Memory {
    pub fn com_file(&self) -> Vec<u8> {
        let (bytes, span) = (self.finished(), self.span());
        let mut file = match self.start {
            Some(start) if span.start >= TRANSIENT_AREA + RECORD => {
                // LINK-80 counts one byte more after `/D`.
                let length = span.len() + usize::from(self.data.is_some());
                [&mover(span.start as u16, length as u16, start)[..], &bytes[span]].concat()
            }
            Some(start) if span.start >= TRANSIENT_AREA + JUMP_SIZE => {
                [&[JUMP][..], &start.to_le_bytes(), &bytes[TRANSIENT_AREA + JUMP_SIZE..span.end]].concat()
            }
            _ => bytes[span.start.min(TRANSIENT_AREA)..span.end].to_vec(),
        };
        file.resize(file.len().next_multiple_of(RECORD), 0);
        file
    }

    /// Intel HEX, with the areas in the order of their addresses.
    pub fn hex_file(&self) -> Vec<u8> {
        const BYTES_PER_RECORD: usize = 32;
        const DATA: u8 = 0;
        const END: u8 = 1;
        let bytes = self.finished();
        let mut areas: Vec<_> = self.program_span().into_iter().chain([self.data_span()]).collect();
        areas.sort_by_key(|area| area.start);
        let mut text = String::new();
        for area in areas {
            for (address, chunk) in area.clone().step_by(BYTES_PER_RECORD).zip(bytes[area].chunks(BYTES_PER_RECORD)) {
                hex_record(&mut text, address as u16, DATA, chunk);
            }
        }
        hex_record(&mut text, self.start.unwrap_or(0), END, &[]);
        text.into_bytes()
    }

    /// The defined globals and the COMMON blocks, for Digital Research's debuggers.
    pub fn sym_file(&self) -> Vec<u8> {
        let mut seen = HashSet::new();
        let entries =
            self.mentions.iter().filter(|&mention| seen.insert(mention)).filter_map(|&mention| match mention {
                Mention::Global(name) => Some(format!("{:04X} {name}", self.value(name)?)),
                Mention::Block(name) => Some(format!("{:04X} {name}", self.blocks[&name].start)),
            });
        (columns(entries, 4, "\r\n") + "\r\n").into_bytes()
    }
}

/// The first record of a program whose origin is high. It copies the rest of the file there, last byte first, and
/// starts it.
fn mover(origin: u16, length: u16, start: u16) -> [u8; RECORD] {
    let instruction = |opcode: u8, operand: u16| [opcode, operand as u8, (operand >> 8) as u8];
    let code: [&[u8]; 7] = [
        &instruction(0x21, origin),                           // LXI H
        &instruction(0x01, length),                           // LXI B
        &instruction(0x11, (TRANSIENT_AREA + RECORD) as u16), // LXI D
        &[0x09, 0xEB, 0x09, 0x03],                            // DAD B, XCHG, DAD B, INX B
        &[0x7E, 0x12, 0x2B, 0x1B, 0x0B, 0x78, 0xB1],          // MOV A,M, STAX D, DCX H, DCX D, DCX B, MOV A,B, ORA C
        &instruction(0xC2, TRANSIENT_AREA as u16 + 13),       // JNZ to the MOV A,M
        &instruction(JUMP, start),
    ];
    let (code, mut record) = (code.concat(), [0; RECORD]);
    record[..code.len()].copy_from_slice(&code);
    record
}

fn hex_record(text: &mut String, address: u16, kind: u8, data: &[u8]) {
    let fields = [&[data.len() as u8][..], &address.to_be_bytes(), &[kind], data].concat();
    let checksum = fields.iter().fold(0_u8, |sum, &byte| sum.wrapping_sub(byte));
    text.push(':');
    for byte in fields.into_iter().chain([checksum]) {
        let _ = write!(text, "{byte:02X}");
    }
    text.push_str("\r\n");
}
