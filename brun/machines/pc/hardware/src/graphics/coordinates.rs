//! From a program's coordinates to pixels: `STEP`, `VIEW`, `WINDOW`, `PMAP` and the last point.

use abi::error;

use super::{Area, Point};
use crate::mode::Mode;
use crate::{Error, Result, require, to_integer};

/// `(x, y)` or `STEP (x, y)`
#[derive(Clone, Copy, Default)]
pub struct Coordinates {
    pub x: f64,
    pub y: f64,
    pub step: bool,
}

/// What one graphics statement leaves for the next.
pub struct Pen {
    pub(super) last: Point,
    /// The colour last drawn with.
    pub(super) colour: Option<u8>,
    /// In quarters.
    pub(super) scale: i32,
    pub(super) degrees: i32,
    pub(super) view: Area,
    has_view: bool,
    /// The pixel that a program without a window calls (0, 0).
    pub(super) origin: Point,
    /// For x and y, the values at the first and at the last pixel of the view.
    window: Option<[[f64; 2]; 2]>,
}

const X: usize = 0;
const Y: usize = 1;

impl Pen {
    pub(crate) fn new(mode: &Mode) -> Pen {
        let (origin, view) = (Point::default(), Area::of(mode));
        let mut pen =
            Pen { last: origin, colour: None, scale: 0, degrees: 0, view, has_view: false, origin, window: None };
        pen.reset();
        pen
    }

    /// As after `CLS`.
    pub(crate) fn reset(&mut self) {
        (self.colour, self.scale, self.degrees) = (None, 4, 0);
        self.centre();
    }

    fn centre(&mut self) {
        self.last = Point { x: self.view.left + self.view.width() / 2, y: self.view.top + self.view.height() / 2 };
    }

    pub(crate) fn has_view(&self) -> bool {
        self.has_view
    }

    /// `absolute` is none where the view is lifted.
    pub(super) fn set_view(&mut self, view: Area, absolute: Option<bool>) {
        (self.view, self.has_view) = (view, absolute.is_some());
        self.origin = if absolute == Some(true) { Point::default() } else { Point { x: view.left, y: view.top } };
        self.centre();
    }

    /// `WINDOW`. With `downward`, for `WINDOW SCREEN`, y grows toward the bottom.
    pub fn set_window(&mut self, [x1, y1, x2, y2]: [f64; 4], downward: bool) -> Result {
        require(x1 != x2 && y1 != y2)?;
        let (low, high) = (y1.min(y2), y1.max(y2));
        self.window = Some([[x1.min(x2), x1.max(x2)], if downward { [low, high] } else { [high, low] }]);
        Ok(())
    }

    /// `WINDOW` alone.
    pub fn reset_window(&mut self) {
        self.window = None;
    }

    /// The pixels in one unit of the program's, and the physical coordinate of its 0.
    fn axis(&self, axis: usize) -> (f64, f64) {
        let Some([first, last]) = self.window.map(|window| window[axis]) else { return (1.0, 0.0) };
        let scale = f64::from([self.view.width(), self.view.height()][axis] - 1) / (last - first);
        (scale, f64::from([self.view.left - self.origin.x, self.view.top - self.origin.y][axis]) - first * scale)
    }

    /// The pixels in one unit, across and down.
    pub(super) fn unit(&self) -> [f64; 2] {
        [X, Y].map(|axis| self.axis(axis).0.abs())
    }

    fn to_physical(&self, axis: usize, value: f64) -> Result<i32> {
        let (scale, offset) = self.axis(axis);
        to_integer(offset + value * scale)
    }

    fn to_world(&self, axis: usize, physical: f64) -> f64 {
        let (scale, offset) = self.axis(axis);
        (physical - offset) / scale
    }

    fn last_physical(&self, axis: usize) -> f64 {
        [self.last.x - self.origin.x, self.last.y - self.origin.y][axis].into()
    }

    pub(super) fn resolve(&self, at: Coordinates) -> Result<Point> {
        let physical = |axis, value: f64| match (at.step, self.window) {
            (false, None) => to_integer(value),
            (false, Some(_)) => self.to_physical(axis, value),
            (true, None) => to_integer(self.last_physical(axis) + f64::from(to_integer(value)?)),
            (true, Some(_)) => self.to_physical(axis, self.to_world(axis, self.last_physical(axis)) + value),
        };
        Ok(self.origin.moved(physical(X, at.x)?, physical(Y, at.y)?))
    }

    /// The first point of `LINE` or `GET`, from which the second may step.
    pub fn move_to(&mut self, at: Coordinates) -> Result {
        self.last = self.resolve(at)?;
        Ok(())
    }

    /// `PMAP`
    pub fn map(&self, value: f64, function: i32) -> Result<f64> {
        match function {
            0 | 1 => self.to_physical(function as usize, value).map(f64::from),
            2 | 3 => Ok(self.to_world(function as usize - 2, to_integer(value)?.into())),
            _ => Err(Error(error::ILLEGAL_FUNCTION_CALL)),
        }
    }

    /// `POINT(function)`
    pub fn last_point(&self, function: i32) -> Result<f64> {
        match function {
            0 | 1 => Ok(self.last_physical(function as usize)),
            2 | 3 => Ok(self.to_world(function as usize - 2, self.last_physical(function as usize - 2))),
            _ => Err(Error(error::ILLEGAL_FUNCTION_CALL)),
        }
    }
}
