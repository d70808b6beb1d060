//! The numbers that all regions must agree on: where each variable lies, and what each entry is called.

use abi::image::{GUEST_SIZE, MAX_FRAME_SIZE};
use abi::{Arithmetic, Entry, Frame, Text};

use crate::TooLarge;
use front::index::IdVec;
use middle::ir::{BlockId, Contents, Extent, Flow, Module, Op, Value, VariableId};

const CACHE_LINE: u64 = 64;

pub struct Layout {
    pub offsets: IdVec<VariableId, u32>,
    pub element_sizes: IdVec<VariableId, u32>,
    pub gosub_stack: u32,
    pub frame_size: u32,
    pub regions: Vec<Region>,
    /// [`Entry::NONE`] for a block that is no entry.
    pub entries: IdVec<BlockId, Entry>,
    /// The place of each block in the text.
    pub text_order: IdVec<BlockId, u32>,
    /// Larger for a value that is made later, so further inside a loop nest.
    pub age: IdVec<Value, u32>,
    /// Whether the value is needed for a variable, and so is there anyway.
    pub is_kept: IdVec<Value, bool>,
}

#[derive(Default)]
pub struct Region {
    /// Definitions come before their uses.
    pub blocks: Vec<BlockId>,
    pub doors: Vec<BlockId>,
}

impl Layout {
    pub fn of(module: &Module) -> Result<Layout, TooLarge> {
        let element_sizes = module.variables.ids().map(|variable| element_size(module, variable)).collect();
        let (offsets, gosub_stack) = place_variables(module, &element_sizes);
        let frame_size = gosub_stack + Frame::MAX_GOSUB_DEPTH * size_of::<Entry>() as u64;
        if frame_size > MAX_FRAME_SIZE as u64 {
            return Err(TooLarge(format!("the variables and arrays need more than {} MB", MAX_FRAME_SIZE >> 20)));
        }
        if module.guest_sections.iter().map(|section| u64::from(section.size)).sum::<u64>() > GUEST_SIZE as u64 {
            return Err(TooLarge("the variables whose address is taken need more than the 8080's 64 KB".to_owned()));
        }
        let mut layout = Layout {
            offsets,
            element_sizes,
            gosub_stack: gosub_stack as u32,
            frame_size: frame_size as u32,
            regions: Vec::new(),
            entries: IdVec::filled(Entry::NONE, module.blocks.len()),
            text_order: IdVec::filled(0, module.blocks.len()),
            age: IdVec::filled(0, module.values.len()),
            is_kept: IdVec::filled(false, module.values.len()),
        };
        layout.number_entries(module);
        layout.order_code(module);
        Ok(layout)
    }

    fn number_entries(&mut self, module: &Module) {
        for (place, &id) in (0..).zip(&module.layout) {
            let block = &module.blocks[id];
            self.text_order[id] = place;
            self.regions.resize_with(self.regions.len().max(usize::from(block.region) + 1), Region::default);
            if block.entry {
                let doors = &mut self.regions[usize::from(block.region)].doors;
                doors.push(id);
                self.entries[id] = Entry::new(block.region, doors.len() as u16);
            }
        }
    }

    fn order_code(&mut self, module: &Module) {
        let flow = Flow::of(module);
        for &id in &flow.order {
            self.regions[usize::from(module.blocks[id].region)].blocks.push(id);
            for (value, op) in module.instructions(id) {
                self.age[value] = flow.position(id);
                if matches!(op, Op::Phi { .. } | Op::Set(..)) {
                    op.for_each_operand(|operand| self.is_kept[operand] = true);
                }
            }
        }
    }
}

fn element_size(module: &Module, variable: VariableId) -> u32 {
    let variable = &module.variables[variable];
    match variable.contents {
        Contents::Integer(width) => width.bytes(),
        Contents::Single if module.arithmetic == Arithmetic::Ieee && !variable.shared => 4,
        Contents::Single | Contents::Double => 8,
        Contents::Text => size_of::<Text>() as u32,
    }
}

/// Numeric scalars come first, a word each and in order. The second result is where all end.
fn place_variables(module: &Module, element_sizes: &IdVec<VariableId, u32>) -> (IdVec<VariableId, u32>, u64) {
    let mut offsets = IdVec::filled(0, module.variables.len());
    let mut end = Frame::SIZE as u64;
    let (words, others): (Vec<_>, Vec<_>) = module
        .variables
        .enumerated()
        .partition(|(_, variable)| variable.extent == Extent::Scalar && variable.contents != Contents::Text);
    for (id, _) in words {
        offsets[id] = end as u32;
        end += size_of::<u64>() as u64;
    }
    for (id, variable) in others {
        let (count, alignment, gap) = match variable.extent {
            Extent::Scalar => (1, align_of::<Text>() as u64, 0),
            // The gap keeps arrays whose sizes are powers of two from competing for the same cache sets.
            Extent::Fixed(count) => (count.min(MAX_FRAME_SIZE as u64), CACHE_LINE, 3 * CACHE_LINE),
            Extent::Dynamic => continue,
        };
        end = end.next_multiple_of(alignment);
        offsets[id] = end as u32;
        end += count * u64::from(element_sizes[id]) + gap;
    }
    (offsets, end.next_multiple_of(CACHE_LINE))
}
