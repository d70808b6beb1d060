//! The 8080's 64 KB, as LINK-80 fills it. With a BASIC program it becomes the guest memory.
//!
//! This module gives out addresses and keeps the globals; `module` obeys the items of one module, and `files` writes
//! the result for CP/M.

mod files;
mod module;

use std::collections::HashMap;
use std::ops::Range;

use abi::image::{GUEST_LINKED, GUEST_SIZE, UNDEFINED_MESSAGE};
use l80_elf::GuestArea;
use rel::Name;

use crate::{Error, Warning};
use module::Patch;

/// Where CP/M loads a program, and so where the jump to its start goes.
const TRANSIENT_AREA: usize = 0x100;
const JUMP_SIZE: usize = 3;
/// The word at this global receives the first free address.
const FREE_MEMORY_SYMBOL: &str = "$MEMRY";

/// What `/P` or `/D` moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Program,
    Data,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cell {
    Vacant,
    /// Given out, but not loaded.
    Reserved,
    Loaded,
    /// The low byte of a relocated word, which does not end a chain even if it comes to zero.
    Relocated,
}

struct Area {
    /// From the lowest address in use to just past the highest.
    span: Range<usize>,
    next: usize,
    /// Whether an origin has just put `next` inside the span.
    overlays: bool,
}

impl Area {
    fn at(origin: usize) -> Self {
        Self { span: origin..origin, next: origin, overlays: false }
    }

    fn move_to(&mut self, origin: usize) {
        if self.span.is_empty() {
            *self = Self::at(origin);
        }
        (self.next, self.overlays) = (origin, self.span.contains(&origin));
    }

    fn cover(&mut self, range: Range<usize>) {
        self.span = self.span.start.min(range.start)..self.span.end.max(range.end);
    }
}

#[derive(Default)]
struct Global {
    value: Option<u16>,
    /// The words that wait for the value. They form one chain, whose head is the last.
    references: Vec<u16>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mention {
    Global(Name),
    Block(Name),
}

pub struct Memory {
    bytes: Vec<u8>,
    cells: Vec<Cell>,
    /// Holds the data too until `/D` is given.
    program: Area,
    data: Option<Area>,
    /// No relocatable byte goes here or higher.
    limit: usize,
    globals: HashMap<Name, Global>,
    blocks: HashMap<Name, Range<usize>>,
    /// The sizes of a BASIC program's COMMON blocks, which hold even if a routine names one first.
    least_sizes: HashMap<Name, usize>,
    /// In the order met. A block may come more than once.
    mentions: Vec<Mention>,
    patches: Vec<Patch>,
    pub start: Option<u16>,
    pub warnings: Vec<Warning>,
}

impl Default for Memory {
    fn default() -> Self {
        Self::within(TRANSIENT_AREA + JUMP_SIZE..GUEST_SIZE, HashMap::new())
    }
}

impl Memory {
    /// The guest memory of a BASIC program with these COMMON blocks.
    pub fn for_basic(blocks: impl Iterator<Item = (Name, usize)>) -> Self {
        let mut sizes = HashMap::new();
        for (name, size) in blocks {
            sizes.entry(name).and_modify(|largest| *largest = size.max(*largest)).or_insert(size);
        }
        Self::within(GUEST_LINKED, sizes)
    }

    fn within(room: Range<usize>, least_sizes: HashMap<Name, usize>) -> Self {
        Self {
            bytes: vec![0; GUEST_SIZE],
            cells: vec![Cell::Vacant; GUEST_SIZE],
            program: Area::at(room.start),
            data: None,
            limit: room.end,
            globals: HashMap::new(),
            blocks: HashMap::new(),
            least_sizes,
            mentions: Vec::new(),
            patches: Vec::new(),
            start: None,
            warnings: Vec::new(),
        }
    }

    pub fn set_origin(&mut self, origin: Origin, address: u16) {
        let address = address.into();
        match origin {
            Origin::Program => self.program.move_to(address),
            Origin::Data => self.data.get_or_insert(Area::at(address)).move_to(address),
        }
    }

    /// Gives out room in the data area.
    pub fn reserve_data(&mut self, size: usize) -> Result<u16, Error> {
        self.reserve(Origin::Data, size)
    }

    /// The address of a COMMON block, which is given out when it is first named.
    pub fn reserve_block(&mut self, name: Name, size: usize) -> Result<u16, Error> {
        if let Some(block) = self.blocks.get(&name) {
            if size > block.len() {
                self.warnings.push(Warning::CommonLarger(name.to_string()));
            }
            return Ok(block.start as u16);
        }
        let size = size.max(self.least_sizes.get(&name).copied().unwrap_or(0));
        let start = self.reserve_data(size)?;
        self.blocks.insert(name, start.into()..usize::from(start) + size);
        Ok(start)
    }

    fn reserve(&mut self, origin: Origin, size: usize) -> Result<u16, Error> {
        let (area, label) = match (origin, &mut self.data) {
            (Origin::Data, Some(data)) => (data, "Data"),
            (Origin::Program, Some(_)) => (&mut self.program, "Program"),
            (_, None) => (&mut self.program, "Data"),
        };
        if std::mem::take(&mut area.overlays) {
            self.warnings.push(Warning::Overlaying(label));
        }
        let range = area.next..area.next.saturating_add(size);
        if size > 0 {
            self.cells[..self.limit].get_mut(range.clone()).ok_or(Error::OutOfMemory)?.fill(Cell::Reserved);
        }
        area.next = range.end;
        area.cover(range.clone());
        Ok(range.start as u16)
    }

