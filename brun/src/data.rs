//! READ and RESTORE.

use interface::program::Type;

use crate::errors::{Result, code, fail};
use crate::input::{Field, Value};
use crate::program::items;
use crate::runtime::Runtime;

fn read(runtime: &mut Runtime, kind: Type) -> Result<Value> {
    let Some(item) = items(&runtime.program.data).get(runtime.next_data) else { return fail(code::OUT_OF_DATA) };
    let text = items(&item.text);
    let value = Field::whole(text).and_then(|field| field.convert(runtime, kind));
    let Some(value) = value else {
        runtime.errors.set_cause(&[b"the item is ", text]);
        runtime.errors.blamed_line = runtime.is_interpreter().then_some(item.line);
        return fail(code::SYNTAX);
    };
    let value = value.settle(runtime);
    // The compiler's READ uses up even a number that is too large.
    runtime.next_data += usize::from(value.is_ok() || !runtime.is_interpreter());
    value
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

    pub fn restore(runtime: &mut Runtime, item: i64) -> Result {
        runtime.next_data = item as usize;
        Ok(())
    }
}
