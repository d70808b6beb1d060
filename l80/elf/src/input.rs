//! Reads ELF objects. Every index in an [`Object`] is checked here, except those in relocations.

use abi::Target;
use abi::image::{CALL_PREFIX, MAIN_SYMBOL, REQUEST_SECTION};
use object::read::elf::{FileHeader, SectionHeader, SectionTable, Sym, SymbolTable};
use object::{LittleEndian as LE, SymbolIndex, elf};

use crate::Error;
use crate::obstacle::{GCC_LTO_SYMBOL, Obstacle, is_bitcode};
use crate::processor::Processor;
use crate::section::{GuestSection, Pool, Role, Section};

type Elf = elf::FileHeader64<LE>;

/// Stands for the table of pointers, which the linker makes.
const TABLE_SYMBOL: &str = "_GLOBAL_OFFSET_TABLE_";

/// Whether a file that begins so is an ELF program, rather than an object.
pub fn is_linked(start: &[u8]) -> bool {
    Elf::parse(start).is_ok_and(|header| header.e_type(LE) == elf::ET_EXEC)
}

/// Where the routines of a BASIC program come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runtime {
    /// BRUN, and BASLIB for the rest.
    Shared,
    /// OBSLIB.
    StandAlone,
}

impl Runtime {
    pub const ALL: [Self; 2] = [Self::Shared, Self::StandAlone];

    pub fn library(self) -> &'static str {
        match self {
            Self::Shared => "BASLIB",
            Self::StandAlone => "OBSLIB",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    None,
    Absolute,
    InSection(usize),
}

/// Of two definitions of a name, the greater wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    Local,
    Weak,
    Common,
    Global,
}

pub(crate) struct Symbol<'a> {
    pub name: &'a str,
    pub scope: Scope,
    pub definition: Definition,
    pub value: u64,
    pub size: u64,
}

pub struct Object<'a> {
    pub(crate) file: &'a str,
    pub(crate) processor: &'static Processor,
    pub(crate) sections: Vec<Section<'a>>,
    pub(crate) symbols: Vec<Symbol<'a>>,
    /// Something that it needs and cannot have. An archive may hold such an object as long as it is not loaded.
    obstacle: Option<Obstacle>,
    /// Its debugging information is left out, because it is compressed.
    pub(crate) is_compressed: bool,
}

impl<'a> Object<'a> {
    /// `file` is the name that messages give it.
    pub fn parse(target: Target, file: &'a str, bytes: &'a [u8]) -> Result<Self, Error> {
        let malformed = |cause| Error::malformed(file, cause);
        // Nothing tells what such an object defines, so it is refused even in an archive.
        let uncompiled = || Error::Unsupported { file: file.into(), need: Obstacle::LinkTimeCompilation };
        if is_bitcode(bytes) {
            return Err(uncompiled());
        } else if !bytes.starts_with(&elf::ELFMAG) {
            return Err(Error::malformed(file, "it is not in the ELF format"));
        }
        let processor = Processor::of(target);
        let is_ours = |header: &&Elf| header.is_little_endian() && header.e_machine(LE) == processor.machine;
        let header = Elf::parse(bytes).ok().filter(is_ours);
        let header = header
            .ok_or_else(|| Error::malformed(file, format!("it is cut short, or is not for {}", processor.name)))?;
        if header.e_type(LE) != elf::ET_REL {
            return Err(Error::malformed(file, "it is already linked"));
        }
        let table = header.sections(LE, bytes).map_err(malformed)?;
        let symbols = table.symbols(LE, bytes, elf::SHT_SYMTAB).map_err(malformed)?;
        let mut object =
            Self { file, processor, sections: Vec::new(), symbols: Vec::new(), obstacle: None, is_compressed: false };
        object.read_sections(&table, bytes)?;
        object.symbols =
            symbols.enumerate().map(|(index, _)| object.read_symbol(&symbols, index)).collect::<Result<_, _>>()?;
        if object.definitions().any(|name| name == GCC_LTO_SYMBOL) { Err(uncompiled()) } else { Ok(object) }
    }

