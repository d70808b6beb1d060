//! READ and RESTORE.

use abi::Type;
use abi::program::DataItem;

use super::errors::settle;
use super::replies::{Converted, Value, Written};
use crate::devices::Devices;
use crate::errors::{Result, Stop, Traps, code};
use crate::numbers::{Numbers, Parsed};
use crate::program::Image;
use crate::text::ShortString;

/// The place in the program's DATA.
#[derive(Default)]
pub struct DataCursor {
    /// The index of the item that READ takes next.
    next: usize,
    /// How many items the READ in progress gives back if it fails.
    borrowed: usize,
    /// The item that has just been assigned has more text than its value.
    has_stray_text: bool,
}

impl DataCursor {
    pub fn abandon_statement(&mut self) {
        self.next -= core::mem::take(&mut self.borrowed);
    }
}

/// What READ needs.
pub struct Reading<'a> {
    pub cursor: &'a mut DataCursor,
    pub image: &'a Image,
    pub numbers: Numbers<'a>,
    pub traps: &'a Traps,
    pub devices: &'a mut Devices,
}

impl Reading<'_> {
    fn next_item(&self) -> Result<DataItem> {
        let item = self.image.items(self.image.description.data).get(self.cursor.next);
        item.copied().ok_or_else(|| Stop::error(code::OUT_OF_DATA))
    }

    fn refusal(&self, item: DataItem) -> Stop {
        let stop = Stop::error(code::SYNTAX).about(&[b"the item is ", self.image.items(item.text)]);
        stop.in_line(self.image.rules.assigns_faulty_data.then_some(item.line))
    }

    fn read(mut self, kind: Type) -> Result<Value> {
        let (item, rules) = (self.next_item()?, self.image.rules);
        let text = self.image.items(item.text);
        let converted = Written::first(text).and_then(|(written, _)| written.convert(kind, &mut self.numbers));
        if rules.assigns_faulty_data {
            // `pass_item` follows the assignment.
            self.cursor.has_stray_text = converted.is_none();
            let best = match (converted, kind) {
                (Some(converted), _) => converted,
                (None, Type::Text) if rules.refuses_text_after_quote => return Err(self.refusal(item)),
                (None, Type::Text) => Converted::Text(text.split(|&byte| byte == b'"').nth(1).unwrap_or_default()),
                (None, _) => Converted::Number(self.numbers.parse(text, kind)),
            };
            return best.settle(self.traps, self.devices);
        }
        if kind != Type::Text && !matches!(converted, Some(Converted::Number(Parsed { value: Ok(_), .. }))) {
            // BASCOM reads a float first, and stays at an item that overflows it. One that only overflows an integer is
            // used up.
            let float = if kind == Type::Integer { Type::Single } else { kind };
            settle(self.numbers.parse(text, float), self.traps, self.devices)?;
        }
        let Some(converted) = converted else { return Err(self.refusal(item)) };
        self.cursor.next += 1;
        converted.settle(self.traps, self.devices)
    }
}

pub fn read_integer(reading: Reading) -> Result<i64> {
    Ok(reading.read(Type::Integer)?.bits() as i64)
}

pub fn read_single(reading: Reading) -> Result<f64> {
    Ok(f64::from_bits(reading.read(Type::Single)?.bits()))
}

pub fn read_double(reading: Reading) -> Result<u64> {
    Ok(reading.read(Type::Double)?.bits())
}

pub fn read_text(reading: Reading) -> Result<ShortString> {
    Ok(reading.read(Type::Text)?.text())
}

pub fn pass_item(reading: Reading, is_last: i64) -> Result {
    if reading.cursor.has_stray_text {
        return Err(reading.refusal(reading.next_item()?));
    }
    let may_rewind = is_last == 0 && reading.image.rules.rewinds_failed_read;
    reading.cursor.next += 1;
    reading.cursor.borrowed = if may_rewind { reading.cursor.borrowed + 1 } else { 0 };
    Ok(())
}

pub fn restore(cursor: &mut DataCursor, item: i64) -> Result {
    *cursor = DataCursor { next: item as usize, ..DataCursor::default() };
    Ok(())
}
