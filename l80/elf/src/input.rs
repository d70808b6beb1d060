//! Reads ELF objects and `ar` archives. Every index in an [`Object`] is checked here, except those in relocations.

use interface::image::{CALL_PREFIX, COMMON_SECTION_PREFIX, GUEST_SECTION, MAIN_SYMBOL, REQUEST_SECTION};
use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, SectionHeader, SectionTable, Sym, SymbolTable};
use object::{LittleEndian as LE, SymbolIndex, elf};

use crate::{Error, x86_64};

type Elf = elf::FileHeader64<LE>;

pub const ARCHIVE_MAGIC: &[u8] = b"!<arch>\n";

/// Whether the bytes claim to be an ELF file or an archive.
pub fn is_native(file: &[u8]) -> bool {
    file.starts_with(&elf::ELFMAG) || file.starts_with(ARCHIVE_MAGIC)
}

pub struct Member<'a> {
    pub name: String,
    pub bytes: &'a [u8],
}

/// The ELF objects in an archive, in order.
pub fn members<'a>(file: &str, archive: &'a [u8]) -> Result<Vec<Member<'a>>, Error> {
    let read = || -> object::Result<_> {
        let mut objects = Vec::new();
        for member in ArchiveFile::parse(archive)?.members() {
            let member = member?;
            let bytes = member.data(archive)?;
            if bytes.starts_with(&elf::ELFMAG) {
                objects.push(Member { name: String::from_utf8_lossy(member.name()).into(), bytes });
            }
        }
        Ok(objects)
    };
    read().map_err(|cause| Error::malformed(file, cause))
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

/// Room that a BASIC object wants in guest memory.
#[derive(Clone, Copy, Debug)]
pub struct GuestSection<'a> {
    /// The name of a COMMON block, which is empty for blank COMMON; or none, for variables.
    pub block: Option<&'a str>,
    pub size: u64,
}

/// What becomes of a section. The first five are in the order of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Constants,
    Code,
    Data,
    Zeros,
    Debug,
    Guest,
    Ignored,
}

/// The items of a section whose constants can each be linked alone.
#[derive(Clone, Copy)]
pub(crate) enum Pool {
    OfSize(usize),
    /// Each ends in a zero byte.
    Strings,
}

#[derive(Clone, Copy)]
pub(crate) struct Section<'a> {
    pub name: &'a str,
    pub role: Role,
    pub size: u64,
    pub alignment: u64,
    pub bytes: &'a [u8],
    pub relocations: &'a [elf::Rela64<LE>],
    pub pool: Option<Pool>,
}

impl<'a> Section<'a> {
    fn zeros(name: &'a str, size: u64, alignment: u64) -> Self {
        Self { name, role: Role::Zeros, size, alignment, bytes: &[], relocations: &[], pool: None }
    }

    /// The start and the end of the item at this offset, if the section is a pool.
    pub fn item_at(&self, offset: usize) -> Option<(usize, usize)> {
        let (before, after) = self.bytes.split_at_checked(offset)?;
        let (start, end) = match self.pool? {
            Pool::OfSize(size) => (offset - offset % size, (offset - offset % size).checked_add(size)?),
            Pool::Strings => {
                let start = before.iter().rposition(|&byte| byte == 0).map_or(0, |zero| zero + 1);
                (start, offset + after.iter().position(|&byte| byte == 0)? + 1)
            }
        };
        (end <= self.bytes.len()).then_some((start, end))
    }

    pub fn guest(&self) -> Option<GuestSection<'a>> {
        let block = self.name.strip_prefix(COMMON_SECTION_PREFIX);
        (self.role == Role::Guest).then_some(GuestSection { block, size: self.size })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    None,
    Absolute,
    InSection(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Local,
    Weak,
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
    pub(crate) sections: Vec<Section<'a>>,
    pub(crate) symbols: Vec<Symbol<'a>>,
    /// Something that it needs and cannot have. An archive may hold such an object as long as it is not loaded.
    obstacle: Option<String>,
}

impl<'a> Object<'a> {
    /// `file` is the name that messages give it.
    pub fn parse(file: &'a str, bytes: &'a [u8]) -> Result<Self, Error> {
        let malformed = |cause| Error::malformed(file, cause);
        let is_ours = |header: &&Elf| header.is_little_endian() && header.e_machine(LE) == x86_64::MACHINE;
        let header = Elf::parse(bytes).ok().filter(is_ours);
        let header = header.ok_or_else(|| Error::malformed(file, "it is cut short, or is not for x86-64"))?;
        if header.e_type(LE) != elf::ET_REL {
            return Err(Error::malformed(file, "it is already linked"));
        }
        let table = header.sections(LE, bytes).map_err(malformed)?;
        let symbols = table.symbols(LE, bytes, elf::SHT_SYMTAB).map_err(malformed)?;
        let mut object = Self { file, sections: Vec::new(), symbols: Vec::new(), obstacle: None };
        object.read_sections(&table, bytes)?;
        object.symbols =
            symbols.enumerate().map(|(index, _)| object.read_symbol(&symbols, index)).collect::<Result<_, _>>()?;
        Ok(object)
    }

    /// Fails if the object cannot be part of a program.
    pub fn check(&self) -> Result<(), Error> {
        self.obstacle.clone().map_or(Ok(()), |need| Err(self.unsupported(need)))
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

    /// The globals that no other object may define.
    pub fn strong_definitions(&self) -> impl Iterator<Item = &'a str> {
        self.defined().filter(|symbol| symbol.scope == Scope::Global).map(|symbol| symbol.name)
    }

