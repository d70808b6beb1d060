//! Text: the cursor, control codes, scrolling and clearing.

use core::ops::Range;

use super::{Cell, ROWS, Screen, stamp};
use crate::{Result, optional, require, within};

const BOTTOM_ROW: usize = ROWS - 1;

#[derive(Clone, Copy, Default)]
pub struct Cursor {
    row: usize,
    column: usize,
    /// A character has gone into the last column. The cursor moves on, and the screen scrolls, only with the next.
    wrap_due: bool,
}

impl Screen {
    pub fn columns(&self) -> usize {
        self.mode.columns
    }

    /// `CSRLIN`
    pub fn row(&self) -> usize {
        self.cursor.row + 1 + usize::from(self.cursor.wrap_due && self.cursor.row + 1 < self.scrolling_rows().end)
    }

    /// `POS`
    pub fn column(&self) -> usize {
        if self.cursor.wrap_due { 1 } else { self.cursor.column + 1 }
    }

    /// The cells of its row that lie before the cursor, which stays on the last one of a full row.
    pub fn cells_before_cursor(&self) -> usize {
        self.cursor.column
    }

    /// Whether the last character went into the last column.
    pub fn is_row_full(&self) -> bool {
        self.cursor.wrap_due
    }

    /// Whether `PRINT` starts a new line before it writes this item.
    pub fn lacks_room_for(&self, item: &[u8]) -> bool {
        let breaks_line = item.iter().any(|byte| matches!(byte, b'\r' | b'\n'));
        let width = item.iter().filter(|&&byte| byte >= b' ').count();
        let column = self.cursor.column;
        !breaks_line && self.cursor.row != BOTTOM_ROW && column > 0 && column + width > self.columns()
    }

    pub(crate) fn cursor_in_sight(&self, awaits_reply: bool) -> Option<(usize, usize)> {
        let shown = awaits_reply || self.cursor_shown && !self.is_graphic();
        (shown && self.active_page == self.visible_page).then_some(self.cursor_place())
    }

    pub(crate) fn cursor_place(&self) -> (usize, usize) {
        (self.cursor.row, self.cursor.column)
    }

    fn scrolling_rows(&self) -> Range<usize> {
        self.band.clone().unwrap_or(0..BOTTOM_ROW)
    }

    fn move_to(&mut self, row: usize, column: usize) {
        self.cursor = Cursor { row, column, wrap_due: false };
    }

    /// Shows a character or obeys a control code. The bell is left to the caller.
    pub fn write(&mut self, code: u8) {
        let Cursor { row, column, .. } = self.cursor;
        let (rows, last_column) = (self.scrolling_rows(), self.columns() - 1);
        match code {
            7 => {}
            9 => (column % 8..8).for_each(|_| self.write_glyph(b' ')),
            10 | 13 => self.new_line(),
            11 => self.move_to(rows.start, 0),
            12 => self.clear_rows(rows),
            28 if column < last_column => self.move_to(row, column + 1),
            28 if row + 1 < rows.end => self.move_to(row + 1, 0),
            29 if self.cursor.wrap_due => self.move_to(row, column),
            29 if column > 0 => self.move_to(row, column - 1),
            29 if row > rows.start && row < rows.end => self.move_to(row - 1, last_column),
            30 if row > rows.start => self.move_to(row - 1, column),
            31 if row + 1 < rows.end => self.move_to(row + 1, column),
            28..=31 => {}
            _ => self.write_glyph(code),
        }
    }

    pub fn write_glyph(&mut self, code: u8) {
        if self.cursor.wrap_due && self.cursor.row != BOTTOM_ROW {
            self.new_line();
        }
        self.put(self.cursor.row, self.cursor.column, [code, self.attribute]);
        self.cursor.wrap_due = self.cursor.column + 1 == self.columns();
        self.cursor.column += usize::from(!self.cursor.wrap_due);
    }

    pub(super) fn put(&mut self, row: usize, column: usize, cell @ [code, colour]: Cell) {
        let index = self.cells_of(self.active_page).start + row * self.columns() + column;
        self.cells[index] = cell;
        if self.is_graphic() {
            let corner = self.pixels_of(self.active_page).start + self.corner(row, column);
            let font = self.font.get_or_init(|| crate::font::Font::new(self.mode.cell_height()));
            stamp(&mut self.pixels[corner..], self.mode.width(), font.glyph(code), [0, colour]);
        }
    }

