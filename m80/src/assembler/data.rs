//! DB, DW, DC and DS, and the loading of every byte and word.

use rel::Term;

use super::Assembler;
use super::expression::Expression;
use crate::diagnostic::fault::Fault;
use crate::output::listing::Size;
use crate::symbols::value::Value;
use crate::text::scanner::Scanner;

impl Assembler {
    /// `DB item {, item}`, where an item is a whole string or an expression
    pub(super) fn bytes(&mut self, scanner: &mut Scanner) {
        self.show_location();
        loop {
            match whole_string(scanner) {
                Some(characters) => characters.into_iter().for_each(|character| self.emit(character)),
                None => {
                    let expression = self.operand(scanner);
                    self.emit_byte(&expression);
                }
            }
            if !scanner.accept(b',') {
                return;
            }
        }
    }

    /// `DW expression {, expression}`
    pub(super) fn words(&mut self, scanner: &mut Scanner) {
        loop {
            let expression = self.expression(scanner);
            self.emit_word(&expression);
            if !scanner.accept(b',') {
                return;
            }
        }
    }

    /// `DC string {, string}`, which sets the high bit of each last character
    pub(super) fn characters(&mut self, scanner: &mut Scanner) {
        self.show_location();
        loop {
            let Some(mut characters) = whole_string(scanner) else { return self.wrong_argument("a string", scanner) };
            if let Some(last) = characters.last_mut() {
                *last |= 0x80;
            }
            characters.into_iter().for_each(|character| self.emit(character));
            if !scanner.accept(b',') {
                return;
            }
        }
    }

    /// `DS count [, filler]`
    pub(super) fn space(&mut self, scanner: &mut Scanner) {
        self.show_location();
        let count = self.early_constant(scanner, false);
        let filler = if scanner.accept(b',') {
            let filler = self.expression(scanner);
            self.constant(&filler);
            Some(self.narrow(&filler))
        } else {
            self.options.zero_space.then_some(0)
        };
        match filler {
            Some(filler) => (0..count).for_each(|_| self.module.byte(filler)),
            None => self.module.skip(count),
        }
    }

    pub(super) fn emit(&mut self, byte: u8) {
        self.list_code(Value::constant(byte.into()), Size::Byte);
        self.module.byte(byte);
    }

    pub(super) fn emit_byte(&mut self, expression: &Expression) {
        if expression.value.is_constant() {
            let byte = self.narrow(expression);
            self.emit(byte);
        } else {
            self.list_code(expression.value, Size::Byte);
            self.module.deferred(&expression.steps, Term::StoreByte);
        }
    }

    pub(super) fn emit_word(&mut self, expression: &Expression) {
        self.list_code(expression.value, Size::Word);
        if expression.value.is_exact {
            self.module.word(expression.value);
        } else {
            self.module.deferred(&expression.steps, Term::StoreWord);
        }
    }

    fn narrow(&mut self, expression: &Expression) -> u8 {
        let [low, high] = expression.value.number.to_le_bytes();
        if !matches!(high, 0 | 0xFF) {
            self.fault(Fault::ByteRange(expression.value.number), expression.columns.clone());
        }
        low
    }

    fn list_code(&mut self, value: Value, size: Size) {
        if !self.row.has_room(size, self.options.notation) {
            self.full_rows.push(std::mem::take(&mut self.row));
        }
        self.show_location();
        self.row.push_code(value, size);
    }

    pub(super) fn show_location(&mut self) {
        if !self.row.is_located {
            (self.row.value, self.row.is_located) = (Some(self.location()), true);
        }
    }
}

/// Takes a string that is an operand by itself, rather than a term of an expression.
fn whole_string(scanner: &mut Scanner) -> Option<Vec<u8>> {
    let mut ahead = *scanner;
    let string = ahead.quoted().filter(|string| string.closed && ahead.at_end_of_operand())?;
    *scanner = ahead;
    Some(string.characters)
}
