//! Links a BASIC program with its native routines, and with BRUN's addresses or the runtime itself.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use abi::image::{
    CALL_PREFIX, GUEST_ADDRESS, Header, MAIN_SYMBOL, PROGRAM_ADDRESS, STAND_ALONE_ENTRY_SYMBOL, STUB_SYMBOL,
};
use abi::{Routine, Target};

use crate::header::{self, Guest, Surroundings};
use crate::input::{Object, Runtime};
use crate::layout::Layout;
use crate::output::Output;
use crate::processor::{Processor, slot_address};
use crate::reach::{Location, ObjectId, Objects, Reach, SectionId, Undefined};
use crate::section::{Role, Section};
use crate::{Error, Warning, common};

const BASIC: ObjectId = ObjectId(0);
/// Rust's precompiled `core` mentions it, but nothing in a program unwinds.
const UNWINDER_SYMBOL: &str = "_Unwind_Resume";

/// Where a global comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// The BASIC program or one of its routines.
    Program,
    Brun,
    /// BASLIB or OBSLIB.
    Library,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Global<'a> {
    pub part: Part,
    pub name: &'a str,
    pub address: u64,
}

/// What the names in a program mean. The program's own globals and the runtime's are kept apart, so a routine may bear
/// any name.
struct Names<'a> {
    first_library: ObjectId,
    program: HashMap<&'a str, Location>,
    library: HashMap<&'a str, Location>,
    /// The index of each routine in the jump table, if the program runs on BRUN.
    slots: HashMap<&'static str, usize>,
    used_slots: BTreeSet<usize>,
    /// By name in upper case.
    callable: HashMap<String, Location>,
    /// Likewise.
    blocks: HashMap<String, Location>,
}

impl<'a> Names<'a> {
    fn resolve(&mut self, object: ObjectId, name: &str) -> Option<Location> {
        if object >= self.first_library {
            return self.library.get(name).copied();
        }
        if let Some(routine) = name.strip_prefix(CALL_PREFIX) {
            return Some(self.callable.get(routine).copied().unwrap_or(Location::NULL));
        }
        if object == BASIC {
            self.in_runtime(name).or_else(|| self.program.get(name).copied())
        } else {
            let own = self.program.get(name).or_else(|| self.blocks.get(&name.to_ascii_uppercase())).copied();
            own.or_else(|| self.in_runtime(name)).or((name == UNWINDER_SYMBOL).then_some(Location::NULL))
        }
    }

    fn in_runtime(&mut self, name: &str) -> Option<Location> {
        let Some(&slot) = self.slots.get(name) else { return self.library.get(name).copied() };
        self.used_slots.insert(slot);
        Some(Location::Absolute(slot_address(slot)))
    }
}

/// A program whose every part has its address.
pub struct Link<'a> {
    objects: Objects<'a>,
    names: Names<'a>,
    reach: Reach<'a>,
    layout: Layout<'a>,
    header: Vec<u8>,
    entry: u64,
    has_symbols: bool,
    pub warnings: Vec<Warning>,
}

