//! A reply, which is typed and edited on the screen, and then read from it.
//!
//! So it takes in whatever the cursor has passed over, such as a default that the program has printed there.

use alloc::vec::Vec;
use core::ops::Range;

use super::Screen;
use super::text::RowEnd;
use crate::mode::Mode;

/// What a key does.
#[derive(Clone, Copy, PartialEq)]
pub enum Edit {
    Type(u8),
    Tab,
    /// By one of the control codes 28 to 31.
    Move(u8),
    NextWord,
    PreviousWord,
    /// To the top of the screen.
    Home,
    /// To where the reply begins.
    Start,
    End,
    SwitchInsertion,
    Backspace,
    Delete,
    DeleteRest,
    DeleteAll,
    ClearScreen,
}

/// Here a cell is known by its number, counted along the rows. A waiting cursor has that of the next row's first.
pub struct Reply {
    /// Where the reply began, widened to all that the cursor has reached in that line.
    cells: Range<usize>,
    /// It began at a waiting cursor, and so on the row before that of its first cell.
    began_waiting: bool,
    inserts: bool,
}

impl Screen {
    pub fn begin_reply(&mut self) -> Reply {
        self.cursor.row = self.cursor_place().0;
        if self.cursor.row > self.scrolling_rows().start {
            self.row_ends[self.cursor.row - 1].continues = false;
        }
        Reply { cells: self.cursor_cell()..self.cursor_cell(), began_waiting: self.is_row_full(), inserts: false }
    }

    pub fn edit(&mut self, reply: &mut Reply, edit: Edit) {
        let (cursor, text) = (self.cursor_cell(), self.text_cells(reply));
        let rows =
            Some(self.scrolling_rows()).filter(|rows| rows.contains(&self.cursor.row)).unwrap_or(self.line_rows());
        let reach = rows.start * self.columns()..rows.end * self.columns();
        match edit {
            Edit::Type(code) => return self.type_code(reply, code),
            Edit::Tab if reply.inserts => return (cursor % 8..8).for_each(|_| self.type_code(reply, b' ')),
            Edit::SwitchInsertion => return reply.inserts ^= true,
            Edit::Backspace if cursor > text.start => {
                self.write(29);
                return self.delete(reply, cursor - 1);
            }
            Edit::Backspace | Edit::Delete => return self.delete(reply, cursor),
            Edit::DeleteRest => self.truncate(cursor),
            Edit::DeleteAll => self.truncate(text.start),
            Edit::Tab => self.move_to_cell((cursor + 2).next_multiple_of(8).min(reach.end)),
            Edit::Move(code) => self.write(code),
            Edit::NextWord => self.move_to_word(cursor + 1..reach.end),
            Edit::PreviousWord if cursor > text.start => {
                self.move_to_cell(text.start);
                self.move_to_word((text.start..cursor).rev());
            }
            Edit::PreviousWord => self.move_to_word((reach.start..cursor).rev()),
            Edit::Home => self.write(11),
            Edit::Start => self.move_to_cell(text.start),
            Edit::End => self.move_to_cell(self.line_cells().end),
            Edit::ClearScreen => self.write(12),
        }
        reply.inserts = false;
        let (cursor, line) = (self.cursor_cell(), self.line_cells());
        let is_in_reach = cursor < line.end || matches!(edit, Edit::Move(28) | Edit::Tab | Edit::End);
        if is_in_reach && !matches!(edit, Edit::Home | Edit::ClearScreen) && self.is_on_line_of(reply) {
            reply.cells = reply.cells.start.min(cursor)..reply.cells.end.max(cursor);
        }
    }

    /// How many characters [`Screen::type_codes`] can take: those that only replace others, short of the row's end.
    pub fn room_for_typing(&self, reply: &Reply) -> usize {
        let room = self.columns().saturating_sub(self.cursor.column + 1);
        if !reply.inserts && self.has_room_for(room) { room } else { 0 }
    }

    /// The same as an [`Edit::Type`] for each.
    pub fn type_codes(&mut self, reply: &mut Reply, codes: &[u8]) {
        self.make_room(reply);
        let start = self.cursor_cell();
        self.write_glyphs(codes);
        self.widen(reply, start..start + codes.len());
    }

    /// The reply as it stands.
    pub fn reply_text(&self, reply: &Reply) -> Vec<u8> {
        self.codes(self.text_cells(reply))
    }

    /// Whether it goes on below the cursor's row.
    pub fn reply_overflows_row(&self, reply: &Reply) -> bool {
        self.text_cells(reply).end > (self.cursor.row + 1) * self.columns()
    }

    /// Leaves the cursor on the reply's last row, so that a line end leads below it.
    pub fn end_reply(&mut self, reply: Reply) {
        if self.reply_overflows_row(&reply) {
            self.move_to_cell(self.text_cells(&reply).end);
        }
    }

    /// The characters of these cells. One that has been drawn over counts as a blank.
    pub fn codes(&self, cells: Range<usize>) -> Vec<u8> {
        let mut codes = Vec::with_capacity(cells.len());
        while codes.len() < cells.len() {
            let (row, first) = Mode::row_and_place(cells.start + codes.len(), self.columns());
            let part = (first..).zip(&self.cells.row(self.active_page, row)[first..]).take(cells.len() - codes.len());
            let is_intact = |column, cell| !self.is_graphic() || self.shows(self.active_page, row, column, cell);
            codes.extend(
                part.map(|(column, &cell)| if cell[0] != 0 && is_intact(column, cell) { cell[0] } else { b' ' }),
            );
        }
        codes
    }