    /// Fails if the object cannot be part of a program.
    pub fn check(&self) -> Result<(), Error> {
        if self.runtime().is_some() && self.abi_hash() != Some(abi::HASH) {
            return Err(Error::FromOtherCompiler { file: self.file.into() });
        }
        self.obstacle.clone().map_or(Ok(()), |need| Err(self.unsupported(need)))
    }

    /// [`abi::Program::abi_hash`], which comes first so that it can be found in any version.
    fn abi_hash(&self) -> Option<u64> {
        let main = self.defined().find(|symbol| symbol.name == MAIN_SYMBOL)?;
        let Definition::InSection(index) = main.definition else { return None };
        let hash = self.sections.get(index)?.bytes.get(main.value as usize..)?.first_chunk()?;
        Some(u64::from_le_bytes(*hash))
    }

    /// For a BASIC program, the runtime that it asks for.
    pub fn runtime(&self) -> Option<Runtime> {
        let request = self.sections.iter().find(|section| section.name == REQUEST_SECTION)?;
        let runtime = Runtime::ALL.into_iter().find(|runtime| request.bytes.starts_with(runtime.library().as_bytes()));
        runtime.filter(|_| self.definitions().any(|name| name == MAIN_SYMBOL))
    }

    pub fn guest_sections(&self) -> impl Iterator<Item = GuestSection<'_>> {
        self.sections.iter().filter_map(Section::guest)
    }

    /// The globals that it defines, weak ones included.
    pub fn definitions(&self) -> impl Iterator<Item = &'a str> {
        self.defined().map(|symbol| symbol.name)
    }

    pub fn scoped_definitions(&self) -> impl Iterator<Item = (&'a str, Scope)> {
        self.defined().map(|symbol| (symbol.name, symbol.scope))
    }

    /// The globals that can take the place of a common symbol.
    pub fn strong_variables(&self) -> impl Iterator<Item = &'a str> {
        let is_one = |symbol: &&Symbol| symbol.scope == Scope::Global && self.role_of(symbol) != Some(Role::Code);
        self.defined().filter(is_one).map(|symbol| symbol.name)
    }

    /// The globals that a CALL can reach.
    pub fn functions(&self) -> impl Iterator<Item = &'a str> {
        self.defined().filter(|symbol| self.role_of(symbol) == Some(Role::Code)).map(|symbol| symbol.name)
    }

    /// The globals that it needs from elsewhere, apart from [`calls`](Self::calls).
    pub fn references(&self) -> impl Iterator<Item = &'a str> {
        let is_needed = |symbol: &&Symbol| symbol.scope == Scope::Global && symbol.definition == Definition::None;
        let names = self.symbols.iter().filter(is_needed).map(|symbol| symbol.name);
        names.filter(|&name| !name.starts_with(CALL_PREFIX) && name != TABLE_SYMBOL)
    }

    /// The targets of its CALL statements.
    pub fn calls(&self) -> impl Iterator<Item = &'a str> {
        self.symbols.iter().filter_map(|symbol| symbol.name.strip_prefix(CALL_PREFIX))
    }

    /// The bytes of code and constants, and the bytes of data.
    pub fn sizes(&self) -> (u64, u64) {
        let total = |roles: [Role; 2]| {
            let sizes =
                self.sections.iter().filter(|section| roles.contains(&section.role)).map(|section| section.size);
            sizes.fold(0, u64::saturating_add)
        };
        (total([Role::Constants, Role::Code]), total([Role::Data, Role::Zeros]))
    }

    pub(crate) fn defined(&self) -> impl Iterator<Item = &Symbol<'a>> {
        self.symbols.iter().filter(|symbol| symbol.scope != Scope::Local && symbol.definition != Definition::None)
    }

    pub(crate) fn role_of(&self, symbol: &Symbol) -> Option<Role> {
        if let Definition::InSection(index) = symbol.definition { Some(self.sections[index].role) } else { None }
    }

    /// A section's own symbol has no name.
    pub(crate) fn name_of(&self, symbol: &Symbol<'a>) -> &'a str {
        match symbol.definition {
            Definition::InSection(index) if symbol.name.is_empty() => self.sections[index].name,
            _ => symbol.name,
        }
    }

    pub(crate) fn unsupported(&self, need: Obstacle) -> Error {
        Error::Unsupported { file: self.file.into(), need }
    }

    fn read_sections(&mut self, table: &SectionTable<'a, Elf>, file: &'a [u8]) -> Result<(), Error> {
        let malformed = |cause| Error::malformed(self.file, cause);
        for header in table.iter() {
            let name = self.text(table.section_name(LE, header))?;
            self.meet(Obstacle::in_section(name, header));
            self.is_compressed |=
                header.sh_flags(LE) & u64::from(elf::SHF_COMPRESSED) != 0 || name.starts_with(".zdebug_");
            let (role, alignment) = (Role::of(name, header), self.alignment(header.sh_addralign(LE)));
            let bytes = header.data(LE, file).map_err(malformed)?;
            let pool = match (header.sh_flags(LE) as u32 ^ (elf::SHF_ALLOC | elf::SHF_MERGE), header.sh_entsize(LE)) {
                (0, size) if size >= alignment => Some(Pool::OfSize(size as usize)),
                (elf::SHF_STRINGS, 1) => Some(Pool::Strings),
                _ => None,
            };
            self.sections.push(match role {
                Role::Unwinding => Section::unwinding(bytes),
                _ => Section { role, bytes, pool, ..Section::zeros(name, header.sh_size(LE), alignment) },
            });
        }
        for header in table.iter() {
            if let Some((relocations, _)) = header.rela(LE, file).map_err(malformed)? {
                let section = self.sections.get_mut(header.sh_info(LE) as usize);
                let section = section.ok_or_else(|| Error::malformed(self.file, "relocations lack their section"))?;
                (section.relocations, section.pool) = (relocations, None);
            }
        }
        // Debugging sections refer to one another, so they are kept or dropped together.
        if self.is_compressed {
            let debugging = self.sections.iter_mut().filter(|section| section.role == Role::Debug);
            debugging.for_each(|section| section.role = Role::Ignored);
        }
        Ok(())
    }

    /// The first obstacle is the one to be reported.
    fn meet(&mut self, obstacle: Option<Obstacle>) {
        self.obstacle = self.obstacle.take().or(obstacle);
    }

    fn read_symbol(&mut self, table: &SymbolTable<'a, Elf>, index: SymbolIndex) -> Result<Symbol<'a>, Error> {
        let malformed = |cause| Error::malformed(self.file, cause);
        let entry = &table.symbols()[index.0];
        let name = self.text(table.symbol_name(LE, entry))?;
        self.meet(Obstacle::in_symbol(name, entry));
        let is_common = entry.is_common(LE) || Some(entry.st_shndx(LE)) == self.processor.large_common;
        let scope = match entry.st_bind() {
            elf::STB_LOCAL => Scope::Local,
            _ if is_common => Scope::Common,
            elf::STB_GLOBAL => Scope::Global,
            _ => Scope::Weak,
        };
        let (mut value, size) = (entry.st_value(LE), entry.st_size(LE));
        let definition = match table.symbol_section(LE, entry, index).map_err(malformed)? {
            Some(section) if section.0 < self.sections.len() => Definition::InSection(section.0),
            None if is_common => {
                let alignment = self.alignment(std::mem::take(&mut value));
                self.sections.push(Section::zeros(name, size, alignment));
                Definition::InSection(self.sections.len() - 1)
            }
            None if entry.is_undefined(LE) => Definition::None,
            None if entry.is_absolute(LE) => Definition::Absolute,
            _ => return Err(Error::malformed(self.file, format!("{name} lacks its section"))),
        };
        Ok(Symbol { name, scope, definition, value, size })
    }

    fn text(&self, name: object::Result<&'a [u8]>) -> Result<&'a str, Error> {
        name.ok()
            .and_then(|name| str::from_utf8(name).ok())
            .ok_or_else(|| Error::malformed(self.file, "a name is damaged"))
    }

    fn alignment(&mut self, wanted: u64) -> u64 {
        if wanted > self.processor.page_size || !wanted.max(1).is_power_of_two() {
            self.meet(Some(Obstacle::Alignment(wanted)));
        }
        wanted.clamp(1, self.processor.page_size)
    }
}
