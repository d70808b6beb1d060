//! What an object can ask for and a BASIC program cannot give: it has no C library, no dynamic loader and one thread.

use std::fmt;

use object::{LittleEndian as LE, elf};

/// Each name is that of a section or a symbol in the object.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Constructors(String),
    Destructors(String),
    ExecutableStack,
    WritableCode(String),
    IndirectFunction(String),
    ThreadLocal(String),
    /// The object holds a compiler's own form of the code, and no machine code.
    LinkTimeCompilation,
    /// `__start_NAME` or `__stop_NAME`.
    SectionBounds(String),
    Alignment(u64),
    /// Relocations without addends, or packed ones.
    RelocationTable(String),
    Relocation {
        kind: u32,
        symbol: String,
    },
    /// Code refers to a symbol in a section that does not get into memory.
    NotLoaded(String),
}

impl Obstacle {
    pub(crate) fn in_section(name: &str, header: &elf::SectionHeader64<LE>) -> Option<Self> {
        let has = |flag: u32| header.sh_flags.get(LE) & u64::from(flag) != 0;
        // A priority may follow the name of a list, as in `.ctors.00101`.
        let list = name.split('.').nth(1).unwrap_or_default();
        let is_list = |lists: [&str; 3]| lists.contains(&list);
        let make = match header.sh_type.get(LE) {
            _ if name == ".note.GNU-stack" && has(elf::SHF_EXECINSTR) => return Some(Self::ExecutableStack),
            _ if header.sh_size.get(LE) == 0 => return None,
            elf::SHT_INIT_ARRAY | elf::SHT_PREINIT_ARRAY => Self::Constructors,
            elf::SHT_FINI_ARRAY => Self::Destructors,
            elf::SHT_REL | elf::SHT_CREL => Self::RelocationTable,
            _ if name == ".init" || is_list(["ctors", "init_array", "preinit_array"]) => Self::Constructors,
            _ if is_list(["dtors", "fini_array", "fini"]) => Self::Destructors,
            _ if has(elf::SHF_EXECINSTR) && has(elf::SHF_WRITE) => Self::WritableCode,
            _ => return None,
        };
        Some(make(name.into()))
    }

    pub(crate) fn in_symbol(name: &str, entry: &elf::Sym64<LE>) -> Option<Self> {
        // Left undefined, a weak one would silently be zero.
        let is_bound = entry.st_shndx.get(LE) == elf::SHN_UNDEF
            && entry.st_bind() == elf::STB_WEAK
            && (name.starts_with("__start_") || name.starts_with("__stop_"));
        if entry.st_type() == elf::STT_GNU_IFUNC {
            Some(Self::IndirectFunction(name.into()))
        } else {
            is_bound.then(|| Self::SectionBounds(name.into()))
        }
    }

    pub(crate) fn advice(&self) -> Option<&'static str> {
        Some(match self {
            Self::Constructors(_) => "do that work in a routine that the program calls first",
            Self::Destructors(_) => "do that work in a routine that the program calls last",
            Self::ExecutableStack => "take no address of a nested function, and compile with -Wa,--noexecstack",
            Self::WritableCode(_) => "put what changes in a section of data",
            Self::IndirectFunction(_) => "use neither ifunc nor target_clones",
            Self::ThreadLocal(_) => "a program has one thread, so a plain variable will do",
            Self::LinkTimeCompilation => "compile with -fno-lto",
            _ => return None,
        })
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constructors(section) => write!(out, "constructors to be run ({section})"),
            Self::Destructors(section) => write!(out, "destructors to be run ({section})"),
            Self::ExecutableStack => out.write_str("an executable stack"),
            Self::WritableCode(section) => write!(out, "code that can be written to ({section})"),
            Self::IndirectFunction(symbol) => write!(out, "a dynamic loader to choose {symbol}"),
            Self::ThreadLocal(symbol) => write!(out, "thread-local storage for {symbol}"),
            Self::LinkTimeCompilation => out.write_str("its code to be compiled at link time (-flto)"),
            Self::SectionBounds(symbol) => write!(out, "the linker to mark the bounds of a section ({symbol})"),
            Self::Alignment(bytes) => write!(out, "an alignment of {bytes}"),
            Self::RelocationTable(section) => write!(out, "relocations in a form other than RELA ({section})"),
            Self::Relocation { kind, symbol } => write!(out, "a relocation of type {kind} for {symbol}"),
            Self::NotLoaded(symbol) => write!(out, "the address of {symbol}, in a section that is not loaded"),
        }
    }
}

/// gcc defines it in an object that has no machine code.
pub(crate) const GCC_LTO_SYMBOL: &str = "__gnu_lto_slim";

/// What clang writes in place of an object under `-flto`.
pub(crate) fn is_bitcode(file: &[u8]) -> bool {
    file.starts_with(b"BC\xC0\xDE")
}