    /// The globals that a CALL can reach.
    pub fn functions(&self) -> impl Iterator<Item = &'a str> {
        self.defined().filter(|symbol| self.role_of(symbol) == Some(Role::Code)).map(|symbol| symbol.name)
    }

    /// The globals that it needs from elsewhere, apart from [`calls`](Self::calls).
    pub fn references(&self) -> impl Iterator<Item = &'a str> {
        let is_needed = |symbol: &&Symbol| symbol.scope == Scope::Global && symbol.definition == Definition::None;
        self.symbols.iter().filter(is_needed).map(|symbol| symbol.name).filter(|name| !name.starts_with(CALL_PREFIX))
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

    pub(crate) fn unsupported(&self, need: String) -> Error {
        Error::Unsupported { file: self.file.into(), need }
    }

    fn read_sections(&mut self, table: &SectionTable<'a, Elf>, file: &'a [u8]) -> Result<(), Error> {
        let malformed = |cause| Error::malformed(self.file, cause);
        for header in table.iter() {
            let name = self.text(table.section_name(LE, header))?;
            let (role, alignment) = (self.role(name, header), self.alignment(header.sh_addralign(LE)));
            let bytes = header.data(LE, file).map_err(malformed)?;
            let pool = match (header.sh_flags(LE) as u32 ^ (elf::SHF_ALLOC | elf::SHF_MERGE), header.sh_entsize(LE)) {
                (0, size) if size >= alignment => Some(Pool::OfSize(size as usize)),
                (elf::SHF_STRINGS, 1) => Some(Pool::Strings),
                _ => None,
            };
            self.sections.push(Section { role, bytes, pool, ..Section::zeros(name, header.sh_size(LE), alignment) });
        }
        for header in table.iter() {
            if let Some((relocations, _)) = header.rela(LE, file).map_err(malformed)? {
                let section = self.sections.get_mut(header.sh_info(LE) as usize);
                let section = section.ok_or_else(|| Error::malformed(self.file, "relocations lack their section"))?;
                (section.relocations, section.pool) = (relocations, None);
            }
        }
        // Debugging sections refer to one another, so they are kept or dropped together.
        if table.iter().any(|header| header.sh_flags(LE) & u64::from(elf::SHF_COMPRESSED) != 0) {
            let debugging = self.sections.iter_mut().filter(|section| section.role == Role::Debug);
            debugging.for_each(|section| section.role = Role::Ignored);
        }
        Ok(())
    }

    fn role(&mut self, name: &str, header: &elf::SectionHeader64<LE>) -> Role {
        let has = |flag: u32| header.sh_flags(LE) & u64::from(flag) != 0;
        match header.sh_type(LE) {
            _ if name == GUEST_SECTION || name.starts_with(COMMON_SECTION_PREFIX) => Role::Guest,
            elf::SHT_INIT_ARRAY | elf::SHT_PREINIT_ARRAY => {
                self.obstacle = Some(format!("constructors to be run ({name})"));
                Role::Ignored
            }
            elf::SHT_PROGBITS if !has(elf::SHF_ALLOC) && name.starts_with(".debug_") => Role::Debug,
            _ if !has(elf::SHF_ALLOC) || has(elf::SHF_TLS) => Role::Ignored,
            elf::SHT_NOBITS => Role::Zeros,
            _ if has(elf::SHF_EXECINSTR) && has(elf::SHF_WRITE) => {
                self.obstacle = Some(format!("code that can be written to ({name})"));
                Role::Ignored
            }
            _ if has(elf::SHF_EXECINSTR) => Role::Code,
            // Only a dynamic loader would write to this.
            _ if has(elf::SHF_WRITE) && !name.starts_with(".data.rel.ro") => Role::Data,
            _ => Role::Constants,
        }
    }

    fn read_symbol(&mut self, table: &SymbolTable<'a, Elf>, index: SymbolIndex) -> Result<Symbol<'a>, Error> {
        let malformed = |cause| Error::malformed(self.file, cause);
        let entry = &table.symbols()[index.0];
        let name = self.text(table.symbol_name(LE, entry))?;
        if entry.st_type() == elf::STT_GNU_IFUNC {
            self.obstacle = Some(format!("a dynamic loader to choose {name}"));
        }
        let scope = match entry.st_bind() {
            elf::STB_LOCAL => Scope::Local,
            elf::STB_GLOBAL if !entry.is_common(LE) => Scope::Global,
            _ => Scope::Weak,
        };
        let (mut value, size) = (entry.st_value(LE), entry.st_size(LE));
        let definition = match table.symbol_section(LE, entry, index).map_err(malformed)? {
            Some(section) if section.0 < self.sections.len() => Definition::InSection(section.0),
            Some(_) => return Err(Error::malformed(self.file, format!("{name} lacks its section"))),
            None if entry.is_common(LE) => {
                let alignment = self.alignment(std::mem::take(&mut value));
                self.sections.push(Section::zeros(name, size, alignment));
                Definition::InSection(self.sections.len() - 1)
            }
            None if entry.is_undefined(LE) => Definition::None,
            None => Definition::Absolute,
        };
        Ok(Symbol { name, scope, definition, value, size })
    }

    fn text(&self, name: object::Result<&'a [u8]>) -> Result<&'a str, Error> {
        name.ok()
            .and_then(|name| str::from_utf8(name).ok())
            .ok_or_else(|| Error::malformed(self.file, "a name is damaged"))
    }

    fn alignment(&mut self, wanted: u64) -> u64 {
        if wanted > x86_64::PAGE || !wanted.max(1).is_power_of_two() {
            self.obstacle = Some(format!("an alignment of {wanted}"));
        }
        wanted.clamp(1, x86_64::PAGE)
    }
}
