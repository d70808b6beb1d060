//! The names and addresses of NCRGRAF, the NCR Decision Mate V's graphics library, for which the runtime stands in.

use core::ops::RangeInclusive;

pub const LIBRARY: &str = "NCRGRAF";
/// The byte that tells which argument was last refused.
pub const STATUS: (&str, u16) = ("GSTAT", 0xB001);

/// In the order of the library's table of jumps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Routine {
    Init,
    Point,
    Zoom,
    Circle,
    Line,
    Box,
    Rectangle,
    Pattern,
    Mode,
    Text,
    Exit,
    Print,
    Arc,
    Clear,
}

pub const ROUTINES: [(Routine, &str); 14] = [
    (Routine::Init, "GINIT"),
    (Routine::Point, "GPOINT"),
    (Routine::Zoom, "GZOOM"),
    (Routine::Circle, "GCIRCL"),
    (Routine::Line, "GLINE"),
    (Routine::Box, "GBOX"),
    (Routine::Rectangle, "GRECT"),
    (Routine::Pattern, "GPATT"),
    (Routine::Mode, "GMODE"),
    (Routine::Text, "GTEXT"),
    (Routine::Exit, "GEXIT"),
    (Routine::Print, "GPRINT"),
    (Routine::Arc, "GARC"),
    (Routine::Clear, "GCLEAR"),
];

pub const ADDRESSES: RangeInclusive<u16> = Routine::Init.address()..=Routine::Clear.address();

impl Routine {
    pub const fn address(self) -> u16 {
        0xB002 + 3 * self as u16
    }

    pub fn at(address: u16) -> Option<Routine> {
        ROUTINES.iter().map(|&(routine, _)| routine).find(|routine| routine.address() == address)
    }
}
