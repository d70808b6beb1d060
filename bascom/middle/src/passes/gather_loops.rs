//! Lays the blocks of each loop out in one stretch, where its first one was. Old programs often jump from a loop to
//! lines far below, and back.
//!
//! Needs: nothing. Keeps: everything but the order of the layout.

use crate::analysis::Forest;
use crate::ir::{BlockId, Module};

#[derive(Clone, Copy)]
enum Part {
    Block(BlockId),
    /// Named by its header.
    Loop(BlockId),
}

pub fn run(module: &mut Module) {
    let forest = Forest::of(module);
    let (mut outside, mut parts) = (Vec::new(), module.per_block(Vec::new()));
    for &id in &module.layout {
        let (mut part, mut within) =
            (Part::Block(id), if forest.is_header(id) { Some(id) } else { forest.headers[id] });
        // A loop takes its place in the next one out when it gets its first part.
        loop {
            let Some(header) = within else { break outside.push(part) };
            parts[header].push(part);
            if parts[header].len() > 1 {
                break;
            }
            (part, within) = (Part::Loop(header), forest.headers[header]);
        }
    }
    module.layout.clear();
    outside.reverse();
    while let Some(part) = outside.pop() {
        match part {
            Part::Block(id) => module.layout.push(id),
            Part::Loop(header) => outside.extend(parts[header].iter().rev()),
        }
    }
}
