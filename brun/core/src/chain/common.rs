//! BASCOM's blank COMMON, which crosses a CHAIN as a run of bytes in the formats of 1981.

use alloc::vec::Vec;

use abi::Type;
use abi::program::Variable;

use super::saved_strings::{SavedStrings, SavedText};
use crate::errors::{Grow, Result, Stop};
use crate::files::Files;
use crate::program::Program;
use crate::program::variables::{Storage, TextVariable};

#[derive(Default)]
pub struct Common {
    bytes: Vec<u8>,
    /// Each string, by the offset of its descriptor. So bytes that were never a string cannot become one.
    descriptors: Vec<(usize, SavedText)>,
    strings: SavedStrings,
}

fn members(Program { image, memory, .. }: &Program) -> Vec<Storage> {
    let variables = image.variables().iter().filter(|variable| variable.has(Variable::COMMON));
    variables.filter_map(|variable| Storage::of(variable, image, memory)).collect()
}

impl Common {
    pub fn save(program: &Program, files: &Files) -> Result<Common> {
        let mut common = Common::default();
        for member in members(program) {
            for element in member.elements() {
                let bytes = if member.kind == Type::Text {
                    let saved = common.strings.save(TextVariable(element), &program.memory, files)?;
                    common.descriptors.try_push((common.bytes.len(), saved))?;
                    saved.length() as u64
                } else {
                    member.load_old_format(&program.memory, element)
                };
                common.bytes.try_extend(&bytes.to_le_bytes()[..member.kind.guest_size()])?;
            }
        }
        Ok(common)
    }

    pub fn restore(&self, program: &mut Program, files: &mut Files) -> Result {
        let members = members(program);
        if members.iter().map(|member| member.shape.count() * member.kind.guest_size()).sum::<usize>()
            != self.bytes.len()
        {
            return Err(Stop::fatal(&[b"COMMON mismatch"]));
        }
        let mut offset = 0;
        for member in members {
            let size = member.kind.guest_size();
            for element in member.elements() {
                if member.kind != Type::Text {
                    let mut bytes = [0; 8];
                    bytes[..size].copy_from_slice(&self.bytes[offset..][..size]);
                    member.store_old_format(&mut program.memory, element, u64::from_le_bytes(bytes));
                } else if let Ok(index) = self.descriptors.binary_search_by_key(&offset, |&(offset, _)| offset) {
                    self.strings.restore(self.descriptors[index].1, TextVariable(element), program, files)?;
                }
                offset += size;
            }
        }
        Ok(())
    }
}
