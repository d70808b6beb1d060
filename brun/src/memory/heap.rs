//! The free part of guest memory. It holds the text of the strings that live there, which slides down when room runs
//! out, and blocks that never move: arrays and record buffers.

use core::ops::Range;

use abi::Program;

use super::Address;
use super::guest::{self, Descriptor};
use super::variables::{Storage, guest_strings};
use crate::errors::{Result, code, fail};
use crate::loader;
use crate::sys::List;

/// Programs POKE their machine code into the upper half, so the heap keeps out of it while it can.
const PREFERRED_LIMIT: usize = 0x8000;
/// What a collection leaves free at least, if there is that much.
const HEADROOM: usize = 0x1000;

#[derive(Clone, Copy)]
struct Piece {
    start: u16,
    size: u16,
    /// A string's variable. A block has none.
    owner: Option<Address>,
}

#[derive(Default)]
pub struct Heap {
    /// What can be given out before the next collection.
    free: Range<usize>,
    blocks: List<Piece>,
}

impl Heap {
    pub fn allocate_text(&mut self, length: usize, program: &Program) -> Result<u16> {
        self.allocate(length, program)?.map_or(fail(code::OUT_OF_STRING_SPACE), Ok)
    }

    pub fn allocate_block(&mut self, size: usize, program: &Program) -> Result<u16> {
        // What lies below a block is lost to the heap, so rubbish is collected first.
        self.free.end = self.free.start;
        let Some(start) = self.allocate(size.max(1), program)? else { return fail(code::OUT_OF_MEMORY) };
        self.blocks.push(Piece { start, size: size.max(1) as u16, owner: None }).and(Ok(start))
    }

    pub fn forget_strings(&mut self) {
        self.free = 0..0;
    }

    pub fn free_block(&mut self, start: u16) {
        if let Some(index) = self.blocks.iter().position(|block| block.start == start) {
            self.blocks.swap_remove(index);
        }
    }

    fn allocate(&mut self, size: usize, program: &Program) -> Result<Option<u16>> {
        if size > self.free.len() {
            let (bottom, limit) = (loader::header().guest_free as usize, loader::header().guest_limit as usize);
            let top = compact(bottom, &self.pieces(bottom, program)?);
            self.free = top..(top + size + HEADROOM).max(PREFERRED_LIMIT).min(limit);
        }
        let start = self.free.start;
        Ok((size <= self.free.len()).then(|| {
            self.free.start += size;
            start as u16
        }))
    }

    /// All that is in use, in rising order.
    fn pieces(&self, bottom: usize, program: &Program) -> Result<List<Piece>> {
        let mut pieces = List::default();
        pieces.extend(&self.blocks)?;
        for strings in guest_strings(program).filter_map(Storage::of) {
            for variable in strings.elements() {
                let Descriptor { length, start } = Descriptor::read(variable);
                // A descriptor that has been POKEd may point anywhere.
                if length > 0 && bottom <= start.into() && usize::from(start) + usize::from(length) <= self.free.start {
                    pieces.push(Piece { start, size: length.into(), owner: Some(variable) })?;
                }
            }
        }
        pieces.sort_unstable_by_key(|piece| (piece.start, piece.owner.is_some()));
        Ok(pieces)
    }
}

/// Slides the strings down in their order, so that one which was assigned early stays where it is. A piece that overlaps
/// the one before, as a field does its buffer, moves as far as that one did. Returns the end of what is in use.
fn compact(bottom: usize, pieces: &[Piece]) -> usize {
    let (mut old_top, mut shift) = (bottom, 0);
    for piece in pieces {
        let (start, end) = (usize::from(piece.start), usize::from(piece.start) + usize::from(piece.size));
        match piece.owner {
            Some(variable) => {
                let unmoved = start.max(old_top);
                shift += unmoved - old_top;
                guest::address((unmoved - shift) as u16)
                    .copy_from(guest::address(unmoved as u16), end.saturating_sub(unmoved));
                Descriptor { length: piece.size as u8, start: (start - shift) as u16 }.write(variable);
            }
            None => shift = 0,
        }
        old_top = old_top.max(end);
    }
    old_top - shift
}