impl<'a> Link<'a> {
    /// The first of `objects` is the BASIC program, which asks for `runtime`. `library` holds the runtime's objects.
    /// `start_hooks` names the routines for [`Header::start_hooks`].
    pub fn new(
        target: Target,
        mut objects: Vec<Object<'a>>,
        runtime: Runtime,
        library: &[&'a [u8]],
        start_hooks: &[&str],
        guest: &Guest,
        surroundings: &Surroundings,
    ) -> Result<Self, Error> {
        let processor = Processor::of(target);
        let mut warnings = common::merge(&mut objects);
        let has_symbols = objects[BASIC.0].sections.iter().any(|section| section.role == Role::Debug);
        let compressed = objects.iter().filter(|object| has_symbols && object.is_compressed);
        warnings.extend(compressed.map(|object| Warning::CompressedDebugging { file: object.file.into() }));
        if has_symbols && runtime == Runtime::Shared {
            objects[BASIC.0].sections.push(Section::unwinding(&processor.brun_unwinding));
        }
        let first_library = ObjectId(objects.len());
        for bytes in library {
            objects.push(Object::parse(target, runtime.library(), bytes)?);
        }
        let objects = Objects(objects);
        let in_guest = sections_where(&objects, BASIC, |role| role == Role::Guest).zip(&guest.sections);
        let in_guest: HashMap<_, _> = in_guest.map(|(id, &address)| (id, host_address(address))).collect();
        let mut names = Names {
            first_library,
            program: objects.globals(|id| id < first_library),
            library: objects.globals(|id| id >= first_library),
            slots: HashMap::new(),
            used_slots: BTreeSet::new(),
            callable: HashMap::new(),
            blocks: HashMap::new(),
        };
        let (kind, entry) = match runtime {
            Runtime::Shared => (Header::SHARED, STUB_SYMBOL),
            Runtime::StandAlone => (Header::STAND_ALONE, STAND_ALONE_ENTRY_SYMBOL),
        };
        if runtime == Runtime::Shared {
            names.slots = Routine::ALL.iter().map(|routine| routine.signature().symbol).zip(0..).collect();
        }
        names.learn_routines_and_blocks(&objects, guest, &in_guest);
        names.refuse_second_blocks(&objects)?;

        let entry = names.library.get(entry).copied().unwrap_or(Location::NULL);
        let main = names.program.get(MAIN_SYMBOL).copied().unwrap_or(Location::NULL);
        let mut hook = |name| {
            names.in_runtime(name).ok_or_else(|| Error::malformed(runtime.library(), format!("it lacks {name}")))
        };
        let start_hooks = start_hooks.iter().map(|&name| hook(name)).collect::<Result<Vec<_>, _>>()?;
        let debugged = (0..first_library.0).filter(|_| has_symbols);
        let debugging = debugged.flat_map(|index| sections_where(&objects, ObjectId(index), Role::is_for_debuggers));
        let roots =
            debugging.map(|id| Location::Section(id, 0)).chain([entry, main]).chain(start_hooks.iter().copied());
        let reach = Reach::from_roots(&objects, roots, |object, name| names.resolve(object, name))?;
        if runtime == Runtime::Shared {
            refuse_state(&objects, &reach, first_library)?;
        }

        let header_size = header::of_program(kind, 0, &vec![0; start_hooks.len()], guest, surroundings).len();
        let mut layout = Layout::new(processor, &objects, &reach, PROGRAM_ADDRESS, header_size)?;
        layout.elsewhere = in_guest;
        let address = |location| layout.address(location).unwrap_or(0) as u32;
        let start_hooks = Vec::from_iter(start_hooks.into_iter().map(address));
        let header = header::of_program(kind, address(main), &start_hooks, guest, surroundings);
        let entry = layout.address(entry).unwrap_or(0);
        Ok(Self { objects, names, reach, layout, header, entry, has_symbols, warnings })
    }

    pub fn entry(&self) -> u64 {
        self.entry
    }

    /// The addresses of the headers, the constants and the code.
    pub fn code(&self) -> Range<u64> {
        self.layout.base..self.layout.code_end()
    }

    /// What native code needs and lacks. The file must not be run while there are any.
    pub fn undefined(&self) -> &[Undefined<'a>] {
        &self.reach.undefined
    }

    /// The globals that are in the file or that it uses, by part and name.
    pub fn globals(&self) -> Vec<Global<'a>> {
        let parts = [(Part::Program, &self.names.program), (Part::Library, &self.names.library)];
        let linked = parts.into_iter().flat_map(|(part, globals)| {
            globals.iter().filter_map(move |(name, &location)| {
                Some(Global { part, name, address: self.layout.address(location)? })
            })
        });
        let shared = self.names.used_slots.iter().map(|&slot| Global {
            part: Part::Brun,
            name: Routine::ALL[slot].signature().symbol,
            address: slot_address(slot),
        });
        let mut globals: Vec<_> = linked.chain(shared).collect();
        globals.sort_unstable();
        globals
    }

    pub fn write(&self) -> Result<Vec<u8>, Error> {
        let Self { objects, reach, layout, has_symbols, .. } = self;
        Output { objects, reach, layout, has_symbols: *has_symbols }.write(&self.header, self.entry)
    }
}

impl<'a> Names<'a> {
    /// A native function comes before a routine in guest memory of the same name.
    fn learn_routines_and_blocks(&mut self, objects: &Objects<'a>, guest: &Guest, in_guest: &HashMap<SectionId, u64>) {
        for object in &objects.0[BASIC.0 + 1..self.first_library.0] {
            for name in object.functions() {
                self.callable.entry(name.to_ascii_uppercase()).or_insert(self.program[name]);
            }
        }
        for (name, address) in &guest.routines {
            self.callable.entry(name.clone()).or_insert(Location::Absolute(host_address(*address)));
        }
        for &id in in_guest.keys() {
            let block = objects.section(id).guest().and_then(|section| section.block);
            self.blocks.extend(block.map(|name| (name.to_ascii_uppercase(), Location::Section(id, 0))));
        }
    }

    /// A native variable that bears a COMMON block's name would silently be separate from it.
    fn refuse_second_blocks(&self, objects: &Objects<'a>) -> Result<(), Error> {
        for object in &objects.0[BASIC.0 + 1..self.first_library.0] {
            let mut namesakes =
                object.definitions().filter(|name| self.blocks.contains_key(&name.to_ascii_uppercase()));
            if let Some(name) = namesakes.find(|&name| object.functions().all(|function| function != name)) {
                return Err(Error::DefinesBlock { file: object.file.into(), name: name.into() });
            }
        }
        Ok(())
    }
}

fn host_address(guest_address: u16) -> u64 {
    GUEST_ADDRESS as u64 + u64::from(guest_address)
}

fn sections_where(objects: &Objects, object: ObjectId, is_wanted: fn(Role) -> bool) -> impl Iterator<Item = SectionId> {
    let ids = (0..objects.get(object).sections.len()).map(move |index| SectionId::whole(object, index));
    ids.filter(move |&id| is_wanted(objects.section(id).role))
}

/// BASLIB's routines are copied into each program, so they must be pure.
fn refuse_state(objects: &Objects, reach: &Reach, first_library: ObjectId) -> Result<(), Error> {
    let mut copied =
        reach.pieces.iter().filter(|piece| piece.id.object >= first_library).map(|piece| objects.section(piece.id));
    match copied.find(|section| matches!(section.role, Role::Data | Role::Zeros)) {
        Some(section) => Err(Error::StatefulRoutine { section: section.name.into() }),
        None => Ok(()),
    }
}
