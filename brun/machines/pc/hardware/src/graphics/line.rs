//! `LINE`

use super::{Area, Canvas, Coordinates, Graphics, Point};
use crate::Result;

pub const SOLID: u16 = 0xFFFF;

#[derive(Clone, Copy)]
pub enum Figure {
    Line,
    /// `B`
    Frame,
    /// `BF`
    Box,
}

impl Graphics<'_> {
    /// Draws from the last point.
    pub fn line(&mut self, to: Coordinates, colour: Option<i32>, figure: Figure, style: Option<i32>) -> Result {
        let (from, to, colour) = (self.pen.last, self.pen.resolve(to)?, self.ink(colour)?);
        let style = style.map_or(SOLID, |bits| bits as u16);
        match figure {
            Figure::Line => self.canvas.line(from, to, colour, style),
            Figure::Frame => self.canvas.frame(from, to, colour, style),
            Figure::Box => self.canvas.fill(Area::between(from, to), colour),
        }
        self.pen.last = to;
        Ok(())
    }
}

impl Canvas<'_> {
    /// A line starts at its upper end, so its pixels do not depend on which end is named first.
    pub fn line(&mut self, from: Point, to: Point, colour: u8, mut style: u16) {
        if style == SOLID && from.y == to.y {
            return self.fill(Area::between(from, to), colour);
        }
        let (from, to) = if from.y < to.y { (from, to) } else { (to, from) };
        self.stroke(from, to, colour, &mut style);
    }

    /// One style runs on through the four sides.
    pub fn frame(&mut self, first: Point, second: Point, colour: u8, mut style: u16) {
        let area = Area::between(first, second);
        for y in [second.y, first.y] {
            self.stroke(Point { x: second.x, y }, Point { x: first.x, y }, colour, &mut style);
        }
        for x in [second.x, first.x] {
            self.stroke(Point { x, y: area.top }, Point { x, y: area.bottom }, colour, &mut style);
        }
    }

    fn stroke(&mut self, from: Point, to: Point, colour: u8, style: &mut u16) {
        trace(from, to, |point| {
            if *style & 0x8000 != 0 {
                self.plot(point, colour);
            }
            *style = style.rotate_left(1);
        });
    }
}

/// Visits the pixels from one end to the other, by Bresenham's method.
pub fn trace(from: Point, to: Point, mut visit: impl FnMut(Point)) {
    let (dx, dy) = (to.x - from.x, to.y - from.y);
    let (long, short) = (dx.abs().max(dy.abs()), dx.abs().min(dy.abs()));
    let diagonal = (dx.signum(), dy.signum());
    let straight = if dx.abs() >= dy.abs() { (diagonal.0, 0) } else { (0, diagonal.1) };
    let (mut point, mut error) = (from, (long - 1) / 2);
    for _ in 0..=long {
        visit(point);
        error += short;
        let (x, y) = if error >= long { diagonal } else { straight };
        error -= if error >= long { long } else { 0 };
        point = point.moved(x, y);
    }
}
