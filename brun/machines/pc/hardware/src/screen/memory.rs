//! The adapter as `PEEK`, `POKE` and `OUT` see it: video memory, the BIOS's notes on it, and a few ports.

use core::ops::Range;

use super::Screen;
use crate::mode::ODD_ROWS;

const CGA_MEMORY: usize = 0xB8000;
const EGA_MEMORY: usize = 0xA0000;
const CURSOR_PLACES: Range<usize> = 0x450..0x460;

enum Location {
    /// An index among the bytes of the cells.
    Text(usize),
    Pixels(Range<usize>),
}

impl Screen {
    fn locate_byte(&self, address: usize) -> Option<Location> {
        let mode = self.mode;
        let per_byte = mode.pixels_per_byte();
        let row_size = mode.width() / per_byte;
        let (page, row, offset) = if mode.is_planar() {
            let offset = address.checked_sub(EGA_MEMORY)?;
            let page_size = (row_size * mode.height).next_power_of_two();
            (offset / page_size, offset % page_size / row_size, offset % page_size)
        } else {
            let offset = address.checked_sub(CGA_MEMORY)?;
            if !mode.is_graphic() {
                return (offset < 2 * self.cells.len()).then_some(Location::Text(offset));
            }
            (offset / (2 * ODD_ROWS), offset % ODD_ROWS / row_size * 2 + offset / ODD_ROWS % 2, offset % ODD_ROWS)
        };
        let start = self.pixels_of(page).start + row * mode.width() + offset % row_size * per_byte;
        (page < mode.pages && row < mode.height).then_some(Location::Pixels(start..start + per_byte))
    }

    /// The byte at a 20-bit address, if it is the screen's.
    pub fn peek(&self, address: usize) -> Option<u8> {
        match self.locate_byte(address) {
            Some(Location::Text(index)) => Some(self.cells.as_flattened()[index]),
            Some(Location::Pixels(range)) => {
                let mut planes = [0; 4];
                let planes = &mut planes[..self.mode.packed_size(range.len())];
                self.mode.pack(self.pixels.get(range).unwrap_or_default(), planes);
                Some(planes[usize::from(self.read_plane) % planes.len()])
            }
            None => self.bios_byte(address),
        }
    }

    fn bios_byte(&self, address: usize) -> Option<u8> {
        let (row, column) = self.cursor_place();
        Some(match address {
            0x449 => match (self.mode.number, self.has_burst) {
                (0, false) => self.mode.bios_number - 1,
                (1, true) => self.mode.bios_number + 1,
                _ => self.mode.bios_number,
            },
            0x44A => self.mode.columns as u8,
            0x44D => (self.mode.text_page_size() >> 8) as u8,
            _ if CURSOR_PLACES.contains(&address) => [column, row][address % 2] as u8,
            0x462 => self.visible_page as u8,
            0x484 => super::ROWS as u8 - 1,
            0x485 => self.mode.cell_height() as u8,
            _ => return None,
        })
    }

    /// Whether the address is in video memory.
    pub fn poke(&mut self, address: usize, byte: u8) -> bool {
        match self.locate_byte(address) {
            Some(Location::Text(index)) => self.cells.as_flattened_mut()[index] = byte,
            Some(Location::Pixels(range)) => {
                self.provide_page(range.start / self.pixels_of(0).len());
                let mut written = [0; 8];
                self.mode.unpack(&[byte; 4][..self.mode.packed_size(range.len())], &mut written[..range.len()]);
                let planes = if self.mode.is_planar() { self.written_planes } else { 0xFF };
                for (pixel, new) in self.pixels[range].iter_mut().zip(written) {
                    *pixel = *pixel & !planes | new & planes;
                }
            }
            None => return false,
        }
        true
    }

    /// `OUT`. The EGA's two data ports are taken to address the registers that select planes.
    pub fn write_port(&mut self, port: u16, byte: u8) {
        match port {
            0x3C5 => self.written_planes = byte,
            0x3CF => self.read_plane = byte,
            0x3D9 => self.select_colours(byte),
            _ => {}
        }
    }

    /// The bytes of the BIOS's 8 by 8 glyphs, which programs read to print large letters.
    pub fn rom_font() -> alloc::vec::Vec<u8> {
        let font = crate::font::Font::new(8, Default::default());
        (0..128).flat_map(|code| font.glyph(code)).copied().collect()
    }
}
