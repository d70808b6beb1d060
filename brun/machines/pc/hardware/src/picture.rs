//! A finished image of a screen, and its PNG file.

use alloc::vec::Vec;

/// One of the EGA's 64 colours, as the bits `rgbRGB`: capitals give two thirds of the light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Colour(pub(crate) u8);

impl Colour {
    pub const BLACK: Colour = Colour(0);
    pub const WHITE: Colour = Colour(63);

    /// Red, green and blue, each from 0 to 3.
    pub(crate) fn levels(self) -> [u8; 3] {
        [2, 1, 0].map(|bit| (self.0 >> bit & 1) << 1 | self.0 >> (bit + 3) & 1)
    }

    pub fn rgb(self) -> [u8; 3] {
        self.levels().map(|level| level * 0x55)
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    /// The height at which the monitor showed it, for a width of 640.
    pub shown_height: usize,
    /// Indices into the palette, row by row from the top.
    pub pixels: Vec<u8>,
    pub palette: [Colour; 16],
}

impl Picture {
    pub fn to_png(&self) -> Vec<u8> {
        const EIGHT_BIT_INDEXED: [u8; 5] = [8, 3, 0, 0, 0];
        const NO_FILTER: &[u8] = &[0];
        let size = [self.width, self.height].map(|pixels| (pixels as u32).to_be_bytes());
        let rows: Vec<u8> =
            self.pixels.chunks(self.width).flat_map(|row| [NO_FILTER, row]).flatten().copied().collect();

        let mut file = b"\x89PNG\r\n\x1A\n".to_vec();
        add_chunk(&mut file, b"IHDR", &[size.as_flattened(), &EIGHT_BIT_INDEXED].concat());
        add_chunk(&mut file, b"PLTE", self.palette.map(Colour::rgb).as_flattened());
        add_chunk(&mut file, b"IDAT", &miniz_oxide::deflate::compress_to_vec_zlib(&rows, 6));
        add_chunk(&mut file, b"IEND", &[]);
        file
    }
}

fn add_chunk(file: &mut Vec<u8>, name: &[u8; 4], data: &[u8]) {
    file.extend((data.len() as u32).to_be_bytes());
    let start = file.len();
    file.extend(name);
    file.extend(data);
    file.extend(crc32fast::hash(&file[start..]).to_be_bytes());
}
