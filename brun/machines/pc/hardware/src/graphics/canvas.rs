//! Pixels, a byte each, behind a clipping rectangle.

use super::Point;
use crate::mode::Mode;

/// A rectangle that includes all four edges.
#[derive(Clone, Copy)]
pub struct Area {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Area {
    pub fn of(mode: &Mode) -> Area {
        Area { left: 0, top: 0, right: mode.width() as i32 - 1, bottom: mode.height as i32 - 1 }
    }

    pub fn between(a: Point, b: Point) -> Area {
        Area { left: a.x.min(b.x), top: a.y.min(b.y), right: a.x.max(b.x), bottom: a.y.max(b.y) }
    }

    pub fn contains(self, point: Point) -> bool {
        (self.left..=self.right).contains(&point.x) && (self.top..=self.bottom).contains(&point.y)
    }

    pub fn width(self) -> i32 {
        self.right - self.left + 1
    }

    pub fn height(self) -> i32 {
        self.bottom - self.top + 1
    }
}

pub struct Canvas<'a> {
    pub pixels: &'a mut [u8],
    pub width: usize,
    pub clip: Area,
}

impl Canvas<'_> {
    pub fn row(&self, y: i32) -> &[u8] {
        &self.pixels[y as usize * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, y: i32) -> &mut [u8] {
        &mut self.pixels[y as usize * self.width..][..self.width]
    }

    pub fn plot(&mut self, point: Point, colour: u8) {
        if self.clip.contains(point) {
            self.pixels[point.y as usize * self.width + point.x as usize] = colour;
        }
    }

    pub fn fill(&mut self, area: Area, colour: u8) {
        let (left, right) = (area.left.max(self.clip.left), area.right.min(self.clip.right));
        if left > right {
            return;
        }
        for y in area.top.max(self.clip.top)..=area.bottom.min(self.clip.bottom) {
            self.row_mut(y)[left as usize..=right as usize].fill(colour);
        }
    }
}
