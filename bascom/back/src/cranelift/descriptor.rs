//! Writes the [`abi::Program`] and its tables: all that the runtime knows of a program.

use std::mem::offset_of;

use abi::image::FRAME_ADDRESS;
use abi::program::{CodeSpan, DataItem, LineEntry, ReturnPoint, Site, Table, Variable};
use abi::{Entry, Program};

use super::layout::Layout;
use crate::{Options, flags};
use front::index::IdVec;
use front::kernel::{self, Shape, Type, VariableId};
use middle::ir::{self, BlockId, Module, Op};
use middle::lower::{Homes, Storage};

pub struct Description<'a> {
    pub program: &'a kernel::Program,
    pub module: &'a Module,
    pub homes: &'a Homes,
    pub layout: &'a Layout,
    pub options: &'a Options<'a>,
}

/// The machine code, as the tables refer to it.
pub struct CodeMap<'a> {
    pub length: u32,
    pub regions: &'a [u32],
    pub spans: &'a [(u32, ir::SiteId)],
}

/// What a 32-bit address is counted from.
#[derive(Clone, Copy)]
pub enum Base {
    Constants,
    Code,
    GuestSection(u32),
}

/// Read-only data that starts with the [`Program`].
#[derive(Default)]
pub struct Constants {
    pub bytes: Vec<u8>,
    /// Where an address stands, and what it is.
    pub addresses: Vec<(usize, Base, u32)>,
}

impl Constants {
    /// Zeroed room for so many values.
    fn reserve<T>(&mut self, count: usize) -> usize {
        let start = self.bytes.len().next_multiple_of(align_of::<T>());
        self.bytes.resize(start + count * size_of::<T>(), 0);
        start
    }

    fn put(&mut self, at: usize, bytes: &[u8]) {
        self.bytes[at..at + bytes.len()].copy_from_slice(bytes);
    }

    fn put_u16(&mut self, at: usize, value: u16) {
        self.put(at, &value.to_le_bytes());
    }

    fn put_u32(&mut self, at: usize, value: u32) {
        self.put(at, &value.to_le_bytes());
    }

    /// Fills in a [`Table`]. An empty one stays all zeros.
    fn point(&mut self, at: usize, base: Base, start: usize, length: usize) {
        if length > 0 {
            self.addresses.push((at + offset_of!(Table<u8>, address), base, start as u32));
            self.put_u32(at + offset_of!(Table<u8>, length), length as u32);
        }
    }

    /// Makes a table with a `T` for each item, and fills in the [`Table`] that stands at `at`.
    fn table<T, I>(&mut self, at: usize, items: &[I], mut write: impl FnMut(&mut Self, usize, &I)) {
        let start = self.reserve::<T>(items.len());
        self.point(at, Base::Constants, start, items.len());
        for (index, item) in items.iter().enumerate() {
            write(self, start + index * size_of::<T>(), item);
        }
    }

    fn text(&mut self, at: usize, bytes: &[u8]) {
        self.point(at, Base::Constants, self.bytes.len(), bytes.len());
        self.bytes.extend(bytes);
    }
}

