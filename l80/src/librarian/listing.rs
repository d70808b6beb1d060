//! `/L` and `/U`.

use std::collections::{HashMap, HashSet};

use super::Choice;
use super::module::{Module, Symbol};
use crate::text::{Radix, columns};

const PER_LINE: usize = 4;

/// Each module with its symbols, and then a cross reference.
pub fn contents(choices: &[Choice], radix: Radix) -> String {
    let mut text = String::new();
    for choice in choices {
        let file = host::console::shown_path(choice.path.file_name().unwrap_or_default().as_ref());
        for module in &choice.modules {
            text += &format!("Module {}\t of {file}\n\n", module.name);
            text += &format!("Length of Program\t{}\nLength of Data area\t{}\n\n", module.code_size, module.data_size);
            let shown = |symbol: &Symbol| format!("{}\t{}", symbol.0, value(symbol, radix));
            text += &list("Common block(s):", module.blocks.iter().map(|(name, size)| format!("{name}\t{size}")));
            text += &list("Entry point(s):", module.entries.iter().map(shown));
            text += &list("External reference(s):", module.externals.iter().map(shown));
        }
    }
    text + &cross_reference(choices, radix)
}

/// The externals that one pass leaves undefined, because no later module defines them.
pub fn unsatisfied(choices: &[Choice]) -> String {
    let mut defined_later = HashSet::new();
    let mut names = Vec::new();
    for module in modules(choices).rev() {
        defined_later.extend(module.entries.iter().map(|(name, _)| name));
        names.extend(
            module.externals.iter().map(|(name, _)| name).filter(|name| !defined_later.contains(name)).cloned(),
        );
    }
    names.sort_unstable();
    names.dedup();
    format!("Unsatisfied external request(s):\n{}", columns(names, 2 * PER_LINE, "\n"))
}

#[derive(Default)]
struct Row<'a> {
    value: String,
    definer: &'a str,
    users: Vec<&'a str>,
}

fn cross_reference(choices: &[Choice], radix: Radix) -> String {
    let (mut order, mut rows) = (Vec::new(), HashMap::<&str, Row>::new());
    for module in modules(choices) {
        let entries = module.entries.iter().map(|symbol| (symbol, true));
        for (symbol, is_entry) in entries.chain(module.externals.iter().map(|symbol| (symbol, false))) {
            let row = rows.entry(&symbol.0).or_insert_with(|| {
                order.push(symbol.0.as_str());
                Row::default()
            });
            if !is_entry {
                row.users.push(&module.name);
            } else if row.definer.is_empty() {
                (row.value, row.definer) = (value(symbol, radix), &module.name);
            }
        }
    }
    let lines = order.into_iter().map(|name| {
        let Row { value, definer, users } = &rows[name];
        format!("{name}\t{value}\t{definer}\t{}\n", users.join("\t"))
    });
    ["Symbol\tValue\tDefined\tReferenced\n\n".into()].into_iter().chain(lines).collect()
}

fn modules(choices: &[Choice]) -> impl DoubleEndedIterator<Item = &Module> {
    choices.iter().flat_map(|choice| &choice.modules)
}

fn value((_, address): &Symbol, radix: Radix) -> String {
    address.map(|address| format!("{}{}", radix.show(address.offset), address.segment.mark())).unwrap_or_default()
}

/// Nothing, if there are no entries.
fn list(heading: &str, entries: impl Iterator<Item = String>) -> String {
    let lines = columns(entries, PER_LINE, "\n");
    if lines.is_empty() { lines } else { format!("{heading}\n\n{lines}\n") }
}
