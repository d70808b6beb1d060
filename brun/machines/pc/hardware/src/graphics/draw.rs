//! `DRAW`

use abi::error;

use super::{Fill, Graphics, Point, line};
use crate::macros::{Commands, Variables};
use crate::{Error, Result, round, to_integer, within};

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
                b'A' => self.pen.degrees = 90 * within(commands.optional_number()?.unwrap_or(0), 0..=3)?,
                b'T' => {
                    commands.expect(b'A')?;
                    self.pen.degrees = within(commands.optional_number()?.unwrap_or(0), -360..=360)?;
                }
                b'S' => self.pen.scale = within(commands.number()?, 1..=255)?,
                b'C' => drop(self.ink(commands.optional_number()?.or(Some(0)))?),
                b'P' => {
                    let (colour, border) = commands.pair()?;
                    self.paint_from(self.pen.last, Fill::Colour(Some(colour)), Some(border))?;
                }
                _ => {
                    let to = self.destination(letter, &mut commands)?;
                    self.travel(to, core::mem::take(&mut prefixes))?;
                }
            }
        }
        Ok(())
    }

    fn destination(&self, letter: u8, commands: &mut Commands) -> Result<Point> {
        if letter == b'M' {
            let is_relative = commands.is_at_sign();
            let (x, y) = commands.pair()?;
            return Ok(if is_relative { self.stepped(x, y) } else { self.pen.origin.moved(x, y) });
        }
        let &(_, x, y) =
            DIRECTIONS.iter().find(|(name, ..)| *name == letter).ok_or(Error(error::ILLEGAL_FUNCTION_CALL))?;
        let count = commands.optional_number()?.unwrap_or(1);
        Ok(self.stepped(x * count, y * count))
    }

    /// Scales a relative move and turns it, so that it keeps its length on the monitor.
    fn stepped(&self, x: i32, y: i32) -> Point {
        let (x, y) = (x * self.pen.scale / 4, y * self.pen.scale / 4);
        let stretch = 1.0 / self.mode.aspect();
        let (narrowed_x, widened_y) = (f64::from(x) / stretch, f64::from(y) * stretch);
        let (x, y) = match self.pen.degrees {
            0 | 360 => (x, y),
            90 => (widened_y as i32, -floor_quotient(x, stretch)),
            180 => (-x, -y),
            270 => (-(widened_y as i32), floor_quotient(x, stretch)),
            degrees => {
                let (sine, cosine) = libm::sincos(f64::from(degrees).to_radians());
                (round(f64::from(x) * cosine + widened_y * sine), round(f64::from(y) * cosine - narrowed_x * sine))
            }
        };
        self.pen.last.moved(x, y)
    }

    fn travel(&mut self, to: Point, prefixes: Prefixes) -> Result {
        to_integer(to.x.into()).and(to_integer(to.y.into()))?;
        if !prefixes.blind {
            self.canvas.line(self.pen.last, to, self.pen.colour.unwrap_or(self.foreground), line::SOLID);
        }
        if !prefixes.returns {
            self.pen.last = to;
        }
        Ok(())
    }
}

fn floor_quotient(dividend: i32, divisor: f64) -> i32 {
    libm::floor(f64::from(dividend) / divisor) as i32
}
