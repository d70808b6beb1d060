//! The shades, box lines and blocks of code page 437.

use core::ops::RangeInclusive;

pub const CODES: RangeInclusive<u8> = 0xB0..=0xDF;

/// How many lines leave the centre of each box character: a digit each for up, right, down and left.
#[rustfmt::skip]
const ARMS: [u16; 40] = [
    0x1010, 0x1011, 0x1012, 0x2021, 0x0021, 0x0012, 0x2022, 0x2020, 0x0022, 0x2002, 0x2001, 0x1002, 0x0011, 0x1100,
    0x1101, 0x0111, 0x1110, 0x0101, 0x1111, 0x1210, 0x2120, 0x2200, 0x0220, 0x2202, 0x0222, 0x2220, 0x0202, 0x2222,
    0x1202, 0x2101, 0x0212, 0x0121, 0x2100, 0x1200, 0x0210, 0x0120, 0x2121, 0x1212, 0x1001, 0x0110,
];

pub fn row(code: u8, y: usize, height: usize) -> u8 {
    let lower_half = if y >= height / 2 { 0xFF } else { 0 };
    match code {
        0xB0 => [0x88, 0x22][y % 2],
        0xB1 => [0xAA, 0x55][y % 2],
        0xB2 => [0xEE, 0xBB][y % 2],
        0xDB => 0xFF,
        0xDC => lower_half,
        0xDD => 0xF0,
        0xDE => 0x0F,
        0xDF => !lower_half,
        _ => {
            let arms = [12, 8, 4, 0].map(|shift| i32::from(ARMS[usize::from(code - 0xB3)] >> shift & 3));
            (0..8).fold(0, |bits, x| bits << 1 | u8::from(is_lit(arms, x - 3, y as i32 + 1 - height as i32 / 2)))
        }
    }
}

/// A double line is a band three pixels wide with its middle taken out. `x` and `y` count from the centre.
fn is_lit(arms: [i32; 4], x: i32, y: i32) -> bool {
    let (mut band, mut gap) = (false, false);
    for (side, (outward, across)) in [(-y, x), (x, y), (y, x), (-x, y)].into_iter().enumerate() {
        let [own, right, opposite, left] = [0, 1, 2, 3].map(|turn| arms[(side + turn) % 4]);
        let start = if right.max(left) == 2 { -1 } else { 0 };
        let stops_at_near_rail = right == 2 && left == 2 && opposite == 0;
        if own == 1 && across == 0 && outward >= if stops_at_near_rail { 1 } else { start } {
            return true;
        }
        band |= own == 2 && across.abs() <= 1 && outward >= start;
        gap |= own == 2 && across == 0 && outward >= 0;
    }
    band && !gap
}
