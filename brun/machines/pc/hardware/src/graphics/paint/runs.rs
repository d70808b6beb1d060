//! How far paint runs along a row: to the border, or to the side of the view.
//!
//! In SCREEN 1 and 2 the original looks at a byte at a time, and is careless with a side that falls within a byte. It
//! stops at the same place within a byte that holds the border, and misses the side if it starts in that byte. On the
//! EGA it paints over the border at a right side that is the first pixel of a byte.

use memchr::{memchr, memrchr};

use crate::graphics::Area;
use crate::mode::Mode;

pub struct Run {
    pub start: i32,
    /// The pixel after its last.
    pub end: i32,
    /// Where the search takes itself to be. That is `end` only if the border is there.
    pub stop: i32,
}

pub struct Runs {
    border: u8,
    left: usize,
    right: usize,
    /// The pixels that are looked at together. It is a power of two.
    group: usize,
    /// The right side is painted even where it is the border.
    overruns_right_side: bool,
}

impl Runs {
    pub fn new(mode: &Mode, area: Area, border: u8) -> Runs {
        let group = if mode.is_planar() { 1 } else { mode.pixels_per_byte() };
        let overruns_right_side = mode.is_planar() && area.right % 8 == 0;
        Runs { border, left: area.left as usize, right: area.right as usize, group, overruns_right_side }
    }

    pub fn is_left_side(&self, x: i32) -> bool {
        x as usize == self.left
    }

    fn start_of_group(&self, x: usize) -> usize {
        x & !(self.group - 1)
    }

    fn place_in_group(&self, x: usize) -> usize {
        x & (self.group - 1)
    }

    /// The first run that starts within `reach` pixels from `x` on.
    pub fn rightward(&self, row: &[u8], x: i32, reach: i32) -> Option<Run> {
        let skipped = row.get(x as usize..)?.iter().take(reach as usize).position(|&pixel| pixel != self.border)?;
        let start = x as usize + skipped;
        let (end, stop) = self.right_end(row, start);
        (end > start).then_some(Run { start: start as i32, end: end as i32, stop: stop as i32 })
    }

    fn right_end(&self, row: &[u8], start: usize) -> (usize, usize) {
        let (whole_groups, last_group) = (self.start_of_group(start + self.group - 1), self.start_of_group(self.right));
        let searched = whole_groups.max(last_group + self.group);
        let border = memchr(self.border, &row[start..searched]).map(|distance| start + distance);
        match border {
            Some(x) if x == self.right && self.overruns_right_side => (x + 1, x),
            Some(x) if x < whole_groups || self.place_in_group(x) <= self.place_in_group(self.right) => (x, x),
            None if whole_groups > last_group => (whole_groups, whole_groups + 3 * self.group - 1),
            _ => {
                let last = self.start_of_group(border.unwrap_or(self.right)) + self.place_in_group(self.right);
                (last + 1, last)
            }
        }
    }

    /// The first pixel of the run that ends before `end`.
    pub fn leftward(&self, row: &[u8], end: i32) -> i32 {
        let (end, first_group) = (end as usize, self.start_of_group(self.left));
        let own_group = self.start_of_group(end);
        let searched = if own_group < first_group { 0 } else { self.left.min(end) };
        let first = match memrchr(self.border, &row[searched..end]).map(|distance| searched + distance) {
            Some(x) if x >= own_group => x + 1,
            Some(x) => (x + 1).max(self.start_of_group(x) + self.place_in_group(self.left)),
            None => searched,
        };
        first as i32
    }
}
