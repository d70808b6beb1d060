//! The variables that a program lists for the runtime, wherever they lie and whatever their shape.

#![allow(unsafe_code)]

use core::mem::offset_of;

use abi::program::{ArrayHeader, Type, Variable};
use abi::{Program, Text};

use super::guest::{self, Descriptor};
use super::{Address, allocate_array, routines};
use crate::errors::Result;
use crate::line::Line;
use crate::numbers::{from_old_format, to_old_format};
use crate::program::items;
use crate::runtime::Runtime;

const WORD: usize = size_of::<u64>();
/// No array with more subscripts could have two elements for each of them.
pub const MAX_RANK: usize = 32;

/// A string variable of either kind.
#[derive(Clone, Copy)]
pub struct TextVariable(pub Address);

impl TextVariable {
    fn is_in_guest(self) -> bool {
        guest::contains(self.0.get())
    }

    /// Where its text is, and how long.
    pub fn locate(self) -> (Address, u8) {
        if self.is_in_guest() {
            let Descriptor { length, start } = Descriptor::read(self.0);
            return (guest::address(start), length);
        }
        let text = self.0.plus(offset_of!(Text, field)).follow().unwrap_or(self.0.plus(offset_of!(Text, bytes)));
        (text, self.0.plus(offset_of!(Text, length)).load(1) as u8)
    }

    pub fn assign(self, runtime: &mut Runtime, text: &[u8]) -> Result {
        if self.is_in_guest() {
            return routines::assign_guest_text(runtime, self.0, Line::new(text));
        }
        self.0.plus(offset_of!(Text, field)).store(WORD, 0);
        self.0.plus(offset_of!(Text, length)).store(WORD, text.len() as u64);
        self.0.plus(offset_of!(Text, bytes)).write(text);
        Ok(())
    }

    /// The field must lie in guest memory if the variable does.
    pub fn bind(self, field: Address, length: u8) {
        if self.is_in_guest() {
            Descriptor { length, start: field.get() as u16 }.write(self.0);
        } else {
            self.0.plus(offset_of!(Text, field)).store(WORD, field.get() as u64);
            self.0.plus(offset_of!(Text, length)).store(WORD, length.into());
        }
    }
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

fn home(variable: &Variable) -> Address {
    // SAFETY: the compiler lists the addresses of its variables.
    unsafe { Address::new(variable.address as usize) }
}

pub fn has_flag(variable: &Variable, flag: u16) -> bool {
    variable.flags & flag != 0
}

fn element_size(kind: Type, in_guest: bool) -> usize {
    if in_guest { kind.guest_size() } else { kind.shared_size() }
}

impl Storage {
    /// A dynamic array has none until it is made.
    pub fn of(variable: &Variable) -> Option<Storage> {
        let home = home(variable);
        let (start, shape) = if has_flag(variable, Variable::DYNAMIC) {
            let rank = home.plus(offset_of!(ArrayHeader, rank)).load(WORD) as usize;
            let extent = |index| home.plus(offset_of!(ArrayHeader, extents) + index * WORD).load(WORD) as u32;
            (home.plus(offset_of!(ArrayHeader, elements)).follow()?, Shape::new(0, (0..rank).map(extent)))
        } else {
            (
                home,
                Shape::new(variable.lowest.into(), items(&variable.bounds).iter().map(|&bound| u32::from(bound) + 1)),
            )
        };
        let [in_guest, last_runs_fastest] =
            [Variable::GUEST, Variable::LAST_FASTEST].map(|flag| has_flag(variable, flag));
        Some(Storage { kind: variable.kind, shape, start, in_guest, last_runs_fastest })
    }

    /// Storage that can take elements of `shape`: a dynamic array is made to match.
    pub fn for_shape(runtime: &mut Runtime, variable: &Variable, shape: &Shape) -> Result<Option<Storage>> {
        if has_flag(variable, Variable::DYNAMIC) && shape.rank <= variable.bounds.length as usize {
            let (count, in_guest) = (Shape { lowest: 0, ..*shape }.count(), has_flag(variable, Variable::GUEST));
            let elements = allocate_array(runtime, count, element_size(variable.kind, in_guest), in_guest)?;
            Storage::attach(variable, shape, elements);
        }
        Ok(Storage::of(variable).filter(|storage| storage.shape.rank == shape.rank))
    }

    /// Makes a dynamic array exist. Its header must have room for the shape.
    pub fn attach(variable: &Variable, shape: &Shape, elements: Address) {
        let header = home(variable);
        header.plus(offset_of!(ArrayHeader, elements)).store(WORD, elements.get() as u64);
        header.plus(offset_of!(ArrayHeader, rank)).store(WORD, shape.rank as u64);
        for (index, &extent) in shape.extents[..shape.rank].iter().enumerate() {
            header.plus(offset_of!(ArrayHeader, extents) + index * WORD).store(WORD, extent.into());
        }
    }

    pub fn on_host(kind: Type, shape: Shape, start: Address) -> Storage {
        Storage { kind, shape, start, in_guest: false, last_runs_fastest: false }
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
    pub fn rest(&self, element: Option<Address>, skipped: usize) -> (Address, usize) {
        let start = element.unwrap_or(self.start.plus(skipped * self.element_size()));
        (start, (self.start.get() + self.shape.count() * self.element_size()).saturating_sub(start.get()))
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
    pub fn load(&self, runtime: &Runtime, element: Address) -> u64 {
        let bits = element.load(self.element_size());
        if self.in_guest { from_old_format(runtime, self.kind, bits) } else { bits }
    }

    pub fn store(&self, runtime: &Runtime, element: Address, bits: u64) {
        element.store(self.element_size(), if self.in_guest { to_old_format(runtime, self.kind, bits) } else { bits });
    }

    /// A number as the bytes of `MKI$`, `MKS$` or `MKD$`.
    pub fn load_old_format(&self, runtime: &Runtime, element: Address) -> u64 {
        let bits = element.load(self.element_size());
        if self.in_guest { bits } else { to_old_format(runtime, self.kind, bits) }
    }

    pub fn store_old_format(&self, runtime: &Runtime, element: Address, bytes: u64) {
        element
            .store(self.element_size(), if self.in_guest { bytes } else { from_old_format(runtime, self.kind, bytes) });
    }
}

pub fn guest_strings(program: &Program) -> impl Iterator<Item = &Variable> {
    items(&program.variables)
        .iter()
        .filter(|variable| variable.kind == Type::Text && has_flag(variable, Variable::GUEST))
}
