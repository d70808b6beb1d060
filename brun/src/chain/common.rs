//! The compiler's blank COMMON, which crosses a CHAIN as a run of bytes in the formats of 1981.

use abi::Program;
use abi::program::{Type, Variable};

use super::parcel::{Parcel, SavedText};
use crate::errors::Result;
use crate::memory::variables::{Storage, TextVariable, has_flag};
use crate::program::items;
use crate::runtime::Runtime;
use crate::sys::List;

#[derive(Default)]
pub struct Common {
    bytes: List<u8>,
    /// Each string, by the offset of its descriptor. So bytes that were never a string cannot become one.
    strings: List<(usize, SavedText)>,
    parcel: Parcel,
}

fn members(program: &Program) -> impl Iterator<Item = Storage> {
    items(&program.variables).iter().filter(|variable| has_flag(variable, Variable::COMMON)).filter_map(Storage::of)
}

impl Common {
    pub fn save(runtime: &Runtime) -> Result<Common> {
        let mut common = Common::default();
        for member in members(runtime.program) {
            for element in member.elements() {
                let bytes = if member.kind == Type::Text {
                    let saved = common.parcel.pack(runtime, TextVariable(element))?;
                    common.strings.push((common.bytes.len(), saved))?;
                    saved.length().into()
                } else {
                    member.load_old_format(runtime, element)
                };
                common.bytes.extend(&bytes.to_le_bytes()[..member.kind.guest_size()])?;
            }
        }
        Ok(common)
    }

    pub fn restore(&self, runtime: &mut Runtime) -> Result {
        let size: usize = members(runtime.program).map(|member| member.shape.count() * member.kind.guest_size()).sum();
        if size != self.bytes.len() {
            return Err(runtime.errors.fatal(&[b"COMMON mismatch"]));
        }
        let mut offset = 0;
        for member in members(runtime.program) {
            let size = member.kind.guest_size();
            for element in member.elements() {
                if member.kind != Type::Text {
                    let mut bytes = [0; 8];
                    bytes[..size].copy_from_slice(&self.bytes[offset..][..size]);
                    member.store_old_format(runtime, element, u64::from_le_bytes(bytes));
                } else if let Ok(index) = self.strings.binary_search_by_key(&offset, |&(offset, _)| offset) {
                    self.parcel.unpack(runtime, self.strings[index].1, TextVariable(element))?;
                }
                offset += size;
            }
        }
        Ok(())
    }
}
