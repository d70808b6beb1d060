//! The variables that a program lists for the runtime, wherever they lie and whatever their shape.

use core::mem::offset_of;

use abi::Type;
use abi::program::{ArrayHeader, Variable};

pub use super::texts::TextVariable;
use super::{Address, Contents, Image, Memory, Program};
use crate::errors::Result;
use crate::numbers::{from_old_format, to_old_format};

const WORD: usize = size_of::<u64>();
/// No array with more subscripts could have two elements for each of them.
pub const MAX_RANK: usize = 32;

/// Name, type, and whether it is an array: what tells variables apart, and finds one again in another program.
pub type Identity<'a> = (&'a [u8], Type, bool);

pub fn identity<'a>(variable: &Variable, image: &'a Image) -> Identity<'a> {
    (image.items(variable.name), variable.kind, variable.bounds.length > 0)
}

/// The subscripts of an array; a scalar has none.
#[derive(Clone, Copy, Default)]
pub struct Shape {
    lowest: u32,
    pub rank: usize,
    /// One more than each upper bound.
    extents: [u32; MAX_RANK],
}

impl Shape {
    fn new(lowest: u32, extents: impl Iterator<Item = u32>) -> Shape {
        let mut shape = Shape { lowest, ..Shape::default() };
        for (slot, extent) in shape.extents.iter_mut().zip(extents) {
            *slot = extent;
            shape.rank += 1;
        }
        shape
    }

    fn lengths(&self) -> impl Iterator<Item = usize> {
        self.extents[..self.rank].iter().map(|extent| extent.saturating_sub(self.lowest) as usize)
    }

    pub fn count(&self) -> usize {
        self.lengths().product()
    }

    /// The subscripts of an element, where the first runs fastest.
    fn subscripts(&self, mut index: usize) -> impl Iterator<Item = usize> {
        self.lengths().map(move |length| {
            let subscript = index % length.max(1) + self.lowest as usize;
            index /= length.max(1);
            subscript
        })
    }
}

/// The elements of a variable that exists.
#[derive(Clone, Copy)]
pub struct Storage {
    pub kind: Type,
    pub shape: Shape,
    pub start: Address,
    pub in_guest: bool,
    last_runs_fastest: bool,
}

fn element_size(kind: Type, in_guest: bool) -> usize {
    if in_guest { kind.guest_size() } else { kind.shared_size() }
}

impl Storage {
    /// A dynamic array has none until it is made.
    pub fn of(variable: &Variable, image: &Image, memory: &Memory) -> Option<Storage> {
        let address = Address(variable.address as usize);
        let (start, shape) = if variable.has(Variable::DYNAMIC) {
            let word = |offset| memory.load(address.plus(offset), WORD);
            let extents = (0..word(offset_of!(ArrayHeader, rank)) as usize)
                .map(|index| word(offset_of!(ArrayHeader, extents) + index * WORD) as u32);
            (memory.follow(address.plus(offset_of!(ArrayHeader, elements)))?, Shape::new(0, extents))
        } else {
            let extents = image.items(variable.bounds).iter().map(|&bound| u32::from(bound) + 1);
            (address, Shape::new(variable.lowest.into(), extents))
        };
        let (in_guest, last_runs_fastest) = (variable.has(Variable::GUEST), variable.has(Variable::LAST_FASTEST));
        Some(Storage { kind: variable.kind, shape, start, in_guest, last_runs_fastest })
    }

    /// Storage that can take elements of `shape`: a dynamic array is made to match.
    pub fn for_shape(variable: &Variable, shape: &Shape, program: &mut Program) -> Result<Option<Storage>> {
        if variable.has(Variable::DYNAMIC) && shape.rank <= variable.bounds.length as usize {
            let (count, in_guest) = (Shape { lowest: 0, ..*shape }.count(), variable.has(Variable::GUEST));
            let elements = program.allocate_array(
                count,
                element_size(variable.kind, in_guest),
                Contents::of(variable.kind, in_guest),
            )?;
            Storage::attach(variable, shape, elements, &mut program.memory);
        }
        Ok(Storage::of(variable, &program.image, &program.memory).filter(|storage| storage.shape.rank == shape.rank))
    }

