//! Finds the sections that a file needs. The runtime has a section for each function, so this is what links its
//! routines on demand.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use object::{LittleEndian as LE, elf};

use crate::Error;
use crate::input::{Definition, Object, Scope, Symbol};
use crate::obstacle::Obstacle;
use crate::processor::{Field, Subject};
use crate::section::{Role, Section};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ObjectId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SectionId {
    pub object: ObjectId,
    pub index: usize,
    /// If just one item of a pool of constants is meant, its start and its end.
    pub item: Option<(usize, usize)>,
}

impl SectionId {
    pub fn whole(object: ObjectId, index: usize) -> Self {
        Self { object, index, item: None }
    }
}

/// What a symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Location {
    Section(SectionId, u64),
    Absolute(u64),
}

impl Location {
    pub const NULL: Self = Self::Absolute(0);

    pub fn of(object: ObjectId, symbol: &Symbol) -> Self {
        match symbol.definition {
            Definition::InSection(index) => Self::Section(SectionId::whole(object, index), symbol.value),
            Definition::Absolute | Definition::None => Self::Absolute(symbol.value),
        }
    }
}

/// The objects of one link.
pub(crate) struct Objects<'a>(pub Vec<Object<'a>>);

impl<'a> Objects<'a> {
    pub fn get(&self, id: ObjectId) -> &Object<'a> {
        &self.0[id.0]
    }

    pub fn section(&self, id: SectionId) -> Section<'a> {
        let section = self.get(id.object).sections[id.index];
        let Some((start, end)) = id.item else { return section };
        Section { size: (end - start) as u64, bytes: &section.bytes[start..end], ..section }
    }

    /// What a local symbol plus an addend stands for, and what is left of the addend. A compiler puts the constants of
    /// all functions into one pool, so only the item that is meant counts.
    fn local(&self, object: ObjectId, symbol: &Symbol, addend: i64) -> (Location, i64) {
        let whole = Location::of(object, symbol);
        let Location::Section(id, offset) = whole else { return (whole, addend) };
        // The addend picks the item only if the symbol is the section's own.
        let (offset, rest) =
            if symbol.name.is_empty() { (offset.wrapping_add_signed(addend), 0) } else { (offset, addend) };
        match self.section(id).item_at(offset as usize) {
            item @ Some((start, _)) => (Location::Section(SectionId { item, ..id }, offset - start as u64), rest),
            None => (whole, addend),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (ObjectId, &Object<'a>)> {
        self.0.iter().enumerate().map(|(index, object)| (ObjectId(index), object))
    }

    /// The globals of the chosen objects. Among the definitions of the greatest [`Scope`], the first stays.
    pub fn globals(&self, is_chosen: impl Fn(ObjectId) -> bool) -> HashMap<&'a str, Location> {
        let mut globals = HashMap::new();
        for scope in [Scope::Global, Scope::Common, Scope::Weak] {
            for (id, object) in self.iter().filter(|&(id, _)| is_chosen(id)) {
                for symbol in object.defined().filter(|symbol| symbol.scope == scope) {
                    globals.entry(symbol.name).or_insert(Location::of(id, symbol));
                }
            }
        }
        globals
    }
}

/// A global that a needed section refers to, and nothing defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Undefined<'a> {
    pub symbol: &'a str,
    pub file: &'a str,
}

/// A relocation whose symbol is resolved and whose field lies within its section.
pub(crate) struct Fixup<'a> {
    pub offset: usize,
    pub field: Field,
    pub location: Location,
    pub addend: i64,
    pub symbol: &'a str,
}

/// A section that goes into the file.
pub(crate) struct Piece<'a> {
    pub id: SectionId,
    pub fixups: Vec<Fixup<'a>>,
}

pub(crate) struct Reach<'a> {
    /// In the order of the input.
    pub pieces: Vec<Piece<'a>>,
    /// The locations that some code finds through a pointer, each with its place among those pointers.
    pub pointers: HashMap<Location, u64>,
    /// By name.
    pub undefined: Vec<Undefined<'a>>,
}

