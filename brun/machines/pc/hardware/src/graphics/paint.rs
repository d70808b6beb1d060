//! `PAINT`: a flood fill that works a row at a time, from a list of seeds.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::{Canvas, Coordinates, Graphics, Point};
use crate::{Result, require};

pub enum Fill<'a> {
    Colour(Option<i32>),
    /// `background` is a row of a tile at which painting goes on even though it looks done.
    Tile {
        tile: &'a [u8],
        background: &'a [u8],
    },
}

/// One row of what is painted.
struct Stripe {
    pixels: [u8; 8],
    /// A run that already looks like this is painted all the same. Any other that does ends the fill there.
    is_crossed: bool,
}

impl Graphics<'_> {
    pub fn paint(&mut self, start: Coordinates, fill: Fill, border: Option<i32>) -> Result {
        let start = self.pen.resolve(start)?;
        self.paint_from(start, fill, border)
    }

    pub(super) fn paint_from(&mut self, start: Point, fill: Fill, border: Option<i32>) -> Result {
        let (stripes, default_border) = match fill {
            Fill::Colour(number) => {
                let colour = self.ink(number)?;
                (vec![Stripe { pixels: [colour; 8], is_crossed: false }], colour)
            }
            Fill::Tile { tile, background } => (self.stripes(tile, background)?, self.foreground),
        };
        let border = self.colour(border, default_border)?;
        self.pen.last = start;
        if self.canvas.clip.contains(start) && self.canvas.row(start.y)[start.x as usize] != border {
            flood(&mut self.canvas, start, &stripes, border);
        }
        Ok(())
    }

    fn stripes(&self, tile: &[u8], background: &[u8]) -> Result<Vec<Stripe>> {
        require(!tile.is_empty())?;
        let width = 8 / self.mode.pixel_bits();
        let size = self.mode.packed_size(width);
        let stripe = |row: &[u8]| {
            let (mut bytes, mut pixels) = ([0; 4], [0; 8]);
            bytes[..row.len()].copy_from_slice(row);
            self.mode.unpack(&bytes[..size], &mut pixels[..width]);
            pixels.copy_within(..8 - width, width);
            Stripe { pixels, is_crossed: pixels == [0; 8] || background.starts_with(row) }
        };
        Ok(tile.chunks(size).map(stripe).collect())
    }
}

fn flood(canvas: &mut Canvas, start: Point, stripes: &[Stripe], border: u8) {
    let (clip, width) = (canvas.clip, canvas.width);
    let stripe_at = |y: i32| &stripes[y as usize % stripes.len()];
    let mut crossed = vec![false; if stripes.iter().any(|stripe| stripe.is_crossed) { canvas.pixels.len() } else { 0 }];
    let is_due = |row: &[u8], crossed: &[bool], x: usize, y: i32| match stripe_at(y) {
        _ if row[x] == border => false,
        Stripe { is_crossed: true, .. } => !crossed[y as usize * width + x],
        stripe => row[x] != stripe.pixels[x % 8],
    };
    let mut seeds = Vec::new();
    let mut next = Some((start.x as usize, start.y));
    while let Some((x, y)) = next {
        let (row, stripe) = (canvas.row_mut(y), stripe_at(y));
        let run = run_around(row, x, clip.left as usize..=clip.right as usize, border);
        run.clone().for_each(|x| row[x] = stripe.pixels[x % 8]);
        if stripe.is_crossed {
            crossed[y as usize * width..][run.clone()].fill(true);
        }
        for y in [y - 1, y + 1].into_iter().filter(|y| (clip.top..=clip.bottom).contains(y)) {
            let (row, mut x) = (canvas.row(y), *run.start());
            while let Some(seed) = (x..=*run.end()).find(|&x| is_due(row, &crossed, x, y)) {
                seeds.push((seed, y));
                x = run_around(row, seed, seed..=*run.end(), border).end() + 1;
            }
        }
        next = core::iter::from_fn(|| seeds.pop()).find(|&(x, y)| is_due(canvas.row(y), &crossed, x, y));
    }
}

/// The pixels to both sides of `x`, as far as the border or the limits.
fn run_around(row: &[u8], x: usize, limits: RangeInclusive<usize>, border: u8) -> RangeInclusive<usize> {
    let before = row[*limits.start()..x].iter().rev().take_while(|&&pixel| pixel != border).count();
    let after = row[x + 1..=*limits.end()].iter().take_while(|&&pixel| pixel != border).count();
    x - before..=x + after
}