    /// Makes a dynamic array exist. Its header must have room for the shape.
    pub fn attach(variable: &Variable, shape: &Shape, elements: Address, memory: &mut Memory) {
        let mut set = |offset, word| memory.store(Address(variable.address as usize + offset), WORD, word);
        set(offset_of!(ArrayHeader, elements), elements.0 as u64);
        set(offset_of!(ArrayHeader, rank), shape.rank as u64);
        for (index, &extent) in shape.extents[..shape.rank].iter().enumerate() {
            set(offset_of!(ArrayHeader, extents) + index * WORD, extent.into());
        }
    }

    /// Room on the host that belongs to no variable.
    pub fn allocate(kind: Type, shape: Shape, program: &mut Program) -> Result<Storage> {
        let start = program.allocate_array(shape.count(), kind.shared_size(), Contents::of(kind, false))?;
        Ok(Storage { kind, shape, start, in_guest: false, last_runs_fastest: false })
    }

    fn element_size(&self) -> usize {
        element_size(self.kind, self.in_guest)
    }

    /// The element whose subscripts are those of element `index` of `shape`, if there is one.
    pub fn element_like(&self, shape: &Shape, index: usize) -> Option<Address> {
        self.locate(shape.subscripts(index))
    }

    fn locate(&self, subscripts: impl Iterator<Item = usize>) -> Option<Address> {
        let (mut offset, mut stride) = (0, 1);
        for (subscript, length) in subscripts.zip(self.shape.lengths()) {
            let place = subscript.checked_sub(self.shape.lowest as usize).filter(|&place| place < length)?;
            offset = if self.last_runs_fastest { offset * length + place } else { offset + place * stride };
            stride *= length;
        }
        Some(self.start.plus(offset * self.element_size()))
    }

    pub fn element(&self, subscripts: &[i32]) -> Option<Address> {
        let subscripts = subscripts.iter().map(|&subscript| subscript as usize);
        self.locate(subscripts.clone()).filter(|_| subscripts.len() == self.shape.rank)
    }

    /// The bytes from an element, or else from the first after `skipped` others, to the end.
    pub fn rest<'a>(&self, element: Option<Address>, skipped: usize, memory: &'a mut Memory) -> &'a mut [u8] {
        let offset = element.map_or(skipped * self.element_size(), |element| element.0.wrapping_sub(self.start.0));
        memory.bytes_mut(self.start, self.shape.count() * self.element_size()).get_mut(offset..).unwrap_or_default()
    }

    /// In the order of their addresses.
    pub fn elements(&self) -> impl Iterator<Item = Address> {
        (0..self.shape.count()).map(|index| self.start.plus(index * self.element_size()))
    }

    /// With the first subscript running fastest.
    pub fn elements_by_subscript(&self) -> impl Iterator<Item = Address> {
        (0..self.shape.count()).filter_map(|index| self.element_like(&self.shape, index))
    }

    /// A number, as a variable in the frame would hold it.
    pub fn load(&self, memory: &Memory, element: Address) -> u64 {
        let bits = memory.load(element, self.element_size());
        if self.in_guest { from_old_format(memory.arithmetic, self.kind, bits) } else { bits }
    }

    pub fn store(&self, memory: &mut Memory, element: Address, bits: u64) {
        let bits = if self.in_guest { to_old_format(memory.arithmetic, self.kind, bits) } else { bits };
        memory.store(element, self.element_size(), bits);
    }

    /// A number as the bytes of `MKI$`, `MKS$` or `MKD$`.
    pub fn load_old_format(&self, memory: &Memory, element: Address) -> u64 {
        let bits = memory.load(element, self.element_size());
        if self.in_guest { bits } else { to_old_format(memory.arithmetic, self.kind, bits) }
    }

    pub fn store_old_format(&self, memory: &mut Memory, element: Address, bytes: u64) {
        let bits = if self.in_guest { bytes } else { from_old_format(memory.arithmetic, self.kind, bytes) };
        memory.store(element, self.element_size(), bits);
    }
}
