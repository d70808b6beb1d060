//! `DRAW`

use abi::error;

use super::single::{add, cos, div, mul, sin};
use super::{Graphics, Ink, Point, wrapped};
use crate::macros::{Commands, Variables, low_byte};
use crate::{Error, Result, within};

const DIRECTIONS: [(u8, i32, i32); 8] = [
    (b'U', 0, -1),
    (b'D', 0, 1),
    (b'L', -1, 0),
    (b'R', 1, 0),
    (b'E', 1, -1),
    (b'F', 1, 1),
    (b'G', -1, 1),
    (b'H', -1, -1),
];
const RADIANS_PER_DEGREE: f64 = 0.017_453_292_f32 as f64;

/// What lasts from one `DRAW` to the next, beside the last point.
#[derive(Default)]
pub struct Turtle {
    /// In quarters.
    scale: Option<i32>,
    turn: Option<Turn>,
    /// How far it stands from the middle of the last point's pixel, in 256ths. So turned moves add up without drift.
    fractions: [i8; 2],
}

impl Turtle {
    pub fn drop_fractions(&mut self) {
        self.fractions = [0; 2];
    }

    /// Where a relative move ends: the pixel and the fractions.
    fn after_move(&self, from: Point, x: i32, y: i32) -> (Point, [i8; 2]) {
        let [x, y] = [x, y].map(|distance| self.scale.map_or(wrapped(distance), |scale| wrapped(distance * scale) / 4));
        let Some(turn) = &self.turn else { return (from.moved(x, y), self.fractions) };
        let [x, y] = turn.apply(x.into(), y.into());
        let [x, y] = [x + i32::from(self.fractions[0]), y + i32::from(self.fractions[1])];
        (from.moved((x + 128) >> 8, (y + 128) >> 8), [x as i8, y as i8])
    }
}

/// A rotation that keeps a move's length on the monitor, whose pixels are not square.
struct Turn {
    cosine: f64,
    x_from_y: f64,
    y_from_x: f64,
}

impl Turn {
    fn new(degrees: i32, aspect: i32) -> Option<Turn> {
        let (radians, aspect) = (mul(degrees.into(), RADIANS_PER_DEGREE), f64::from(aspect) / 256.0);
        (degrees != 0).then(|| {
            let sine = sin(radians);
            Turn { cosine: cos(radians), x_from_y: div(sine, aspect), y_from_x: -mul(sine, aspect) }
        })
    }

    /// The result is in 256ths. The original loses one that needs more than 24 bits.
    fn apply(&self, x: f64, y: f64) -> [i32; 2] {
        [(x, mul(y, self.x_from_y)), (y, mul(x, self.y_from_x))].map(|(own, other)| {
            let steps = libm::floor(add(add(mul(own, self.cosine), other) * 256.0, 0.5)) as i32;
            if steps.unsigned_abs() < 1 << 24 { steps } else { -i32::from(steps < 0) }
        })
    }
}

/// The prefixes of the next move.
#[derive(Default)]
struct Prefixes {
    /// `B`
    blind: bool,
    /// `N`
    returns: bool,
}

impl Graphics<'_> {
    pub fn draw(&mut self, text: &[u8], variables: &dyn Variables) -> Result {
        let mut commands = Commands::new(text, variables);
        let mut prefixes = Prefixes::default();
        while let Some(letter) = commands.letter()? {
            match letter {
                b'B' => prefixes.blind = true,
                b'N' => prefixes.returns = true,
                b'A' => self.turn(90 * within(low_byte(commands.argument()?), 0..=3)?),
                b'T' => {
                    commands.expect(b'A')?;
                    let degrees = within(commands.number()?, -360..=360)?;
                    self.turn(if degrees < 0 { degrees + 360 } else { degrees });
                }
                b'S' => self.pen.turtle.scale = Some(within(commands.argument()?, 1..=255)?),
                b'C' => self.pen.ink = Ink::plain(self.draw_colour(commands.argument()?)),
                b'P' => {
                    let (fill, border) = commands.pair()?;
                    self.pen.ink = Ink::plain(self.draw_colour(fill));
                    self.paint_with_ink(self.draw_colour(border))?;
                }
                _ => {
                    let (to, fractions) = self.destination(letter, &mut commands)?;
                    let Prefixes { blind, returns } = core::mem::take(&mut prefixes);
                    if !blind {
                        self.stroke(to, self.pen.last)?;
                    }
                    if !returns {
                        (self.pen.last, self.pen.turtle.fractions) = (to, fractions);
                    }
                }
            }
        }
        Ok(())
    }

    fn turn(&mut self, degrees: i32) {
        self.pen.turtle.turn = Turn::new(degrees, self.mode.aspect);
    }

    fn draw_colour(&self, number: i32) -> u8 {
        (number as u8).min(self.mode.top_colour())
    }

    /// An absolute `M` counts from the corner of the screen, whatever the view and the window.
    fn destination(&self, letter: u8, commands: &mut Commands) -> Result<(Point, [i8; 2])> {
        let (x, y) = if letter == b'M' {
            let is_relative = commands.is_at_sign();
            let (x, y) = commands.pair()?;
            if !is_relative {
                return Ok((Point { x, y }, [0; 2]));
            }
            (x, y)
        } else {
            let &(_, x, y) =
                DIRECTIONS.iter().find(|(name, ..)| *name == letter).ok_or(Error(error::ILLEGAL_FUNCTION_CALL))?;
            let count = commands.optional_argument()?.unwrap_or(1);
            (x * count, y * count)
        };
        Ok(self.pen.turtle.after_move(self.pen.last, x, y))
    }
}
