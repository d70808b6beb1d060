//! `PSET` and `POINT`, which programs call for every pixel. So the usual case goes straight to the page. In any other,
//! these change nothing.

use super::Screen;
use crate::graphics::{Coordinates, Point};

impl Screen {
    /// A point that is in view and needs no window, and its index among the pixels.
    #[inline(always)]
    fn usual_pixel(&self, at: Coordinates) -> Option<(Point, usize)> {
        let point = self.pen.in_plain_view(at)?;
        let index = self.active_pixels.start + point.y as usize * self.mode.width() + point.x as usize;
        (index < self.pixels.len()).then_some((point, index))
    }

    /// See [`Graphics::plot`](crate::graphics::Graphics::plot). Tells whether it has been done.
    #[inline(always)]
    pub fn plot_at_once(&mut self, at: Coordinates, colour: Option<i32>) -> bool {
        let number = colour.unwrap_or(self.attribute.into()) as usize;
        let Some((point, index)) = self.usual_pixel(at).filter(|_| number < self.mode.colours) else { return false };
        self.pixels[index] = number as u8;
        self.pen.note_move(point);
        self.pen.take_colour(number as u8);
        true
    }

    /// See [`Graphics::colour_at`](crate::graphics::Graphics::colour_at).
    #[inline(always)]
    pub fn colour_at_once(&self, x: f64, y: f64) -> Option<u8> {
        self.usual_pixel(Coordinates { x, y, step: false }).map(|(_, index)| self.pixels[index])
    }
}
