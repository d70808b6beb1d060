//! The modes of `SCREEN`, as on an EGA with 256 KB.

use crate::packing::Packing;

#[derive(Debug, PartialEq)]
pub struct Mode {
    pub number: i32,
    pub columns: usize,
    /// In pixels.
    pub height: usize,
    pub colours: usize,
    pub pages: usize,
    /// The height of what looks round on the monitor, in 256ths of its width.
    pub aspect: i32,
    /// What the BIOS calls it.
    pub bios_number: u8,
}

pub const ROWS: usize = 25;
/// Only DOS's driver scrolls it.
pub const BOTTOM_ROW: usize = ROWS - 1;
/// In SCREEN 1 and 2 the odd rows lie this far behind the even ones.
pub const ODD_ROWS: usize = 0x2000;

pub static MODES: [Mode; 7] = [
    Mode { number: 0, columns: 80, height: 400, colours: 16, pages: 4, aspect: 0, bios_number: 3 },
    Mode { number: 0, columns: 40, height: 400, colours: 16, pages: 8, aspect: 0, bios_number: 1 },
    Mode { number: 1, columns: 40, height: 200, colours: 4, pages: 8, aspect: 213, bios_number: 4 },
    Mode { number: 2, columns: 80, height: 200, colours: 2, pages: 8, aspect: 107, bios_number: 6 },
    Mode { number: 7, columns: 40, height: 200, colours: 16, pages: 8, aspect: 213, bios_number: 13 },
    Mode { number: 8, columns: 80, height: 200, colours: 16, pages: 4, aspect: 107, bios_number: 14 },
    Mode { number: 9, columns: 80, height: 350, colours: 16, pages: 2, aspect: 187, bios_number: 16 },
];

impl Mode {
    /// Only the text mode comes in two widths.
    pub fn find(number: i32, columns: usize) -> Option<&'static Mode> {
        MODES.iter().find(|mode| mode.number == number && (mode.is_graphic() || mode.columns == columns))
    }

    /// The mode to which `WIDTH` switches.
    pub fn with_columns(&'static self, columns: usize) -> Option<&'static Mode> {
        let number = match (self.number, columns) {
            _ if columns == self.columns => self.number,
            (1, _) => 2,
            (2 | 9, _) => 1,
            (7, _) => 8,
            (8, _) => 7,
            _ => 0,
        };
        Mode::find(number, columns).filter(|mode| mode.columns == columns)
    }

    pub fn is_graphic(&self) -> bool {
        self.number != 0
    }

    /// Whether each bit of a colour lies in a plane of its own.
    pub fn is_planar(&self) -> bool {
        self.number >= 7
    }

    pub fn width(&self) -> usize {
        self.columns * 8
    }

    pub fn cell_height(&self) -> usize {
        self.height / ROWS
    }

    pub fn top_colour(&self) -> u8 {
        self.colours as u8 - 1
    }

    /// The bytes of text memory from one page to the next.
    pub fn text_page_size(&self) -> usize {
        (ROWS * self.columns * 2).next_power_of_two()
    }

    pub fn packing(&self) -> Packing {
        match self.colours {
            _ if self.is_planar() => Packing::Planes,
            4 => Packing::Pairs,
            _ => Packing::Bits,
        }
    }

    /// The bits that a pixel takes in each plane.
    pub fn pixel_bits(&self) -> usize {
        if self.colours == 4 { 2 } else { 1 }
    }

    pub fn pixels_per_byte(&self) -> usize {
        if self.pixel_bits() == 2 { 4 } else { 8 }
    }

    /// The bytes that a row of pixels takes in `GET` and in a tile.
    pub fn packed_size(&self, pixels: usize) -> usize {
        (pixels * self.pixel_bits()).div_ceil(8) * self.packing().planes()
    }

    /// Divides by the size of a row, which in cells and in bytes is always 40 or 80. A constant divisor costs far less,
    /// and no page has 64 KB.
    #[inline]
    pub fn row_and_place(offset: usize, row_size: usize) -> (usize, usize) {
        let row = (usize::from(offset as u16) / 40) >> u32::from(row_size > 40);
        (row, offset - row * row_size)
    }

    /// Where a pixel lies in its page of video memory.
    pub fn address(&self, x: usize, y: usize) -> usize {
        let (block, row) = if self.is_planar() { (0, y) } else { (y % 2 * ODD_ROWS, y / 2) };
        block + (row * self.width() + x) * self.pixel_bits() / 8
    }
}