    fn new_line(&mut self) {
        let rows = self.scrolling_rows();
        if self.cursor.row + 1 >= rows.end {
            let (cells, pixels) = self.extent(rows.start + 1..rows.end);
            let (top_cells, top_pixels) = self.extent(rows.clone());
            self.cells.copy_within(cells, top_cells.start);
            self.pixels.copy_within(pixels, top_pixels.start);
            self.blank_rows(rows.end - 1..rows.end);
        }
        self.move_to((self.cursor.row + 1).min(rows.end - 1), 0);
    }

    /// The cells and the pixels of some rows of the active page.
    fn extent(&self, rows: Range<usize>) -> (Range<usize>, Range<usize>) {
        let part =
            |page: Range<usize>| page.start + rows.start * page.len() / ROWS..page.start + rows.end * page.len() / ROWS;
        (part(self.cells_of(self.active_page)), part(self.pixels_of(self.active_page)))
    }

    pub(super) fn blank_rows(&mut self, rows: Range<usize>) {
        let (cells, pixels) = self.extent(rows);
        self.cells[cells].fill([b' ', self.attribute]);
        self.pixels[pixels].fill(0);
    }

    fn clear_rows(&mut self, rows: Range<usize>) {
        self.blank_rows(rows);
        self.move_to(self.scrolling_rows().start, 0);
    }

    /// `CLS`
    pub fn clear(&mut self, part: Option<i32>) -> Result {
        let has_view = self.pen.has_view();
        let part = optional(part, 0..=2)?;
        if part != Some(2) && self.is_graphic() {
            self.graphics()?.clear_view();
        }
        match part {
            None | Some(1) if has_view => {}
            Some(1) if !self.is_graphic() => {}
            Some(2) => self.clear_rows(self.scrolling_rows()),
            None if self.band.is_some() => self.clear_rows(self.scrolling_rows()),
            _ => {
                self.clear_rows(0..ROWS);
                self.show_soft_keys();
            }
        }
        Ok(())
    }

    /// `LOCATE`. The scan lines of the cursor are checked and dropped.
    pub fn locate(&mut self, [row, column, shown, first_line, last_line]: [Option<i32>; 5]) -> Result {
        let rows = self.band.clone().unwrap_or(0..ROWS - usize::from(self.soft_keys.shown));
        let row = optional(row, rows.start as i32 + 1..=rows.end as i32)?.map(|row| row as usize - 1);
        let column = optional(column, 1..=self.columns() as i32)?.map(|column| column as usize - 1);
        match (row, column) {
            (row, Some(column)) => self.move_to(row.unwrap_or(self.cursor.row), column),
            (row, None) => self.cursor.row = row.unwrap_or(self.cursor.row),
        }
        self.cursor_shown = optional(shown, 0..=255)?.map_or(self.cursor_shown, |shown| shown != 0);
        optional(first_line, 0..=31).and(optional(last_line, 0..=31)).map(drop)
    }

    /// `VIEW PRINT`
    pub fn set_band(&mut self, rows: Option<(i32, i32)>) -> Result {
        let Some((top, bottom)) = rows else {
            self.band = None;
            return Ok(());
        };
        require(1 <= top && top <= bottom && bottom as usize <= ROWS - usize::from(self.soft_keys.shown))?;
        self.band = Some(top as usize - 1..bottom as usize);
        self.move_to(top as usize - 1, 0);
        Ok(())
    }

    /// `SCREEN(row, column, attribute)`. Row or column 0 counts as 1, unless both are 0.
    pub fn read(&self, row: i32, column: i32, attribute: Option<i32>) -> Result<u8> {
        let (row, column) =
            (within(row, 0..=ROWS as i32)? as usize, within(column, 0..=self.columns() as i32)? as usize);
        let wants_attribute = optional(attribute, 0..=255)?.is_some_and(|flag| flag != 0);
        require(row + column > 0)?;
        let [code, attribute] =
            self.intact_cell(self.active_page, row.max(1) - 1, column.max(1) - 1).unwrap_or([b' ', 0]);
        Ok(match wants_attribute {
            true if self.is_graphic() => 0,
            true => attribute,
            false => code,
        })
    }
}
