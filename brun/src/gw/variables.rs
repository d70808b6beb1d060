//! The program's variables, as `DRAW`, `PLAY`, `GET` and `PUT` find them.

use abi::{Program, Type};
use pc::Error;
use pc::macros::{Value, Variables};

use crate::errors::Result;
use crate::input::type_of;
use crate::memory::variables::{Storage, TextVariable};
use crate::memory::{Address, guest};
use crate::numbers::approximate;
use crate::program::items;
use crate::runtime::Runtime;

pub struct ProgramVariables<'a> {
    pub program: &'static Program,
    /// The type sign of each letter.
    pub signs: &'a [u8],
}

impl ProgramVariables<'_> {
    fn value(&self, kind: Type, place: Address) -> Value {
        if kind == Type::Text {
            let (text, length) = TextVariable(place).locate();
            return Value::Text(text.read(length).to_vec());
        }
        let in_guest = guest::contains(place.get());
        let bits = place.load(if in_guest { kind.guest_size() } else { kind.shared_size() });
        Value::Number(approximate(self.program, kind, bits, in_guest))
    }
}

impl Variables for ProgramVariables<'_> {
    fn named(&self, name: &[u8], subscripts: &[i32]) -> pc::Result<Value> {
        let (name, sign) = match name {
            [name @ .., sign @ (b'%' | b'!' | b'#' | b'$')] => (name, *sign),
            _ => (name, self.signs[usize::from(name[0] - b'A')]),
        };
        let kind = type_of(sign);
        match find(self.program, name, kind, !subscripts.is_empty()) {
            Some(storage) => Ok(self.value(kind, storage.element(subscripts).ok_or(Error::SubscriptOutOfRange)?)),
            None if kind == Type::Text => Ok(Value::Text(Default::default())),
            None => Ok(Value::Number(0.0)),
        }
    }

    fn at(&self, size: u8, address: u16) -> pc::Result<Value> {
        let kind = [Type::Integer, Type::Single, Type::Double, Type::Text]
            .into_iter()
            .find(|kind| kind.guest_size() == size.into());
        Ok(self.value(kind.ok_or(Error::IllegalFunctionCall)?, guest::address(address)))
    }
}

fn find(program: &Program, name: &[u8], kind: Type, is_array: bool) -> Option<Storage> {
    let mut variables = items(&program.variables).iter();
    Storage::of(variables.find(|it| it.kind == kind && (it.bounds.length > 0) == is_array && items(&it.name) == name)?)
}

/// Lends the bytes of an array from an element on. The name ends in its type sign.
pub fn with_array(
    runtime: &mut Runtime,
    (name, element, lowest): (&[u8], Address, i64),
    action: impl FnOnce(&mut Runtime, &mut [u8]) -> Result,
) -> Result {
    let array = name.split_last().and_then(|(&sign, name)| find(runtime.program, name, type_of(sign), true));
    let (start, size) = array
        .ok_or(Error::IllegalFunctionCall)?
        .rest(Some(element).filter(|element| element.get() != 0), lowest as usize);
    start.with_bytes(size, |bytes| action(runtime, bytes))
}
