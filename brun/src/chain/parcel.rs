//! The strings that wait outside any program while one replaces another.

use crate::errors::Result;
use crate::files::{self, FieldPlace};
use crate::memory::variables::TextVariable;
use crate::runtime::Runtime;
use crate::sys::List;

#[derive(Clone, Copy)]
pub enum SavedText {
    Copied { start: usize, length: u8 },
    Field { place: FieldPlace, length: u8 },
}

impl SavedText {
    pub fn length(self) -> u8 {
        let (SavedText::Copied { length, .. } | SavedText::Field { length, .. }) = self;
        length
    }
}

/// Holds the bytes of saved strings.
#[derive(Default)]
pub struct Parcel(List<u8>);

impl Parcel {
    pub fn pack(&mut self, runtime: &Runtime, variable: TextVariable) -> Result<SavedText> {
        let (text, length) = variable.locate();
        match runtime.files.field_at(text) {
            Some(place) => Ok(SavedText::Field { place, length }),
            None => self.copy(&text.read(length)),
        }
    }

    fn copy(&mut self, text: &[u8]) -> Result<SavedText> {
        let saved = SavedText::Copied { start: self.0.len(), length: text.len() as u8 };
        self.0.extend(text).and(Ok(saved))
    }

    /// Takes over a string from an older parcel.
    pub fn repack(&mut self, older: &Parcel, saved: SavedText) -> Result<SavedText> {
        match saved {
            SavedText::Copied { start, length } => self.copy(&older.0[start..][..length.into()]),
            SavedText::Field { .. } => Ok(saved),
        }
    }

    pub fn unpack(&self, runtime: &mut Runtime, saved: SavedText, variable: TextVariable) -> Result {
        match saved {
            // The variable is new, and a large array should stay untouched.
            SavedText::Copied { length: 0, .. } => Ok(()),
            SavedText::Copied { start, length } => variable.assign(runtime, &self.0[start..][..length.into()]),
            // A variable that has sat out a program may find its file closed, and is then empty.
            SavedText::Field { place, length } => files::bind(runtime, variable, place, length).or(Ok(())),
        }
    }
}
