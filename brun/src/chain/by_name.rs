//! The variables that an interpreter's CHAIN passes by name.

use core::ops::Range;

use abi::program::{Type, Variable};
use abi::routines::chain_option::{ALL, MERGE};

use super::parcel::{Parcel, SavedText};
use crate::errors::{Result, code, fail};
use crate::line::Line;
use crate::memory::variables::{MAX_RANK, Shape, Storage, TextVariable, has_flag};
use crate::program::items;
use crate::runtime::Runtime;
use crate::sys::List;

struct Passed {
    name: Line,
    kind: Type,
    shape: Shape,
    /// In `numbers` or in `strings`.
    values: Range<usize>,
    /// The running program has a variable for it. If not, it is kept for a later `ALL`.
    is_claimed: bool,
}

impl Passed {
    fn key(&self) -> (&[u8], Type, bool) {
        (&self.name, self.kind, self.shape.rank > 0)
    }
}

#[derive(Default)]
pub struct Luggage {
    /// In the order of their keys.
    variables: List<Passed>,
    numbers: List<u64>,
    strings: List<SavedText>,
    parcel: Parcel,
}

pub fn crosses(name: &[u8], is_common: bool, options: i64) -> bool {
    match name {
        [b'.', ..] => options & MERGE != 0,
        [b'F', b'N', ..] => options & MERGE != 0 && options & ALL != 0,
        _ => is_common || options & ALL != 0,
    }
}

impl Luggage {
    /// `older` is what the running program was given.
    pub fn pack(runtime: &Runtime, older: &Luggage, options: i64) -> Result<Luggage> {
        let mut luggage = Luggage::default();
        for variable in items(&runtime.program.variables) {
            let name = items(&variable.name);
            let is_passed = crosses(name, has_flag(variable, Variable::COMMON), options);
            if let Some(storage) = Storage::of(variable).filter(|_| is_passed) {
                if variable.bounds.length as usize > MAX_RANK {
                    return fail(code::SUBSCRIPT_OUT_OF_RANGE);
                }
                luggage.label(Line::new(name), storage.kind, storage.shape)?;
                storage.elements_by_subscript().try_for_each(|element| match storage.kind {
                    Type::Text => luggage.strings.push(luggage.parcel.pack(runtime, TextVariable(element))?),
                    _ => luggage.numbers.push(storage.load(runtime, element)),
                })?;
            }
        }
        for old in older.variables.iter().filter(|old| !old.is_claimed && crosses(&old.name, false, options)) {
            luggage.label(old.name, old.kind, old.shape)?;
            old.values.clone().try_for_each(|index| match old.kind {
                Type::Text => luggage.strings.push(luggage.parcel.repack(&older.parcel, older.strings[index])?),
                _ => luggage.numbers.push(older.numbers[index]),
            })?;
        }
        luggage.variables.sort_unstable_by(|a, b| a.key().cmp(&b.key()));
        Ok(luggage)
    }

    pub fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    /// Notes a variable whose values come next.
    fn label(&mut self, name: Line, kind: Type, shape: Shape) -> Result {
        let start = if kind == Type::Text { self.strings.len() } else { self.numbers.len() };
        self.variables.push(Passed { name, kind, shape, values: start..start + shape.count(), is_claimed: false })
    }

    /// Each element keeps its subscripts, and is dropped if a fixed array has no room for them.
    pub fn unpack(&mut self, runtime: &mut Runtime) -> Result {
        for variable in items(&runtime.program.variables) {
            let key = (items(&variable.name), variable.kind, variable.bounds.length > 0);
            let Ok(index) = self.variables.binary_search_by(|passed| passed.key().cmp(&key)) else { continue };
            let passed = &mut self.variables[index];
            passed.is_claimed = true;
            let Some(storage) = Storage::for_shape(runtime, variable, &passed.shape)? else { continue };
            for (index, value) in passed.values.clone().enumerate() {
                match (storage.element_like(&passed.shape, index), storage.kind) {
                    (Some(element), Type::Text) => {
                        self.parcel.unpack(runtime, self.strings[value], TextVariable(element))?
                    }
                    (Some(element), _) => storage.store(runtime, element, self.numbers[value]),
                    (None, _) => {}
                }
            }
        }
        Ok(())
    }
}
