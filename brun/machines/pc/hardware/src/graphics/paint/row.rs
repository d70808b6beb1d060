//! A row of pixels as `PAINT` sees it. Paint that has got past the side of the view goes on through the CGA's memory,
//! in which a row is followed by the next but one. So a column may be negative, or beyond the width of the screen.

use core::ops::Range;

use memchr::{memchr, memrchr};

use crate::graphics::{Canvas, Ink, Point};

pub struct Row<'a> {
    pixels: &'a mut [u8],
    width: i32,
    y: i32,
}

impl<'a> Row<'a> {
    pub fn new(canvas: &'a mut Canvas, y: i32) -> Row<'a> {
        Row { pixels: canvas.pixels, width: canvas.width as i32, y }
    }

    /// The column at which the memory begins.
    pub fn first_column(&self) -> i32 {
        -(self.y / 2) * self.width
    }

    /// Where a column really is. That may be below the screen.
    pub fn pixel(&self, x: i32) -> Point {
        let mut pixel = Point { x, y: self.y };
        while !(0..self.width).contains(&pixel.x) {
            let rows = pixel.x.signum();
            pixel = Point { x: pixel.x - rows * self.width, y: pixel.y + 2 * rows };
        }
        pixel
    }

    /// Takes the first columns that lie together on the screen, and gives their indices among its pixels.
    fn take_first(&self, columns: &mut Range<i32>) -> Option<Range<usize>> {
        let Point { x, y } = (columns.start < columns.end).then(|| self.pixel(columns.start))?;
        let (start, count) = ((y * self.width + x) as usize, (columns.end - columns.start).min(self.width - x));
        columns.start += count;
        (start < self.pixels.len()).then_some(start..start + count as usize)
    }

    fn search(&self, mut columns: Range<i32>, position: impl Fn(&[u8]) -> Option<usize>) -> Option<i32> {
        loop {
            let (first, piece) = (columns.start, self.take_first(&mut columns)?);
            if let Some(distance) = position(&self.pixels[piece]) {
                return Some(first + distance as i32);
            }
        }
    }

    pub fn find(&self, columns: Range<i32>, colour: u8) -> Option<i32> {
        self.search(columns, |pixels| memchr(colour, pixels))
    }

    pub fn find_other(&self, columns: Range<i32>, colour: u8) -> Option<i32> {
        self.search(columns, |pixels| pixels.iter().position(|&pixel| pixel != colour))
    }

    pub fn find_last(&self, Range { start, mut end }: Range<i32>, colour: u8) -> Option<i32> {
        while start < end {
            let first = start.max(end - 1 - self.pixel(end - 1).x);
            if let found @ Some(_) = self.search(first..end, |pixels| memrchr(colour, pixels)) {
                return found;
            }
            end = first;
        }
        None
    }

    /// Tells whether any pixel has changed.
    pub fn cover(&mut self, mut columns: Range<i32>, ink: Ink) -> bool {
        let mut has_changed = false;
        while let Some(piece) = self.take_first(&mut columns) {
            has_changed |= ink.cover(self.pixels, piece);
        }
        has_changed
    }
}
