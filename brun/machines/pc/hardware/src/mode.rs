//! The modes of `SCREEN`, as on an EGA with 256 KB.

#[derive(Debug, PartialEq)]
pub struct Mode {
    pub number: i32,
    pub columns: usize,
    /// In pixels.
    pub height: usize,
    pub colours: usize,
    pub pages: usize,
    /// What the BIOS calls it.
    pub bios_number: u8,
}

pub const ROWS: usize = 25;

pub static MODES: [Mode; 7] = [
    Mode { number: 0, columns: 80, height: 400, colours: 16, pages: 4, bios_number: 3 },
    Mode { number: 0, columns: 40, height: 400, colours: 16, pages: 8, bios_number: 1 },
    Mode { number: 1, columns: 40, height: 200, colours: 4, pages: 8, bios_number: 4 },
    Mode { number: 2, columns: 80, height: 200, colours: 2, pages: 8, bios_number: 6 },
    Mode { number: 7, columns: 40, height: 200, colours: 16, pages: 8, bios_number: 13 },
    Mode { number: 8, columns: 80, height: 200, colours: 16, pages: 4, bios_number: 14 },
    Mode { number: 9, columns: 80, height: 350, colours: 16, pages: 2, bios_number: 16 },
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

    /// The ratio of height to width, in pixels, of what looks round on a 4:3 monitor.
    pub fn aspect(&self) -> f64 {
        (4 * self.height) as f64 / (3 * self.width()) as f64
    }

    /// The bytes of text memory from one page to the next.
    pub fn text_page_size(&self) -> usize {
        (ROWS * self.columns * 2).next_power_of_two()
    }

    /// The bits that a pixel takes in each plane, and the number of planes.
    fn packing(&self) -> (usize, usize) {
        if self.is_planar() { (1, 4) } else { (self.colours.ilog2() as usize, 1) }
    }

    pub fn pixel_bits(&self) -> usize {
        self.packing().0
    }

    /// The bytes that a row of pixels takes in `GET` and in a tile.
    pub fn packed_size(&self, pixels: usize) -> usize {
        let (bits, planes) = self.packing();
        (pixels * bits).div_ceil(8) * planes
    }

    pub fn pack(&self, pixels: &[u8], bytes: &mut [u8]) {
        let (bits, planes) = self.packing();
        bytes.fill(0);
        for (plane, bytes) in bytes.chunks_mut(bytes.len() / planes).enumerate() {
            for (x, pixel) in pixels.iter().enumerate() {
                bytes[x * bits / 8] |= (pixel >> plane & ((1 << bits) - 1)) << (8 - bits - x * bits % 8);
            }
        }
    }

    pub fn unpack(&self, bytes: &[u8], pixels: &mut [u8]) {
        let (bits, planes) = self.packing();
        pixels.fill(0);
        for (plane, bytes) in bytes.chunks(bytes.len() / planes).enumerate() {
            for (x, pixel) in pixels.iter_mut().enumerate() {
                *pixel |= (bytes[x * bits / 8] >> (8 - bits - x * bits % 8) & ((1 << bits) - 1)) << plane;
            }
        }
    }
}
