//! The graphics statements, on one page of a graphics mode.

mod canvas;
pub mod circle;
mod coordinates;
mod draw;
pub mod line;
mod paint;
mod sprite;

use canvas::{Area, Canvas};
pub use circle::Circle;
pub use coordinates::{Coordinates, Pen};
pub use line::Figure;
pub use paint::Fill;
pub use sprite::Blend;

use crate::mode::Mode;
use crate::{Result, optional, require, to_integer, within};

/// A pixel of the screen, from its top left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

impl Point {
    pub fn moved(self, x: i32, y: i32) -> Point {
        Point { x: self.x + x, y: self.y + y }
    }
}

pub struct Graphics<'a> {
    mode: &'static Mode,
    canvas: Canvas<'a>,
    pen: &'a mut Pen,
    foreground: u8,
}

impl<'a> Graphics<'a> {
    pub(crate) fn new(mode: &'static Mode, pixels: &'a mut [u8], pen: &'a mut Pen, foreground: u8) -> Graphics<'a> {
        Graphics { mode, canvas: Canvas { pixels, width: mode.width(), clip: pen.view }, pen, foreground }
    }

    fn colour(&self, number: Option<i32>, default: u8) -> Result<u8> {
        Ok(optional(number, 0..=255)?.map_or(default, |number| (number as u8).min(self.mode.top_colour())))
    }

    /// The colour in which a statement draws, and in which `DRAW` goes on.
    fn ink(&mut self, number: Option<i32>) -> Result<u8> {
        let colour = self.colour(number, self.foreground)?;
        self.pen.colour = Some(colour);
        Ok(colour)
    }

    /// `PSET`, and `PRESET` with its default of colour 0.
    pub fn plot(&mut self, at: Coordinates, colour: Option<i32>) -> Result {
        let (point, colour) = (self.pen.resolve(at)?, self.ink(colour)?);
        self.pen.last = point;
        self.canvas.plot(point, colour);
        Ok(())
    }

    /// `POINT(x, y)`
    pub fn colour_at(&self, at: Coordinates) -> Result<i32> {
        let point = self.pen.resolve(at)?;
        Ok(if self.canvas.clip.contains(point) { self.canvas.row(point.y)[point.x as usize].into() } else { -1 })
    }

    /// `VIEW`. With `absolute`, for `VIEW SCREEN`, coordinates still count from the corner of the screen.
    pub fn set_view(&mut self, corners: [f64; 4], absolute: bool, fill: Option<i32>, frame: Option<i32>) -> Result {
        let screen = Area::of(self.mode);
        let corner = |x, y| {
            Ok(Point { x: within(to_integer(x)?, 0..=screen.right)?, y: within(to_integer(y)?, 0..=screen.bottom)? })
        };
        let view = Area::between(corner(corners[0], corners[1])?, corner(corners[2], corners[3])?);
        require(view.width() > 1 && view.height() > 1)?;
        let (fill_colour, frame_colour) = (self.colour(fill, 0)?, self.colour(frame, 0)?);
        self.canvas.clip = screen;
        if fill.is_some() {
            self.canvas.fill(view, fill_colour);
        }
        if frame.is_some() {
            let outside =
                [Point { x: view.left - 1, y: view.top - 1 }, Point { x: view.right + 1, y: view.bottom + 1 }];
            self.canvas.frame(outside[0], outside[1], frame_colour, line::SOLID);
        }
        self.pen.set_view(view, Some(absolute));
        Ok(())
    }

    /// `VIEW` alone.
    pub fn reset_view(&mut self) {
        self.pen.set_view(Area::of(self.mode), None);
    }

    pub(crate) fn clear_view(&mut self) {
        self.canvas.fill(self.canvas.clip, 0);
    }

    pub fn pen(&mut self) -> &mut Pen {
        self.pen
    }
}
