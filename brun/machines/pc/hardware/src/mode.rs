//! The modes of `SCREEN`, as on an EGA with 256 KB.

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
/// In SCREEN 1 and 2 the odd rows lie this far behind the even ones.
pub const ODD_ROWS: usize = 0x2000;

// A product with one of these holds copies of the other factor, each a byte and a pixel further on than the last. So
// one multiplication spreads the pixels of a byte over a word, or gathers them from it.
const EIGHT_COPIES: u64 = 0x8040_2010_0804_0201;
const FOUR_COPIES: u32 = 0x4010_0401;
const LOWEST_BITS: u64 = 0x0101_0101_0101_0101;

pub static MODES: [Mode; 7] = [
    Mode { number: 0, columns: 80, height: 400, colours: 16, pages: 4, aspect: 0, bios_number: 3 },
    Mode { number: 0, columns: 40, height: 400, colours: 16, pages: 8, aspect: 0, bios_number: 1 },
    Mode { number: 1, columns: 40, height: 200, colours: 4, pages: 8, aspect: 213, bios_number: 4 },
    Mode { number: 2, columns: 80, height: 200, colours: 2, pages: 8, aspect: 107, bios_number: 6 },
    Mode { number: 7, columns: 40, height: 200, colours: 16, pages: 8, aspect: 213, bios_number: 13 },
    Mode { number: 8, columns: 80, height: 200, colours: 16, pages: 4, aspect: 107, bios_number: 14 },
    Mode { number: 9, columns: 80, height: 350, colours: 16, pages: 2, aspect: 187, bios_number: 16 },
];

/// A byte for each bit, the highest first.
#[inline(always)]
pub fn spread_bits(bits: u8) -> u64 {
    static SPREAD: [u64; 256] = {
        let (mut words, mut bits) = ([0; 256], 0);
        while bits < words.len() {
            words[bits] = (bits as u64).wrapping_mul(EIGHT_COPIES) >> 7 & LOWEST_BITS;
            bits += 1;
        }
        words
    };
    SPREAD[usize::from(bits)]
}

/// The reverse, for the lowest bit of each byte.
#[inline(always)]
fn gather_bits(word: u64) -> u8 {
    ((word & LOWEST_BITS).wrapping_mul(EIGHT_COPIES) >> 56) as u8
}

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

    pub fn planes(&self) -> usize {
        if self.is_planar() { 4 } else { 1 }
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
        (pixels * self.pixel_bits()).div_ceil(8) * self.planes()
    }

    /// Divides by the size of a row, which in cells and in bytes is always 40 or 80. A constant divisor costs far less.
    #[inline]
    pub fn row_and_place(offset: usize, row_size: usize) -> (usize, usize) {
        let row = (offset / 40) >> (row_size / 80);
        (row, offset - row * row_size)
    }

    /// Where a pixel lies in its page of video memory.
    pub fn address(&self, x: usize, y: usize) -> usize {
        let (block, row) = if self.is_planar() { (0, y) } else { (y % 2 * ODD_ROWS, y / 2) };
        block + (row * self.width() + x) * self.pixel_bits() / 8
    }

    /// The pixels must fill whole bytes.
    #[inline(always)]
    pub fn pack(&self, pixels: &[u8], bytes: &mut [u8]) {
        let words = pixels.as_chunks().0.iter().map(|&pixels| u64::from_le_bytes(pixels));
        if self.is_planar() {
            let (front, back) = bytes[..4 * words.len()].split_at_mut(2 * words.len());
            let ((blue, green), (red, bright)) = (front.split_at_mut(words.len()), back.split_at_mut(words.len()));
            for ((((word, blue), green), red), bright) in words.zip(blue).zip(green).zip(red).zip(bright) {
                [*blue, *green, *red, *bright] = [0, 1, 2, 3].map(|plane| gather_bits(word >> plane));
            }
        } else if self.pixel_bits() == 1 {
            bytes.iter_mut().zip(words).for_each(|(byte, word)| *byte = gather_bits(word));
        } else {
            for (byte, &pixels) in bytes.iter_mut().zip(pixels.as_chunks().0) {
                *byte = (u32::from_le_bytes(pixels).wrapping_mul(FOUR_COPIES) >> 24) as u8;
            }
        }
    }

    /// The pixels must fill whole bytes.
    #[inline(always)]
    pub fn unpack(&self, bytes: &[u8], pixels: &mut [u8]) {
        if self.is_planar() {
            let words = pixels.as_chunks_mut().0;
            let planes: [&[u8]; 4] = core::array::from_fn(|plane| &bytes[plane * words.len()..][..words.len()]);
            for (index, word) in words.iter_mut().enumerate() {
                *word = planes.iter().rev().fold(0, |word, plane| 2 * word + spread_bits(plane[index])).to_le_bytes();
            }
        } else if self.pixel_bits() == 1 {
            pixels
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(bytes)
                .for_each(|(word, &byte)| *word = spread_bits(byte).to_le_bytes());
        } else {
            for (pixels, &byte) in pixels.as_chunks_mut().0.iter_mut().zip(bytes) {
                *pixels = (u32::from(byte).wrapping_mul(FOUR_COPIES) >> 6 & 0x0303_0303).to_le_bytes();
            }
        }
    }
}
