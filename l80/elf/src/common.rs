//! Common symbols: variables that several objects declare, each perhaps with another size, and none need define.

use std::collections::HashMap;

use crate::Warning;
use crate::input::{Definition, Object, Scope};

/// Gives each common symbol the largest size and alignment of its namesakes, so that whichever stays serves them all.
/// A real definition cannot grow, and gets a warning if it is too small.
pub(crate) fn merge(objects: &mut [Object]) -> Vec<Warning> {
    let mut largest = HashMap::<&str, (u64, u64)>::new();
    for object in &*objects {
        for symbol in &object.symbols {
            if let (Scope::Common, Definition::InSection(index)) = (symbol.scope, symbol.definition) {
                let (size, alignment) = largest.entry(symbol.name).or_default();
                (*size, *alignment) = (symbol.size.max(*size), object.sections[index].alignment.max(*alignment));
            }
        }
    }
    let mut warnings = Vec::new();
    for object in objects {
        for symbol in &mut object.symbols {
            let (Some(&(size, alignment)), Definition::InSection(index)) =
                (largest.get(symbol.name), symbol.definition)
            else {
                continue;
            };
            match symbol.scope {
                Scope::Common => {
                    let section = &mut object.sections[index];
                    (symbol.size, section.size, section.alignment) = (size, size, alignment);
                }
                // A size of zero is one that the assembler was not told.
                Scope::Global if (1..size).contains(&symbol.size) => warnings.push(Warning::DefinitionTooSmall {
                    file: object.file.into(),
                    name: symbol.name.into(),
                    size: symbol.size,
                    declared: size,
                }),
                _ => {}
            }
        }
    }
    warnings
}