impl<'a> Reach<'a> {
    /// `resolve` says what the name of a global means in an object.
    pub fn from_roots(
        objects: &Objects<'a>,
        roots: impl IntoIterator<Item = Location>,
        mut resolve: impl FnMut(ObjectId, &'a str) -> Option<Location>,
    ) -> Result<Self, Error> {
        let mut reach = Self { pieces: Vec::new(), pointers: HashMap::new(), undefined: Vec::new() };
        let mut seen = HashSet::new();
        let mut pending = Vec::from_iter(roots);
        while let Some(location) = pending.pop() {
            let Location::Section(id, _) = location else { continue };
            let section = objects.section(id);
            if section.role > Role::Debug || !seen.insert(id) {
                continue;
            }
            let object = objects.get(id.object);
            let mut fixups = Vec::new();
            for relocation in section.relocations {
                let Some((symbol, field)) = decode(object, &section, relocation)? else { continue };
                let (offset, mut addend) = (relocation.r_offset.get(LE) as usize, relocation.r_addend.get(LE));
                let location = match symbol.scope {
                    _ if field.subject == Subject::Table => Some(Location::NULL),
                    Scope::Local => {
                        let location;
                        (location, addend) = objects.local(id.object, symbol, addend);
                        Some(location)
                    }
                    Scope::Weak => resolve(id.object, symbol.name).or(Some(Location::NULL)),
                    Scope::Common | Scope::Global => resolve(id.object, symbol.name),
                };
                if !section.role.is_for_debuggers() {
                    if matches!(location, Some(Location::Section(id, _)) if objects.section(id).role == Role::Ignored) {
                        return Err(object.unsupported(Obstacle::NotLoaded(object.name_of(symbol).into())));
                    }
                    pending.extend(location);
                    reach
                        .undefined
                        .extend(location.is_none().then_some(Undefined { symbol: symbol.name, file: object.file }));
                }
                let location = location.unwrap_or(Location::NULL);
                let next = reach.pointers.len() as u64;
                if field.subject == Subject::Pointer
                    && let Entry::Vacant(pointer) = reach.pointers.entry(location)
                {
                    pointer.insert(next);
                }
                fixups.push(Fixup { offset, field, location, addend, symbol: object.name_of(symbol) });
            }
            reach.pieces.push(Piece { id, fixups });
        }
        reach.pieces.sort_unstable_by_key(|piece| piece.id);
        reach.undefined.sort_unstable();
        reach.undefined.dedup_by_key(|undefined| undefined.symbol);
        Ok(reach)
    }
}

/// The symbol and the kind of a relocation, unless it can be passed over.
fn decode<'object, 'a>(
    object: &'object Object<'a>,
    section: &Section,
    relocation: &elf::Rela64<LE>,
) -> Result<Option<(&'object Symbol<'a>, Field)>, Error> {
    let damaged = || Error::malformed(object.file, format!("a relocation in {} is damaged", section.name));
    let symbol = object.symbols.get(relocation.r_sym(LE, false) as usize).ok_or_else(damaged)?;
    let kind = relocation.r_type(LE, false);
    let Some(field) = (object.processor.field)(kind) else {
        if kind == object.processor.no_relocation || section.role.is_for_debuggers() {
            return Ok(None);
        }
        let symbol = object.name_of(symbol).into();
        let need = if (object.processor.is_thread_local)(kind) {
            Obstacle::ThreadLocal(symbol)
        } else {
            Obstacle::Relocation { kind, symbol }
        };
        return Err(object.unsupported(need));
    };
    let end = relocation.r_offset.get(LE).saturating_add(field.width() as u64);
    if end > section.bytes.len() as u64 { Err(damaged()) } else { Ok(Some((symbol, field))) }
}
