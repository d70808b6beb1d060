//! The characters on all pages of the screen.

use alloc::vec::Vec;
use core::ops::Range;

use crate::mode::{Mode, ROWS};

/// A character and its attribute. In a graphics mode the attribute is the colour in which the glyph was drawn.
pub(crate) type Cell = [u8; 2];

const MOST_PAGES: usize = 8;
/// A row has these columns once or twice.
const NARROWEST: usize = 40;

/// Scrolling moves no cell, but changes the order of a page's rows.
pub struct Cells {
    cells: Vec<Cell>,
    columns: usize,
    /// The cells from one page to the next: a power of two, and so more than the rows take.
    page_size: usize,
    /// Where in its page each row lies.
    order: [[u8; ROWS]; MOST_PAGES],
}

impl Cells {
    pub fn new(mode: &Mode, blank: Cell) -> Cells {
        let page_size = mode.text_page_size() / size_of::<Cell>();
        let order = [core::array::from_fn(|row| row as u8); MOST_PAGES];
        Cells { cells: alloc::vec![blank; mode.pages * page_size], columns: mode.columns, page_size, order }
    }

    #[inline(always)]
    fn start_of(&self, page: usize, row: usize) -> usize {
        page * self.page_size + usize::from(self.order[page][row]) * self.columns
    }

    pub fn cell(&self, page: usize, row: usize, column: usize) -> Cell {
        self.cells[self.start_of(page, row) + column]
    }

    #[inline(always)]
    pub fn part_of_row(&mut self, page: usize, row: usize, columns: Range<usize>) -> &mut [Cell] {
        let start = self.start_of(page, row);
        &mut self.cells[start + columns.start..start + columns.end]
    }

    #[inline]
    pub fn fill(&mut self, page: usize, rows: Range<usize>, cell: Cell) {
        for row in rows {
            self.part_of_row(page, row, 0..self.columns).as_chunks_mut().0.fill([cell; NARROWEST]);
        }
    }

    /// Moves some rows by one, up or down. The row that they cover takes the place that they leave.
    #[inline]
    pub fn move_rows(&mut self, page: usize, rows: Range<usize>, to: usize) {
        let (covered, left) = if to < rows.start { (to, rows.end - 1) } else { (rows.end, rows.start) };
        let order = &mut self.order[page];
        let spare = order[covered];
        order.copy_within(rows, to);
        order[left] = spare;
    }

    pub fn copy_page(&mut self, from: usize, to: usize) {
        let start = from * self.page_size;
        self.cells.copy_within(start..start + ROWS * self.columns, to * self.page_size);
        self.order[to] = self.order[from];
    }

    /// The index among [`Cells::bytes`] of a byte of the text modes' video memory.
    #[inline]
    pub fn locate_byte(&self, offset: usize) -> Option<usize> {
        let cell = Some(offset / 2).filter(|&cell| cell < self.cells.len())?;
        let (page, within) = (cell >> self.page_size.trailing_zeros(), cell & (self.page_size - 1));
        let (row, column) = Mode::row_and_place(within, self.columns);
        Some(if row < ROWS { 2 * (self.start_of(page, row) + column) + offset % 2 } else { offset })
    }

    pub fn bytes(&self) -> &[u8] {
        self.cells.as_flattened()
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.cells.as_flattened_mut()
    }
}
