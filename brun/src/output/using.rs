//! PRINT USING: the walk through the format. BASLIB knows its fields.

use baslib::{Buffer, Number, Piece, Pieces};

use super::{Item, print};
use crate::errors::{Result, code, fail};
use crate::line::Line;
use crate::numbers;
use crate::runtime::Runtime;

#[derive(Default)]
pub struct Format {
    text: Line,
    /// How much of it has been used.
    position: usize,
    /// The field that ends there and waits for its value. None is left if the format has run out.
    field: Option<Piece<'static>>,
}

/// Prints text up to the next field. That happens before the value for it is computed.
fn advance(runtime: &mut Runtime) -> Result {
    let text = runtime.format.text;
    let mut pieces = Pieces::new(text.get(runtime.format.position..).unwrap_or_default());
    runtime.format.field = loop {
        match pieces.next() {
            Some(Piece::Text(text)) => print(runtime, Item::Text(text))?,
            Some(Piece::Number(field)) => break Some(Piece::Number(field)),
            Some(Piece::String(field)) => break Some(Piece::String(field)),
            None => break None,
        }
    };
    runtime.format.position = text.len() - pieces.rest().len();
    Ok(())
}

/// Starts the format again if it has run out.
fn waiting_field(runtime: &mut Runtime) -> Result<Option<Piece<'static>>> {
    if runtime.format.field.is_none() {
        runtime.format.position = 0;
        advance(runtime)?;
    }
    Ok(runtime.format.field)
}

fn print_number(runtime: &mut Runtime, number: Number) -> Result {
    let Some(Piece::Number(field)) = waiting_field(runtime)? else { return fail(code::TYPE_MISMATCH) };
    let mut buffer = Buffer::new();
    let text = numbers::format_in_field(runtime, field, number, &mut buffer)?;
    print(runtime, Item::Text(text))?;
    advance(runtime)
}

pub mod routines {
    use super::*;

    pub fn begin_using(runtime: &mut Runtime, text: Line) -> Result {
        runtime.format = Format { text, position: 0, field: None };
        advance(runtime)?;
        if text.is_empty() || runtime.format.field.is_none() && runtime.is_interpreter() {
            fail(code::ILLEGAL_FUNCTION_CALL)
        } else {
            Ok(())
        }
    }

    pub fn using_integer(runtime: &mut Runtime, value: i64) -> Result {
        print_number(runtime, Number::Integer(value as i16))
    }

    pub fn using_single(runtime: &mut Runtime, value: f64) -> Result {
        print_number(runtime, Number::Single(value))
    }

    pub fn using_double(runtime: &mut Runtime, value: u64) -> Result {
        print_number(runtime, Number::Double(value))
    }

    pub fn using_text(runtime: &mut Runtime, text: Line) -> Result {
        let field = match waiting_field(runtime)? {
            Some(Piece::String(field)) => field,
            Some(_) => return fail(code::TYPE_MISMATCH),
            None => return Ok(()),
        };
        let (shown, blanks) = field.fit(&text);
        print(runtime, Item::Text(shown))?;
        print(runtime, Item::Text(&Line::repeated(b' ', blanks as u8)))?;
        advance(runtime)
    }
}