    pub fn cursor_cell(&self) -> usize {
        self.cursor.row * self.columns() + self.cursor.column
    }

    /// Behind a full row that does not continue, the cursor waits.
    fn move_to_cell(&mut self, cell: usize) {
        let (row, column) = (cell / self.columns(), cell % self.columns());
        let is_beyond = column == 0 && row > self.cursor.row && !self.row_ends[row - 1].continues;
        if is_beyond { self.move_to(row - 1, self.columns()) } else { self.move_to(row, column) }
    }

    fn move_to_word(&mut self, mut cells: impl Iterator<Item = usize>) {
        let is_in_word = |cell: usize| self.codes(cell..cell + 1)[0].is_ascii_alphanumeric();
        if let Some(cell) = cells.find(|&cell| is_in_word(cell) && !(cell > 0 && is_in_word(cell - 1))) {
            self.move_to(cell / self.columns(), cell % self.columns());
        }
    }

    /// The rows that run on into each other round the cursor.
    fn line_rows(&self) -> Range<usize> {
        let runs_on = |row: &usize| self.row_ends[*row].continues;
        let above = (self.scrolling_rows().start..self.cursor.row).rev().take_while(runs_on).count();
        let below = (self.cursor.row..self.scrolling_rows().end - 1).take_while(runs_on).count();
        self.cursor.row - above..self.cursor.row + below + 1
    }

    /// What has been written on them.
    fn line_cells(&self) -> Range<usize> {
        let rows = self.line_rows();
        rows.start * self.columns()..(rows.end - 1) * self.columns() + usize::from(self.row_ends[rows.end - 1].length)
    }

    fn is_on_line_of(&self, reply: &Reply) -> bool {
        self.line_rows().contains(&(reply.cells.start.saturating_sub(reply.began_waiting.into()) / self.columns()))
    }

    /// A line above the reply's own is taken whole, and one below it is empty.
    fn text_cells(&self, reply: &Reply) -> Range<usize> {
        let line = self.line_cells();
        let start = if self.is_on_line_of(reply) { reply.cells.start } else { line.start };
        start..line.end.min(reply.cells.end).max(start)
    }

    fn type_code(&mut self, reply: &mut Reply, code: u8) {
        let pushed = if reply.inserts { self.codes(self.cursor_cell()..self.line_cells().end) } else { Vec::new() };
        for &code in [code].iter().chain(&pushed) {
            self.make_room(reply);
            self.write_glyph(code);
        }
        let cursor = self.cursor_cell() - pushed.len();
        if !pushed.is_empty() {
            self.move_to_cell(cursor);
        }
        self.widen(reply, cursor - 1..cursor);
    }

    fn widen(&self, reply: &mut Reply, typed: Range<usize>) {
        if self.is_on_line_of(reply) {
            let end = reply.cells.end + usize::from(reply.inserts);
            reply.cells = reply.cells.start.min(typed.start)..end.max(typed.end);
        }
    }

    /// Gives a line that is full another row, unless its beginning would have to leave the screen.
    fn make_room(&mut self, reply: &mut Reply) {
        let (rows, next) = (self.scrolling_rows(), self.cursor.row + 1);
        self.row_ends[rows.end - 1..].iter_mut().for_each(|end| end.continues = false);
        if !self.is_row_full() || self.row_ends[self.cursor.row].continues {
            return;
        }
        if next < rows.end {
            self.scroll_down(next..rows.end);
        } else if next > rows.end || self.line_rows().start == rows.start {
            self.stop_waiting();
        } else {
            let risen = |cell: usize| cell.saturating_sub(self.columns());
            reply.cells = risen(reply.cells.start)..risen(reply.cells.end);
        }
    }

    /// Closes the gap, as far as the reply goes.
    fn delete(&mut self, reply: &mut Reply, cell: usize) {
        let (line, text) = (self.line_cells(), self.text_cells(reply));
        if !text.contains(&cell) {
            return;
        }
        for (cell, code) in (cell..).zip(self.codes(cell + 1..text.end).into_iter().chain([b' '])) {
            self.put(cell / self.columns(), cell % self.columns(), [code, self.attribute]);
        }
        if self.is_on_line_of(reply) {
            reply.cells.end -= 1;
        }
        if text.end == line.end {
            let last_row = (line.end - 1) / self.columns();
            self.row_ends[last_row].length -= 1;
        }
        self.move_to(cell / self.columns(), cell % self.columns());
    }

    /// Clears the line from this cell on, and puts the cursor there.
    fn truncate(&mut self, cell: usize) {
        let (rows, columns) = (self.line_rows(), self.columns());
        if cell >= rows.end * columns {
            return;
        }
        (cell..rows.end * columns).for_each(|cell| self.put(cell / columns, cell % columns, [b' ', self.attribute]));
        self.row_ends[cell / columns..rows.end].fill(RowEnd::default());
        self.row_ends[cell / columns].length = (cell % columns) as u8;
        self.move_to(cell / columns, cell % columns);
    }
}
