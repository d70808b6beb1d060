//! READ and RESTORE.

use abi::Dialect;
use abi::program::{DataItem, Type};

use crate::errors::{Result, code, fail};
use crate::input::{Converted, Field, Value};
use crate::numbers::Reading;
use crate::program::items;
use crate::runtime::Runtime;

/// The place in the program's DATA.
#[derive(Default)]
pub struct Cursor {
    /// The index of the item that READ takes next.
    next: usize,
    /// How many items the READ in progress gives back if it fails. BASIC-80 moves on only at the end of the statement.
    borrowed: usize,
    /// The item that an interpreter has just assigned has more text than its value.
    has_stray_text: bool,
}

impl Cursor {
    pub fn abandon_statement(&mut self) {
        self.next -= core::mem::take(&mut self.borrowed);
    }
}

fn next_item(runtime: &Runtime) -> Result<&'static DataItem> {
    items(&runtime.program.data).get(runtime.data.next).map_or(fail(code::OUT_OF_DATA), Ok)
}

fn refuse<T>(runtime: &mut Runtime, item: &DataItem) -> Result<T> {
    runtime.errors.set_cause(&[b"the item is ", items(&item.text)]);
    runtime.errors.blamed_line = runtime.is_interpreter().then_some(item.line);
    fail(code::SYNTAX)
}

fn read(runtime: &mut Runtime, kind: Type) -> Result<Value> {
    let item = next_item(runtime)?;
    let text = items(&item.text);
    let converted = Field::whole(text).and_then(|field| field.convert(runtime, kind));
    if runtime.is_interpreter() {
        runtime.data.has_stray_text = converted.is_none();
        return match (converted, kind) {
            (Some(converted), _) => converted.settle(runtime),
            (None, Type::Text) if runtime.program.dialect == Dialect::Gw => refuse(runtime, item),
            (None, Type::Text) => Ok(Value::Text(Field::quoted_start(text))),
            (None, _) => Reading::new(runtime, text, kind).settle(runtime).map(Value::from),
        };
    }
    if kind != Type::Text && !matches!(converted, Some(Converted::Number(Reading { value: Ok(_), .. }))) {
        // The compiler reads a float first, and stays at an item that overflows it. One that only overflows an integer
        // is used up.
        let float = if kind == Type::Integer { Type::Single } else { kind };
        Reading::new(runtime, text, float).settle(runtime)?;
    }
    let Some(converted) = converted else { return refuse(runtime, item) };
    runtime.data.next += 1;
    converted.settle(runtime)
}

pub mod routines {
    use super::*;
    use crate::line::Line;

    pub fn read_integer(runtime: &mut Runtime) -> Result<i64> {
        Ok(read(runtime, Type::Integer)?.bits() as i64)
    }

    pub fn read_single(runtime: &mut Runtime) -> Result<f64> {
        Ok(f64::from_bits(read(runtime, Type::Single)?.bits()))
    }

    pub fn read_double(runtime: &mut Runtime) -> Result<u64> {
        Ok(read(runtime, Type::Double)?.bits())
    }

    pub fn read_text(runtime: &mut Runtime) -> Result<Line> {
        Ok(read(runtime, Type::Text)?.text())
    }

    pub fn pass_item(runtime: &mut Runtime, is_last: i64) -> Result {
        if runtime.data.has_stray_text {
            return refuse(runtime, next_item(runtime)?);
        }
        let is_final = is_last != 0 || runtime.program.dialect == Dialect::Gw;
        runtime.data.next += 1;
        runtime.data.borrowed = if is_final { 0 } else { runtime.data.borrowed + 1 };
        Ok(())
    }

    pub fn restore(runtime: &mut Runtime, item: i64) -> Result {
        runtime.data = Cursor { next: item as usize, ..Cursor::default() };
        Ok(())
    }
}
