//! INPUT and its kin at the console, and the items that a reply shares with DATA.

use abi::program::Type;
use abi::routines::input_style::{KEEP_LINE, QUESTION_MARK};
use baslib::{Fault, Number};

use crate::console::carriage::Habits;
use crate::console::editor::read_line;
use crate::errors::{Result, code, fail, warn_or_fail};
use crate::line::{Line, split_at_first, trim_end, trim_start};
use crate::numbers::{self, Reading};
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sys::List;

/// An item on its way to a variable.
#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "there is no heap to put a string on")]
pub enum Value {
    /// As [`numbers::bits`] gives them.
    Number(u64),
    Text(Line),
    /// Too large for its integer, which an interpreter finds only on assigning it.
    Overflow,
}

impl From<Number> for Value {
    fn from(number: Number) -> Value {
        Value::Number(numbers::bits(number))
    }
}

impl Value {
    pub fn bits(&self) -> u64 {
        if let Value::Number(bits) = *self { bits } else { 0 }
    }

    pub fn text(&self) -> Line {
        if let Value::Text(text) = *self { text } else { Line::default() }
    }
}

/// An item of a reply or of DATA.
#[derive(Debug, PartialEq)]
pub struct Field<'a> {
    text: &'a [u8],
    is_quoted: bool,
}

/// A field of the right form for its variable, though it may be too large.
pub enum Converted<'a> {
    Number(Reading),
    Text(&'a [u8]),
}

impl Converted<'_> {
    pub fn settle(self, runtime: &mut Runtime) -> Result<Value> {
        match self {
            Converted::Number(reading) => reading.settle(runtime).map(Value::from),
            Converted::Text(text) => Ok(Value::Text(Line::new(text))),
        }
    }
}

impl<'a> Field<'a> {
    /// The first field and what follows its comma, if it has one. Fails if text follows a closing quote.
    fn first(line: &'a [u8]) -> Option<(Field<'a>, Option<&'a [u8]>)> {
        let line = trim_start(line);
        let Some(quoted) = line.strip_prefix(b"\"") else {
            let (text, rest) = split_at_first(line, b',');
            return Some((Field { text: trim_end(text), is_quoted: false }, rest));
        };
        let (text, after) = split_at_first(quoted, b'"');
        let (stray, rest) = split_at_first(after.unwrap_or_default(), b',');
        trim_start(stray).is_empty().then_some((Field { text, is_quoted: true }, rest))
    }

    pub fn whole(item: &'a [u8]) -> Option<Field<'a>> {
        Field::first(item).map(|(field, _)| field)
    }

    /// What stands between the first two quotes.
    pub fn quoted_start(item: &[u8]) -> Line {
        Line::new(item.split(|&byte| byte == b'"').nth(1).unwrap_or_default())
    }

    pub fn convert(&self, runtime: &Runtime, kind: Type) -> Option<Converted<'a>> {
        match kind {
            Type::Text => Some(Converted::Text(self.text)),
            _ if self.is_quoted => None,
            _ => Some(Reading::new(runtime, self.text, kind)).filter(|reading| reading.used_up).map(Converted::Number),
        }
    }
}

/// The items that the last INPUT or INPUT# read.
#[derive(Default)]
pub struct Reply {
    values: List<Value>,
    taken: usize,
}

impl Reply {
    pub fn clear(&mut self) {
        self.values.clear();
        self.taken = 0;
    }

    pub fn push(&mut self, value: Value) -> Result {
        self.values.push(value)
    }

    fn take(&mut self) -> Result<&Value> {
        self.taken += 1;
        match self.values.get(self.taken - 1) {
            Some(Value::Overflow) => fail(code::OVERFLOW),
            value => value.map_or(fail(code::INTERNAL), Ok),
        }
    }
}

pub fn type_of(sign: u8) -> Type {
    match sign {
        b'%' => Type::Integer,
        b'#' => Type::Double,
        b'$' => Type::Text,
        _ => Type::Single,
    }
}

/// Fills the reply from `line`, and tells whether that fits `types`.
fn accept(runtime: &mut Runtime, line: &[u8], types: &[u8]) -> Result<bool> {
    runtime.reply.clear();
    let mut rest = Some(line);
    for &sign in types {
        let Some((field, later)) = rest.and_then(Field::first) else { return Ok(false) };
        let value = match field.convert(runtime, type_of(sign)) {
            Some(Converted::Number(Reading { value: Err(_), .. })) if !runtime.is_interpreter() => return Ok(false),
            Some(Converted::Number(Reading { value: Err(Fault::IntegerOverflow), .. })) => Value::Overflow,
            // After the warning, the interpreter asks again too.
            Some(Converted::Number(Reading { value: Err(fault), .. })) => {
                return warn_or_fail(runtime, fault.number()).and(Ok(false));
            }
            Some(converted) => converted.settle(runtime)?,
            None => return Ok(false),
        };
        runtime.reply.push(value)?;
        rest = later;
    }
    Ok(rest.is_none())
}

