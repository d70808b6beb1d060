//! `PSET` and `POINT`, which programs call for every pixel. So the usual case goes straight to the page.

use super::Screen;
use crate::Result;
use crate::graphics::{Coordinates, Point};

impl Screen {
    /// A point that is in view and needs no window, and its index among the pixels.
    #[inline(always)]
    fn usual_pixel(&self, x: f64, y: f64) -> Option<(Point, usize)> {
        let point = self.pen.in_plain_view(x, y)?;
        let index = self.active_pixels.start + point.y as usize * self.mode.width() + point.x as usize;
        (index < self.pixels.len()).then_some((point, index))
    }

    /// See [`Graphics::plot`](crate::graphics::Graphics::plot).
    #[inline(always)]
    pub fn plot(&mut self, Coordinates { x, y, step }: Coordinates, colour: Option<i32>) -> Result {
        let number = colour.unwrap_or(self.attribute.into()) as usize;
        match self.usual_pixel(x, y) {
            Some((point, index)) if !step && number < self.mode.colours => {
                self.pixels[index] = number as u8;
                self.pen.note_plot(point, number as u8);
                Ok(())
            }
            _ => self.plot_anywhere(x, y, step, colour),
        }
    }

    #[inline(never)]
    fn plot_anywhere(&mut self, x: f64, y: f64, step: bool, colour: Option<i32>) -> Result {
        self.graphics()?.plot(Coordinates { x, y, step }, colour)
    }

    /// See [`Graphics::colour_at`](crate::graphics::Graphics::colour_at).
    #[inline(always)]
    pub fn colour_at(&mut self, x: f64, y: f64) -> Result<i32> {
        match self.usual_pixel(x, y) {
            Some((_, index)) => Ok(self.pixels[index].into()),
            None => self.colour_anywhere(x, y),
        }
    }

    #[inline(never)]
    fn colour_anywhere(&mut self, x: f64, y: f64) -> Result<i32> {
        self.graphics()?.colour_at(x, y)
    }
}