impl Description<'_> {
    pub fn constants(&self, code: &CodeMap) -> Constants {
        let (semantics, mut out) = (&self.program.semantics, Constants::default());
        out.reserve::<Program>(1);
        out.put(offset_of!(Program, abi_hash), &abi::HASH.to_le_bytes());
        out.put(offset_of!(Program, dialect), &[semantics.dialect as u8]);
        out.put(offset_of!(Program, arithmetic), &[semantics.arithmetic as u8]);
        let options = flags([
            (semantics.version_451, Program::VERSION_451),
            (self.options.stand_alone, Program::STAND_ALONE),
            (semantics.checked, Program::CHECKED),
            (self.options.explain_errors, Program::EXPLAIN_ERRORS),
        ]);
        out.put_u16(offset_of!(Program, options), options | self.options.origin.options);
        out.put(offset_of!(Program, text_hash), &self.options.origin.text_hash.to_le_bytes());
        out.put_u32(offset_of!(Program, start), self.entry(Some(self.module.layout[0])));
        out.put_u32(offset_of!(Program, frame_size), self.layout.frame_size);
        out.put_u32(offset_of!(Program, gosub_stack), self.layout.gosub_stack);
        out.point(offset_of!(Program, code), Base::Code, 0, code.length as usize);
        out.table::<u32, _>(offset_of!(Program, regions), code.regions, |out, at, &offset| out.put_u32(at, offset));
        self.sites(&mut out, code.spans);

        out.table::<DataItem, _>(offset_of!(Program, data), &self.program.data, |out, at, item| {
            out.text(at + offset_of!(DataItem, text), &item.text);
            out.put_u16(at + offset_of!(DataItem, line), item.line);
        });
        self.variables(&mut out);
        out.table::<LineEntry, _>(offset_of!(Program, lines), &self.module.line_entries, |out, at, &(line, block)| {
            out.put_u16(at + offset_of!(LineEntry, line), line);
            out.put_u32(at + offset_of!(LineEntry, entry), self.entry(Some(block)));
        });
        out.text(offset_of!(Program, source), self.options.source);
        out.text(offset_of!(Program, source_name), self.options.source_name.as_bytes());
        out.text(offset_of!(Program, file_names), &self.options.origin.file_names);
        out
    }

    /// Only the sites that have code, or that a GOSUB chain can name, are written.
    fn sites(&self, out: &mut Constants, spans: &[(u32, ir::SiteId)]) {
        let returns = if self.options.explain_errors { self.return_points() } else { Vec::new() };
        let mut numbers = IdVec::filled(None, self.module.sites.len());
        let mut written = Vec::new();
        for site in spans.iter().map(|span| span.1).chain(returns.iter().map(|point| point.1)) {
            for site in std::iter::successors(Some(site), |&site| self.module.sites[site].inlined_at) {
                numbers[site].get_or_insert_with(|| {
                    written.push(site);
                    written.len() as u32 - 1
                });
            }
        }
        let number = |site: ir::SiteId| numbers[site].expect("every site that is named has been numbered");

        out.table::<CodeSpan, _>(offset_of!(Program, spans), spans, |out, at, &(offset, site)| {
            out.put_u32(at + offset_of!(CodeSpan, offset), offset);
            out.put_u32(at + offset_of!(CodeSpan, site), number(site));
        });
        out.table::<Site, _>(offset_of!(Program, sites), &written, |out, at, &site| {
            let (origin, site) = (self.origin(site), &self.module.sites[site]);

            out.put_u16(at + offset_of!(Site, line), origin.line);
            out.put_u32(at + offset_of!(Site, inlined_at), site.inlined_at.map_or(0, |caller| number(caller) + 1));
            out.put_u32(at + offset_of!(Site, retry), self.entry(site.retry));
            out.put_u32(at + offset_of!(Site, next), self.entry(site.next));
            out.put_u32(at + offset_of!(Site, position), origin.position);
        });
        out.table::<ReturnPoint, _>(offset_of!(Program, returns), &returns, |out, at, &(entry, site)| {
            out.put_u32(at + offset_of!(ReturnPoint, entry), entry);
            out.put_u32(at + offset_of!(ReturnPoint, site), number(site));
        });
    }

    fn return_points(&self) -> Vec<(u32, ir::SiteId)> {
        let instructions = self.module.layout.iter().flat_map(|&block| self.module.instructions(block));
        let pushes = instructions.filter_map(|(value, op)| match *op {
            Op::PushReturn(back) => Some((self.entry(Some(back)), self.module.values[value].site)),
            _ => None,
        });
        let mut points: Vec<_> = pushes.collect();
        points.sort();
        points.dedup_by_key(|point| point.0);
        points
    }

    fn variables(&self, out: &mut Constants) {
        let blank = self.program.commons.iter().filter(|common| common.name.is_empty());
        let mut listed: Vec<VariableId> = blank.flat_map(|common| common.members.iter().copied()).collect();
        let mut in_common = IdVec::filled(false, self.program.variables.len());
        listed.iter().for_each(|&id| in_common[id] = true);
        let others = self.program.variables.iter().filter(|&(id, variable)| {
            !in_common[id] && (variable.shared || variable.guest && variable.ty == Type::Text)
        });
        listed.extend(others.map(|(id, _)| id));

        out.table::<Variable, _>(offset_of!(Program, variables), &listed, |out, at, &id| {
            let (variable, home) = (&self.program.variables[id], &self.homes.0[id]);
            out.text(at + offset_of!(Variable, name), variable.name.as_deref().unwrap_or_default().as_bytes());
            let address = at + offset_of!(Variable, address);
            match (home.header.as_ref().map(|header| header.elements), home.storage) {
                (Some(host), _) | (None, Storage::Host(host)) => {
                    out.put_u32(address, FRAME_ADDRESS as u32 + self.layout.offsets[host])
                }
                (None, Storage::Guest { section, offset }) => {
                    out.addresses.push((address, Base::GuestSection(section), offset))
                }
                (None, Storage::GuestHeap) => unreachable!("a dynamic array has a header"),
            }
            let (lowest, bounds) = match &variable.shape {
                Shape::Scalar => (0, Vec::new()),
                Shape::Fixed { lowest, bounds } => (*lowest, bounds.clone()),
                Shape::Dynamic { rank, .. } => (0, vec![0; *rank]),
            };
            out.table::<u16, _>(at + offset_of!(Variable, bounds), &bounds, |out, at, &bound| out.put_u16(at, bound));
            out.put(at + offset_of!(Variable, kind), &[variable.ty as u8]);
            out.put(at + offset_of!(Variable, lowest), &[lowest]);
            let set = flags([
                (in_common[id], Variable::COMMON),
                (variable.guest, Variable::GUEST),
                (home.header.is_some(), Variable::DYNAMIC),
                (home.last_subscript_fastest, Variable::LAST_FASTEST),
            ]);
            out.put_u16(at + offset_of!(Variable, flags), set);
        });
    }

    pub fn origin(&self, site: ir::SiteId) -> &kernel::Site {
        &self.program.sites[self.module.sites[site].origin]
    }

    /// `PROG`, then `PROG_2` and so on, for `PROG.BAS`.
    pub fn region_name(&self, index: usize) -> String {
        let stem = std::path::Path::new(self.options.source_name).file_stem().unwrap_or_default().to_string_lossy();
        let stem = stem.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        let start = if stem.starts_with(|first: char| first.is_ascii_alphabetic()) { "" } else { "_" };
        if index == 0 { format!("{start}{stem}") } else { format!("{start}{stem}_{}", index + 1) }
    }

    fn entry(&self, block: Option<BlockId>) -> u32 {
        block.map_or(Entry::NONE, |block| self.layout.entries[block]).0
    }
}
