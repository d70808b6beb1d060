//! `CIRCLE`: circles, ellipses, arcs and sectors.

use core::f64::consts::{FRAC_PI_2, TAU};

use super::{Coordinates, Graphics, Point, line};
use crate::{Result, require, to_integer};

/// A full turn as programs write it, which is a little more.
const LARGEST_ANGLE: f64 = TAU + 1e-6;
/// The signs of x and y in each quadrant, anticlockwise from the right.
const QUADRANTS: [(i32, i32); 4] = [(1, -1), (-1, -1), (-1, 1), (1, 1)];

#[derive(Clone, Copy, Default)]
pub struct Circle {
    pub radius: f64,
    pub colour: Option<i32>,
    /// In radians. A negative angle adds a line to the centre.
    pub start: Option<f64>,
    pub end: Option<f64>,
    pub aspect: Option<f64>,
}

/// A pixel of an ellipse, by its distances across and up or down from the centre.
#[derive(Clone, Copy)]
struct Place {
    quadrant: usize,
    u: i32,
    v: i32,
}

impl Place {
    /// Rises anticlockwise.
    fn rank(self) -> (usize, i32, i32) {
        if self.quadrant.is_multiple_of(2) {
            (self.quadrant, self.v, -self.u)
        } else {
            (self.quadrant, -self.v, self.u)
        }
    }

    fn around(self, centre: Point) -> Point {
        let (x, y) = QUADRANTS[self.quadrant];
        centre.moved(x * self.u, y * self.v)
    }
}

struct Ellipse {
    half_width: i32,
    half_height: i32,
    /// The aspect is exactly 1, for which there is a method of its own.
    is_round: bool,
}

impl Ellipse {
    fn trace_quarter(&self, mut visit: impl FnMut(i32, i32)) {
        if self.is_round {
            return trace_octant(self.half_width, |u, v| [(u, v), (v, u)].into_iter().for_each(|(u, v)| visit(u, v)));
        }
        let (a, b) = (i64::from(self.half_width), i64::from(self.half_height));
        let excess = |u: i32, v: i32| (b * i64::from(u)).pow(2) + (a * i64::from(v)).pow(2) - (a * b).pow(2);
        let (mut u, mut v) = (self.half_width, 0);
        while u >= 0 {
            visit(u, v);
            let diagonal = excess(u - 1, v + 1);
            let rises = diagonal + excess(u - 1, v) <= 0;
            u -= i32::from(!rises || diagonal + excess(u, v + 1) >= 0);
            v += i32::from(rises);
        }
        // A narrow ellipse reaches the axis before its tip.
        (v..self.half_height).for_each(|v| visit(0, v));
    }

    fn place_at(&self, angle: f64) -> Place {
        let (sine, cosine) = libm::sincos(angle);
        let (mut u, mut v) =
            (nearest(f64::from(self.half_width) * cosine).abs(), nearest(f64::from(self.half_height) * sine).abs());
        if self.is_round {
            let (smaller, larger) = if u < v { (u, &mut v) } else { (v, &mut u) };
            trace_octant(self.half_width, |far, near| *larger = if near == smaller { far } else { *larger });
        }
        Place { quadrant: ((angle / FRAC_PI_2) as usize).min(3), u, v }
    }
}

/// Halves go to the even side.
fn nearest(value: f64) -> i32 {
    libm::rint(value) as i32
}

/// Visits the first eighth of a circle, from (radius, 0) up to the diagonal.
pub fn trace_octant(radius: i32, mut visit: impl FnMut(i32, i32)) {
    let (mut u, mut v, mut error) = (radius, 0, 1 - radius);
    while u >= v {
        visit(u, v);
        v += 1;
        if error < 0 {
            error += 2 * v + 1;
        } else {
            u -= 1;
            error += 2 * (v - u + 1);
        }
    }
}

impl Graphics<'_> {
    pub fn circle(&mut self, centre: Coordinates, circle: Circle) -> Result {
        let centre = self.pen.resolve(centre)?;
        let angles = [circle.start.unwrap_or(0.0), circle.end.unwrap_or(TAU)];
        require(circle.radius >= 0.0 && angles.iter().all(|angle| angle.abs() <= LARGEST_ANGLE))?;
        let ellipse = self.ellipse(circle.radius, circle.aspect.map_or(self.mode.aspect(), f64::abs))?;
        let colour = self.ink(circle.colour)?;

        let is_whole = circle.start.is_none() && circle.end.is_none();
        let ends = (!is_whole).then(|| angles.map(|angle| ellipse.place_at(angle.abs())));
        let ranks = ends.map(|ends| ends.map(Place::rank));
        let is_drawn = |place: Place| match ranks {
            None => true,
            Some([start, end]) if start <= end => (start..=end).contains(&place.rank()),
            Some([start, end]) => place.rank() >= start || place.rank() <= end,
        };
        ellipse.trace_quarter(|u, v| {
            for place in (0..4).map(|quadrant| Place { quadrant, u, v }).filter(|&place| is_drawn(place)) {
                self.canvas.plot(place.around(centre), colour);
            }
        });
        for (end, _) in ends.into_iter().flatten().zip(angles).filter(|&(_, angle)| angle < 0.0) {
            self.canvas.line(centre, end.around(centre), colour, line::SOLID);
        }
        self.pen.last = centre;
        Ok(())
    }

    /// The radius lies along the longer axis.
    fn ellipse(&self, radius: f64, aspect: f64) -> Result<Ellipse> {
        let [across, down] = self.pen.unit();
        let long = to_integer(radius * if aspect > 1.0 { down } else { across })?;
        let (half_width, half_height) = match aspect > 1.0 {
            true => (nearest(f64::from(long) / aspect), long),
            false => (long, nearest(f64::from(long) * aspect)),
        };
        Ok(Ellipse { half_width, half_height, is_round: aspect == 1.0 })
    }
}