    /// Without `/D`, code follows the highest address in use, even when `/P` has sent its data lower.
    fn rise_to_top(&mut self) {
        if self.data.is_none() {
            self.program.next = self.program.span.end;
        }
    }

    pub fn value(&self, name: Name) -> Option<u16> {
        self.globals.get(&name)?.value
    }

    /// Whether a module needs this global and none has defined it.
    pub fn lacks(&self, name: Name) -> bool {
        self.globals.get(&name).is_some_and(|global| global.value.is_none())
    }

    pub fn defined(&self) -> impl Iterator<Item = (Name, u16)> {
        self.globals.iter().filter_map(|(&name, global)| Some((name, global.value?)))
    }

    /// Each with the address of its last reference, or zero.
    pub fn undefined(&self) -> impl Iterator<Item = (Name, u16)> {
        let undefined = self.globals.iter().filter(|(_, global)| global.value.is_none());
        undefined.map(|(&name, global)| (name, global.references.last().copied().unwrap_or(0)))
    }

    pub fn blocks(&self) -> impl Iterator<Item = (Name, Range<usize>)> {
        self.blocks.iter().map(|(&name, block)| (name, block.clone()))
    }

    /// The data area, which is everything unless `/D` was given.
    pub fn data_span(&self) -> Range<usize> {
        self.data.as_ref().unwrap_or(&self.program).span.clone()
    }

    /// The program area, if `/D` has set it apart.
    pub fn program_span(&self) -> Option<Range<usize>> {
        self.data.is_some().then(|| self.program.span.clone())
    }

    /// From the lowest address in use to just past the highest.
    pub fn span(&self) -> Range<usize> {
        let (program, data) = (&self.program.span, self.data_span());
        program.start.min(data.start)..program.end.max(data.end)
    }

    /// The contents, with the last touches that wait until everything is loaded.
    fn finished(&self) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        for patch in &self.patches {
            patch.apply(&mut bytes, |name| self.value(name).unwrap_or(0));
        }
        if let Some(address) = self.value(Name::new(FREE_MEMORY_SYMBOL)) {
            put_word(&mut bytes, address, self.data_span().end as u16);
        }
        bytes
    }

    /// The stretches that are in use, as a BASIC program finds them at its start.
    pub fn guest_areas(&self) -> Vec<GuestArea> {
        let stretches = self.stretches();
        if stretches.is_empty() {
            return Vec::new();
        }
        let mut bytes = self.finished();
        for block in self.least_sizes.keys().filter_map(|name| self.blocks.get(name)) {
            bytes[block.clone()].fill(0);
        }
        let (traps, _) = self.traps();
        let trap = |name| traps.iter().find(|(trapped, _)| *trapped == name).map_or(0, |(_, area)| area.start);
        for (&name, global) in self.globals.iter().filter(|(_, global)| !global.references.is_empty()) {
            let target = trap(name);
            global.references.iter().for_each(|&address| put_word(&mut bytes, address, target));
        }
        let areas =
            stretches.into_iter().map(|range| GuestArea { start: range.start as u16, bytes: bytes[range].to_vec() });
        areas.chain(traps.into_iter().map(|(_, area)| area)).collect()
    }

    /// For each undefined global, as far as there is room, code that ends the run with its name; and the room left.
    fn traps(&self) -> (Vec<(Name, GuestArea)>, Range<usize>) {
        const HALT: u8 = 0x76;
        let mut names: Vec<_> = self.undefined().map(|(name, _)| name).collect();
        names.sort_by_cached_key(Name::to_string);
        let mut room = self.longest_gap();
        let traps = names.into_iter().map_while(|name| {
            let bytes = [&[HALT], UNDEFINED_MESSAGE, name.to_string().as_bytes(), &[0]].concat();
            room.end = room.end.checked_sub(bytes.len()).filter(|&start| start >= room.start)?;
            Some((name, GuestArea { start: room.end as u16, bytes }))
        });
        (traps.collect(), room)
    }

    /// The longest stretch that is left over.
    pub fn free(&self) -> Range<usize> {
        self.traps().1
    }

    fn longest_gap(&self) -> Range<usize> {
        let inside = |address: usize| address.clamp(GUEST_LINKED.start, self.limit);
        let stretches = self.stretches();
        let starts = [0].into_iter().chain(stretches.iter().map(|used| used.end));
        let ends = stretches.iter().map(|used| used.start).chain([GUEST_SIZE]);
        starts.zip(ends).map(|(start, end)| inside(start)..inside(end)).max_by_key(Range::len).unwrap_or_default()
    }

    fn stretches(&self) -> Vec<Range<usize>> {
        let mut start = self.span().start;
        let runs = self.cells[self.span()].chunk_by(|&left, &right| (left == Cell::Vacant) == (right == Cell::Vacant));
        runs.filter_map(|run| {
            start += run.len();
            (run[0] != Cell::Vacant).then_some(start - run.len()..start)
        })
        .collect()
    }

    fn global(&mut self, name: Name) -> &mut Global {
        self.globals.entry(name).or_insert_with(|| {
            self.mentions.push(Mention::Global(name));
            Global::default()
        })
    }
}

fn word(bytes: &[u8], address: u16) -> u16 {
    u16::from_le_bytes([address, address.wrapping_add(1)].map(|address| bytes[usize::from(address)]))
}

fn put_word(bytes: &mut [u8], address: u16, value: u16) {
    [bytes[usize::from(address)], bytes[usize::from(address.wrapping_add(1))]] = value.to_le_bytes();
}
