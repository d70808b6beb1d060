//! `GET` and `PUT`: pictures in arrays.
//!
//! An array holds a word for the width in bits, a word for the height, and the rows, each plane padded to whole bytes.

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

impl Graphics<'_> {
    /// Stores the rectangle from the last point to this corner.
    pub fn get(&mut self, corner: Coordinates, array: &mut [u8]) -> Result {
        let (first, second) = (self.pen.last, self.pen.resolve(corner)?);
        require(self.canvas.clip.contains(first) && self.canvas.clip.contains(second))?;
        let area = Area::between(first, second);
        let (width, height) = (area.width() as usize, area.height() as usize);
        let row_size = self.mode.packed_size(width);
        let array = array.get_mut(..HEADER + row_size * height).ok_or(Error(error::ILLEGAL_FUNCTION_CALL))?;
        let (header, rows) = array.split_at_mut(HEADER);
        header.copy_from_slice(
            [width * self.mode.pixel_bits(), height].map(|word| (word as u16).to_le_bytes()).as_flattened(),
        );
        for (y, bytes) in (area.top..).zip(rows.chunks_mut(row_size)) {
            self.mode.pack(&self.canvas.row(y)[area.left as usize..][..width], bytes);
        }
        self.pen.last = second;
        Ok(())
    }

    pub fn put(&mut self, corner: Coordinates, array: &[u8], blend: Blend) -> Result {
        let corner = self.pen.resolve(corner)?;
        let (header, rows) = array.split_at_checked(HEADER).ok_or(Error(error::ILLEGAL_FUNCTION_CALL))?;
        let [bits, height] = [0, 2].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let width = bits.div_ceil(self.mode.pixel_bits());
        self.pen.last = corner;
        require(self.canvas.clip.contains(corner))?;
        if width == 0 || height == 0 {
            return Ok(());
        }
        require(self.canvas.clip.contains(corner.moved(width as i32 - 1, height as i32 - 1)))?;

        let (row_size, top_colour) = (self.mode.packed_size(width), self.mode.top_colour());
        let rows = rows.get(..row_size * height).ok_or(Error(error::ILLEGAL_FUNCTION_CALL))?;
        let picture = &mut [0; WIDEST_SCREEN][..width];
        for (y, bytes) in (corner.y..).zip(rows.chunks(row_size)) {
            self.mode.unpack(bytes, picture);
            for (pixel, &new) in self.canvas.row_mut(y)[corner.x as usize..].iter_mut().zip(&*picture) {
                *pixel = match blend {
                    Blend::Xor => *pixel ^ new,
                    Blend::Pset => new,
                    Blend::Preset => new ^ top_colour,
                    Blend::And => *pixel & new,
                    Blend::Or => *pixel | new,
                };
            }
        }
        Ok(())
    }
}
