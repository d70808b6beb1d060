//! The original's flood fill, step for step, since what it leaves out depends on its order.
//!
//! A run of pixels that has been painted waits in a queue. In its turn, the runs that touch it in the next row are
//! painted. Where they reach beyond it, the paint also turns back. A run that already looked as it should ends the
//! search there.

use alloc::collections::VecDeque;

use abi::error;

use super::row::Row;
use super::runs::Runs;
use crate::graphics::{Area, Canvas, Ink, Point};
use crate::mode::Mode;
use crate::{Error, Result};

/// The original's queue takes nine bytes an entry, of the 60,000 that are free at best.
const LONGEST_QUEUE: usize = 60_000 / 9;
/// A tile with background rows can go round an island for ever. The original hangs; here so many runs without a
/// change end it.
const MOST_IDLE_RUNS: u32 = 1 << 19;

/// One row of what is painted.
pub struct Stripe {
    pub ink: Ink,
    pub is_of_tile: bool,
    /// The search goes on through a run that already looks like this.
    pub is_background: bool,
}

/// Some painted pixels, from which to go on to the row above or below.
#[derive(Clone, Copy)]
struct Front {
    left: Point,
    length: i32,
    /// -1 for upward, or 1.
    heading: i32,
    stripe: usize,
}

pub struct Flood<'a> {
    mode: &'a Mode,
    runs: Runs,
    /// The addresses in video memory of the row below the top one, and of the bottom one.
    limits: [usize; 2],
    stripes: &'a [Stripe],
    /// That of the row in hand.
    stripe: usize,
    queue: VecDeque<Front>,
    idle_runs: u32,
}

impl<'a> Flood<'a> {
    pub fn new(mode: &'a Mode, area: Area, stripes: &'a [Stripe], stripe: usize, border: u8) -> Flood<'a> {
        let limits = [mode.address(mode.width(), area.top as usize), mode.address(0, area.bottom as usize)];
        let runs = Runs::new(mode, area, border);
        Flood { mode, runs, limits, stripes, stripe, queue: VecDeque::new(), idle_runs: 0 }
    }

    pub fn stripe(&self) -> usize {
        self.stripe
    }

    pub fn spread(&mut self, canvas: &mut Canvas, start: Point) -> Result {
        let row = &mut Row::new(canvas, start.y);
        let Some(run) = self.runs.rightward(row, start.x, 1) else { return Ok(()) };
        self.cover(row, run.start, run.end);
        let (left, _) = self.paint_leftward(row, run.start);
        for heading in [-1, 1] {
            self.enqueue(row.pixel(left), run.end - left, heading)?;
        }
        while let Some(front) = self.queue.pop_front().filter(|_| self.idle_runs < MOST_IDLE_RUNS) {
            if let Some(front) = self.advance(front) {
                self.stripe = front.stripe;
                self.paint_row(&mut Row::new(canvas, front.left.y), front)?;
            }
        }
        Ok(())
    }

    /// Moves a front to its next row, if it may go there.
    ///
    /// The original compares addresses, and only within one block of 8 KB. That suits the CGA, whose odd rows have a
    /// block of their own. On the EGA, paint escapes from a view whose first or last row lies in two blocks.
    fn advance(&self, Front { left: Point { x, y }, length, heading, stripe }: Front) -> Option<Front> {
        let count = self.stripes.len();
        let (address, [top, bottom]) = (self.mode.address(x as usize, y as usize), self.limits);
        let shares_block = |limit: usize| (address ^ limit) & 0x6000 == 0;
        let (is_at_limit, stripe) = match heading < 0 {
            true => (address < top && shares_block(top), if stripe == 0 { count } else { stripe } - 1),
            false => (address >= bottom && shares_block(bottom), if stripe + 1 == count { 0 } else { stripe + 1 }),
        };
        let left = Point { x, y: y + heading };
        let is_on_screen = (0..self.mode.height as i32).contains(&left.y);
        (is_on_screen && !is_at_limit).then_some(Front { left, length, heading, stripe })
    }

    /// Paints the runs that begin within a front.
    fn paint_row(&mut self, row: &mut Row, Front { left: Point { mut x, .. }, length, heading, .. }: Front) -> Result {
        let (mut remaining, mut is_first) = (length, true);
        while let Some(run) = self.runs.rightward(row, x, remaining) {
            let goes_on = self.cover(row, run.start, run.end);
            let (left, goes_on_left) =
                if core::mem::take(&mut is_first) { self.paint_leftward(row, run.start) } else { (run.start, false) };
            if goes_on_left && run.start - left > 1 {
                self.enqueue(row.pixel(left), run.start - left, -heading)?;
            }
            if goes_on || goes_on_left {
                self.enqueue(row.pixel(left), run.end - left, heading)?;
            }
            (remaining, x) = (remaining - (run.end - x), run.stop);
            if remaining <= 0 {
                let overhang = -remaining - 1;
                return if overhang > 0 { self.enqueue(row.pixel(x - overhang), overhang, -heading) } else { Ok(()) };
            }
        }
        Ok(())
    }

    /// Gives the first pixel of the run that ends before `end`, and whether the search goes on from it.
    ///
    /// On the EGA, a run of plain colour that meets the border just between two bytes is judged by its last byte
    /// alone. If that looks done, the rest is left as it is.
    fn paint_leftward(&mut self, row: &mut Row, end: i32) -> (i32, bool) {
        let left = self.runs.leftward(row, end);
        if left == end {
            return (left, false);
        }
        let meets_border_between_bytes = left % 8 == 0 && !self.runs.is_left_side(left);
        if meets_border_between_bytes && self.mode.is_planar() && !self.stripes[self.stripe].is_of_tile {
            let last_byte = (end - 1) / 8 * 8;
            let goes_on = self.cover(row, last_byte, end);
            if goes_on {
                self.cover(row, left, last_byte);
            }
            return (left, goes_on);
        }
        (left, self.cover(row, left, end))
    }

    /// Whether the search goes on from these pixels.
    fn cover(&mut self, row: &mut Row, start: i32, end: i32) -> bool {
        let stripe = &self.stripes[self.stripe];
        let has_changed = row.cover(start..end, stripe.ink);
        self.idle_runs = if has_changed { 0 } else { self.idle_runs + 1 };
        has_changed || stripe.is_background
    }

    fn enqueue(&mut self, left: Point, length: i32, heading: i32) -> Result {
        if self.queue.len() == LONGEST_QUEUE {
            return Err(Error(error::OUT_OF_MEMORY));
        }
        self.queue.push_back(Front { left, length, heading, stripe: self.stripe });
        Ok(())
    }
}
