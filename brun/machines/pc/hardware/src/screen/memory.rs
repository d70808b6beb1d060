//! The adapter as `PEEK`, `POKE` and `OUT` see it: video memory, the BIOS's notes on it, and a few ports.

use core::ops::Range;

use super::Screen;
use crate::mode::{Mode, ODD_ROWS};
use crate::packing::{Packing, first_group, set_first_group, spread_bits};

const CGA_MEMORY: usize = 0xB8000;
const EGA_MEMORY: usize = 0xA0000;
const CURSOR_PLACES: Range<usize> = 0x450..0x460;

impl Screen {
    /// An index among the bytes of the cells.
    #[inline(always)]
    fn locate_text(&self, address: usize) -> Option<usize> {
        self.cells.locate_byte(address.checked_sub(CGA_MEMORY).filter(|_| !self.is_graphic())?)
    }

    #[inline(always)]
    fn locate_pixels(&self, address: usize) -> Option<Range<usize>> {
        let mode = self.mode;
        let row_size = mode.columns * mode.pixel_bits();
        let (page, row, place) = if mode.is_planar() {
            let offset = address.checked_sub(EGA_MEMORY)?;
            let page_size = (row_size * mode.height).next_power_of_two();
            let (row, place) = Mode::row_and_place(offset & (page_size - 1), row_size);
            (offset >> page_size.trailing_zeros(), row, place)
        } else {
            let offset = address.checked_sub(CGA_MEMORY)?;
            let (row, place) = Mode::row_and_place(offset % ODD_ROWS, row_size);
            (offset / (2 * ODD_ROWS), row * 2 + offset / ODD_ROWS % 2, place)
        };
        let start = self.pixels_of(page).start + row * mode.width() + place * mode.pixels_per_byte();
        (page < mode.pages && row < mode.height).then_some(start..start + mode.pixels_per_byte())
    }

    /// The byte at a 20-bit address, if it is the screen's.
    #[inline(always)]
    pub fn peek(&self, address: usize) -> Option<u8> {
        let byte = if self.is_graphic() { self.peek_pixels(address) } else { self.peek_text(address) };
        byte.or_else(|| self.bios_byte(address))
    }

    /// The same for the video memory of a text mode alone.
    #[inline(always)]
    pub fn peek_text(&self, address: usize) -> Option<u8> {
        self.cells.bytes().get(self.locate_text(address)?).copied()
    }

    fn peek_pixels(&self, address: usize) -> Option<u8> {
        let (packing, mut planes) = (self.mode.packing(), [0; 4]);
        packing.pack(self.pixels.get(self.locate_pixels(address)?).unwrap_or_default(), &mut planes);
        Some(planes[usize::from(self.read_plane) & (packing.planes() - 1)])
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
    #[inline(always)]
    pub fn poke(&mut self, address: usize, byte: u8) -> bool {
        if self.is_graphic() { self.poke_pixels(address, byte) } else { self.poke_text(address, byte) }
    }

    /// The same for a text mode alone.
    #[inline(always)]
    pub fn poke_text(&mut self, address: usize, byte: u8) -> bool {
        self.locate_text(address)
            .and_then(|index| self.cells.bytes_mut().get_mut(index))
            .map(|old| *old = byte)
            .is_some()
    }

    #[inline(always)]
    fn poke_pixels(&mut self, address: usize, byte: u8) -> bool {
        let Some(range) = self.locate_pixels(address) else { return false };
        if range.end > self.pixels.len() {
            self.provide_page(range.start / self.pixels_of(0).len());
        }
        let pixels = &mut self.pixels[range];
        match self.mode.packing() {
            Packing::Planes => {
                let planes = self.written_planes & self.mode.top_colour();
                let kept = first_group(pixels) & u64::from_le_bytes([!planes; 8]);
                set_first_group(pixels, kept | (spread_bits(byte) * u64::from(planes)));
            }
            Packing::Bits => set_first_group(pixels, spread_bits(byte)),
            Packing::Pairs => pixels[..4].copy_from_slice(&Packing::Pairs.unpack(&[byte], 0).to_le_bytes()[..4]),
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