fn ask(runtime: &mut Runtime, prompt: &[u8], style: i64) -> Result<Line> {
    runtime.console.prepare_for_keys();
    runtime.show(Item::Text(prompt))?;
    if style & QUESTION_MARK != 0 {
        runtime.show(Item::Text(b"? "))?;
    }
    let line = runtime.keys.map_or(read_line as fn(&mut _) -> _, |keys| keys.read_line)(runtime)?;
    if style & KEEP_LINE == 0 {
        runtime.show(Item::LineEnd)?;
    }
    Ok(line)
}

pub mod routines {
    use super::*;
    use crate::console::Keys;
    use crate::errors::byte;

    pub fn input(runtime: &mut Runtime, mut prompt: &[u8], types: &[u8], mut style: i64) -> Result {
        // Under /T, an empty first reply keeps the variables.
        let mut may_be_empty = runtime.habits == Habits::Compiler451;
        loop {
            let line = ask(runtime, prompt, style)?;
            let keeps = core::mem::take(&mut may_be_empty) && line.is_empty();
            if keeps {
                runtime.reply.clear();
            }
            if keeps || accept(runtime, &line, types)? {
                return Ok(());
            } else if runtime.is_interpreter() {
                runtime.show(Item::Text(b"?Redo from start"))?;
            } else {
                runtime.show(Item::Text(b"?Redo from Start"))?;
                (prompt, style) = (b"", QUESTION_MARK);
            }
            runtime.show(Item::LineEnd)?;
        }
    }

    pub fn reply_is_empty(runtime: &mut Runtime) -> Result<i64> {
        Ok(runtime.reply.values.is_empty().into())
    }

    pub fn take_integer(runtime: &mut Runtime) -> Result<i64> {
        Ok(runtime.reply.take()?.bits() as i64)
    }

    pub fn take_single(runtime: &mut Runtime) -> Result<f64> {
        Ok(f64::from_bits(runtime.reply.take()?.bits()))
    }

    pub fn take_double(runtime: &mut Runtime) -> Result<u64> {
        Ok(runtime.reply.take()?.bits())
    }

    pub fn take_text(runtime: &mut Runtime) -> Result<Line> {
        Ok(runtime.reply.take()?.text())
    }

    pub fn line_input(runtime: &mut Runtime, prompt: &[u8], style: i64) -> Result<Line> {
        ask(runtime, prompt, style)
    }

    pub fn ask_seed(runtime: &mut Runtime) -> Result<i64> {
        if !runtime.is_interpreter() {
            input(runtime, b"Random Number Seed (-32768 to 32767) ", b"%", QUESTION_MARK)?;
            return Ok(runtime.reply.values.first().map_or(0, Value::bits) as i64);
        }
        // The interpreter asks again without a word.
        loop {
            let reply = ask(runtime, b"Random number seed (-32768 to 32767)", QUESTION_MARK)?;
            let seed = Reading::new(runtime, &reply, Type::Integer);
            if seed.used_up {
                return seed.settle(runtime).map(|seed| numbers::bits(seed) as i64);
            }
        }
    }

    pub fn poll_key(runtime: &mut Runtime) -> Result<Line> {
        if let Some(keys) = runtime.keys {
            return (keys.poll)(runtime);
        }
        if runtime.console.has_key()? { read_keys(runtime, 1) } else { Ok(Line::default()) }
    }

    /// The count of an `INPUT$`.
    pub fn checked_count(runtime: &Runtime, count: i64) -> Result<u8> {
        if count == 0 && runtime.is_interpreter() { fail(code::ILLEGAL_FUNCTION_CALL) } else { byte(count) }
    }

    pub fn read_keys(runtime: &mut Runtime, count: i64) -> Result<Line> {
        let read: fn(&mut Runtime) -> _ = |runtime| runtime.console.wait_for_key(Keys::Old);
        (0..checked_count(runtime, count)?).map(|_| runtime.keys.map_or(read, |keys| keys.read)(runtime)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_keep_commas_and_blanks() {
        let field = |text, is_quoted| Field { text, is_quoted };
        assert_eq!(Field::first(b" a b , c"), Some((field(b"a b", false), Some(&b" c"[..]))));
        assert_eq!(Field::first(b" \" a, \" ,"), Some((field(b" a, ", true), Some(&b""[..]))));
        assert_eq!(Field::first(b"\"open, "), Some((field(b"open, ", true), None)));
        assert_eq!(Field::first(b"\"a\"b"), None);
    }
}
