//! CREF-80: numbers the lines of a `.CRF` file and adds the table of where each name occurs.

use std::collections::BTreeMap;
use std::io::Write;
use std::iter;

use host::contents::before_end_of_text;

use crate::text::scanner::Word;

const USE: u8 = 1;
const DEFINITION: u8 = 2;
/// Ends the marks of a line, and asks for its number.
pub const NUMBERED_LINE: u8 = 3;
const REFERENCES_PER_ROW: usize = 12;
const ROWS_PER_PAGE: usize = 49;
const NEW_PAGE: &[u8] = b"\x0C\r\n";

#[derive(Clone, Copy)]
pub enum Reference {
    Use(Word),
    Definition(Word),
}

impl Reference {
    pub fn write(self, file: &mut Vec<u8>) {
        let (mark, name) = match self {
            Self::Use(name) => (USE, name),
            Self::Definition(name) => (DEFINITION, name),
        };
        file.push(mark);
        file.extend(name.as_bytes());
    }
}

pub fn cross_reference(file: &[u8]) -> Vec<u8> {
    let mut rest = before_end_of_text(file);
    let mut listing = Vec::new();
    let mut occurrences = BTreeMap::<&[u8], Vec<(usize, &str)>>::new();
    let mut number = 1;
    while let [first, after @ ..] = rest {
        rest = after;
        match *first {
            USE | DEFINITION => {
                let name;
                (name, rest) = rest.split_at(rest.iter().position(u8::is_ascii_control).unwrap_or(rest.len()));
                occurrences.entry(name).or_default().push((number, if *first == DEFINITION { "#" } else { "" }));
            }
            NUMBERED_LINE => {
                let _ = write!(listing, "{number:5}\t");
                number += 1;
                // The source may hold any byte, and none of them is a mark.
                let line;
                (line, rest) = rest.split_at(rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len()));
                listing.extend(line);
            }
            0 => {}
            byte => listing.push(byte),
        }
    }
    listing.extend(NEW_PAGE);
    let rows = occurrences
        .iter()
        .flat_map(|(&name, lines)| iter::once(name).chain(iter::repeat(&[][..])).zip(lines.chunks(REFERENCES_PER_ROW)));
    for (index, (name, lines)) in rows.enumerate() {
        listing.extend(name);
        listing.extend(lines.iter().flat_map(|(number, mark)| format!("\t{number:5}{mark}").into_bytes()));
        listing.extend(b"\r\n");
        // The first page has a row less than the others.
        if (index + 2) % ROWS_PER_PAGE == 0 {
            listing.extend(NEW_PAGE);
        }
    }
    listing.extend(NEW_PAGE);
    listing
}
