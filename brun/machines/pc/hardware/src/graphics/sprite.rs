//! `GET` and `PUT`: pictures in arrays.
//!
//! An array holds a word for the width in bits, a word for the height, and the rows, each plane padded to whole bytes.
//! Under a window in which y grows upward the bottom row comes first.

use alloc::borrow::Cow;

use abi::error;

use super::{Area, Coordinates, Graphics};
use crate::{Error, Result, require};

const HEADER: usize = 4;
const WIDEST_SCREEN: usize = 640;

#[derive(Clone, Copy)]
pub enum Blend {
    Xor,
    Pset,
    Preset,
    And,
    Or,
}

impl Blend {
    /// Works on eight pixels at once. `colour_bits` are those that a pixel of the mode has.
    fn apply(self, old: u64, new: u64, colour_bits: u64) -> u64 {
        match self {
            Blend::Xor => old ^ new,
            Blend::Pset => new,
            Blend::Preset => new ^ colour_bits,
            Blend::And => old & new,
            Blend::Or => old | new,
        }
    }
}

impl Graphics<'_> {
    /// Stores the rectangle from the last point to this corner.
    pub fn get(&mut self, corner: Coordinates, array: &mut [u8]) -> Result {
        let first = self.pen.last;
        require(self.pen.view.contains(first))?;
        let second = self.pen.move_to(corner)?;
        require(self.pen.view.contains(second))?;
        let area = Area::between(first, second);
        let (width, height) = (area.width() as usize, area.height() as usize);
        let row_size = self.mode.packed_size(width);
        let size = u16::try_from(row_size * height).map_err(|_| Error(error::SUBSCRIPT_OUT_OF_RANGE))?;
        let array = array.get_mut(..HEADER + usize::from(size)).ok_or(Error(error::ILLEGAL_FUNCTION_CALL))?;

        let (header, rows) = array.split_at_mut(HEADER);
        header.copy_from_slice(
            [width * self.mode.pixel_bits(), height].map(|word| (word as u16).to_le_bytes()).as_flattened(),
        );
        let (mut y, heading) = if self.pen.window().is_upward() { (area.bottom, -1) } else { (area.top, 1) };
        let padded = &mut [0; WIDEST_SCREEN][..width.next_multiple_of(self.mode.pixels_per_byte())];
        for bytes in rows.chunks_exact_mut(row_size) {
            let pixels = &self.canvas.row(y)[area.left as usize..][..width];
            if width < padded.len() {
                padded[..width].copy_from_slice(pixels);
            }
            self.mode.pack(if width < padded.len() { padded } else { pixels }, bytes);
            y += heading;
        }
        Ok(())
    }

    pub fn put(&mut self, corner: Coordinates, array: &[u8], blend: Blend) -> Result {
        let corner = self.pen.move_to(corner)?;
        let header = at_least(array, HEADER);
        let [bits, height] = [0, 2].map(|at| i32::from(i16::from_le_bytes([header[at], header[at + 1]])));
        let whole_pixels = bits / self.mode.pixel_bits() as i32;
        // Upward, the original asks for room for one row more.
        let (heading, reach) = if self.pen.window().is_upward() { (-1, height) } else { (1, height - 1) };
        let far_corner = corner.moved(whole_pixels - 1, heading * reach);
        require(whole_pixels > 0 && reach >= 0)?;
        require(self.pen.view.contains(corner) && self.pen.view.contains(far_corner))?;

        let (left, width) = (corner.x as usize, (bits as usize).div_ceil(self.mode.pixel_bits()));
        let row_size = self.mode.packed_size(width);
        let array = at_least(array, HEADER + row_size * height as usize);
        let rows = array[HEADER..].chunks_exact(row_size).take(height as usize);
        let colour_bits = u64::from_le_bytes([self.mode.top_colour(); 8]);
        let mut picture = [[0; 8]; WIDEST_SCREEN / 8 + 1];
        let padded_width = width.next_multiple_of(self.mode.pixels_per_byte());
        let (words, last_bits) = (whole_pixels as usize / 8, self.mask_of_rest(bits));
        for (count, bytes) in (0..).zip(rows) {
            self.mode.unpack(bytes, &mut picture.as_flattened_mut()[..padded_width]);
            let (whole, rest) = self.canvas.row_mut(corner.y + heading * count)[left..].split_at_mut(8 * words);
            for (old, &new) in whole.as_chunks_mut().0.iter_mut().zip(&picture) {
                *old = blend.apply(u64::from_le_bytes(*old), u64::from_le_bytes(new), colour_bits).to_le_bytes();
            }
            if last_bits != 0 {
                let new = u64::from_le_bytes(picture[words]);
                update_word(rest, |old| old ^ (old ^ blend.apply(old, new, colour_bits)) & last_bits);
            }
        }
        Ok(())
    }

    /// The bits that a picture has beyond its last eight whole pixels. In SCREEN 1 it can end in half a pixel.
    fn mask_of_rest(&self, bits: i32) -> u64 {
        let pixel_bits = self.mode.pixel_bits() as i32;
        let shift = 8 * (bits / pixel_bits % 8);
        ((1 << shift) - 1) | ((bits % pixel_bits) as u64) << (shift + 1)
    }
}

/// Changes the first eight pixels, or as many as there are.
fn update_word(pixels: &mut [u8], change: impl Fn(u64) -> u64) {
    if let Some(word) = pixels.first_chunk_mut() {
        *word = change(u64::from_le_bytes(*word)).to_le_bytes();
    } else {
        let mut word = [0; 8];
        word[..pixels.len()].copy_from_slice(pixels);
        pixels.copy_from_slice(&change(u64::from_le_bytes(word)).to_le_bytes()[..pixels.len()]);
    }
}

/// `PUT` does not check the size of its array. The original reads on into whatever follows; here that is zeros.
fn at_least(array: &[u8], size: usize) -> Cow<'_, [u8]> {
    let mut array = Cow::from(array);
    if array.len() < size {
        array.to_mut().resize(size, 0);
    }
    array
}
