//! Writes an executable: the pieces with their relocations applied, and the ELF tables that describe them.

use abi::image::Header;
use object::{LittleEndian as LE, U16, U32, U64, bytes_of, bytes_of_slice, elf};

use crate::Error;
use crate::input::Scope;
use crate::layout::{Layout, OutputSection, SEGMENT_TABLE};
use crate::processor::{POINTER_SIZE, Subject};
use crate::reach::{Location, Objects, Piece, Reach};
use crate::section::Role;

pub(crate) struct Output<'link, 'a> {
    pub objects: &'link Objects<'a>,
    pub reach: &'link Reach<'a>,
    pub layout: &'link Layout<'a>,
    /// Whether to name the functions and variables, for debuggers and profilers.
    pub has_symbols: bool,
}

impl Output<'_, '_> {
    pub fn write(&self, header: &[u8], entry: u64) -> Result<Vec<u8>, Error> {
        let layout = self.layout;
        let mut file = vec![0; layout.file_size as usize];
        put(&mut file, Header::OFFSET as u64, header);
        for (&location, index) in &self.reach.pointers {
            let offset = layout.pointers - layout.base + index * POINTER_SIZE;
            put(&mut file, offset, &layout.address(location).unwrap_or(0).to_le_bytes());
        }
        for piece in &self.reach.pieces {
            self.write_piece(piece, &mut file)?;
        }
        let segments = self.segments();
        put(&mut file, SEGMENT_TABLE as u64, bytes_of_slice(&segments));
        let sections = self.append_tables(&mut file);
        let section_table = append(&mut file, bytes_of_slice(&sections));
        let start = elf::FileHeader64 {
            e_ident: elf::Ident {
                magic: elf::ELFMAG,
                class: elf::ELFCLASS64,
                data: elf::ELFDATA2LSB,
                version: elf::EV_CURRENT,
                os_abi: elf::ELFOSABI_SYSV,
                abi_version: 0,
                padding: [0; 7],
            },
            e_type: U16::new(LE, elf::ET_EXEC),
            e_machine: U16::new(LE, layout.processor.machine),
            e_version: U32::new(LE, elf::EV_CURRENT.into()),
            e_entry: U64::new(LE, entry),
            e_phoff: U64::new(LE, SEGMENT_TABLE as u64),
            e_shoff: U64::new(LE, section_table),
            e_flags: U32::new(LE, 0),
            e_ehsize: U16::new(LE, size_of::<elf::FileHeader64<LE>>() as u16),
            e_phentsize: U16::new(LE, size_of_val(&segments[0]) as u16),
            e_phnum: U16::new(LE, segments.len() as u16),
            e_shentsize: U16::new(LE, size_of_val(&sections[0]) as u16),
            e_shnum: U16::new(LE, sections.len() as u16),
            e_shstrndx: U16::new(LE, sections.len() as u16 - 1),
        };
        put(&mut file, 0, bytes_of(&start));
        Ok(file)
    }

    fn write_piece(&self, piece: &Piece, file: &mut [u8]) -> Result<(), Error> {
        let (section, place) = (self.objects.section(piece.id), self.layout.places[&piece.id]);
        if section.role == Role::Zeros {
            return Ok(());
        }
        let bytes = put(file, place.offset, section.bytes);
        let table = self.layout.pointers;
        // A debugger takes zero for code that was dropped, except in the lists that a zero would end.
        let is_list = matches!(section.name, ".debug_ranges" | ".debug_loc");
        let dropped = section.role.is_for_debuggers().then_some(u64::from(is_list));
        for fixup in &piece.fixups {
            let address = match fixup.field.subject {
                Subject::Symbol => self.layout.address(fixup.location),
                Subject::Pointer => Some(table + self.reach.pointers[&fixup.location] * POINTER_SIZE),
                Subject::Table => Some(table),
            };
            let address = address.map(|address| address.wrapping_add_signed(fixup.addend)).or(dropped);
            let field = &mut bytes[fixup.offset..][..fixup.field.width()];
            let stored = address
                .and_then(|address| fixup.field.store(field, place.address + fixup.offset as u64, table, address));
            stored.ok_or_else(|| Error::OutOfReach {
                file: self.objects.get(piece.id.object).file.into(),
                symbol: fixup.symbol.into(),
            })?;
        }
        Ok(())
    }

    /// The runtime's loader counts on the order: code, then any data.
    fn segments(&self) -> Vec<elf::ProgramHeader64<LE>> {
        let segment = |kind, flags, offset, address, file_size, memory_size| elf::ProgramHeader64 {
            p_type: U32::new(LE, kind),
            p_flags: U32::new(LE, elf::PF_R | flags),
            p_offset: U64::new(LE, offset),
            p_vaddr: U64::new(LE, address),
            p_paddr: U64::new(LE, address),
            p_filesz: U64::new(LE, file_size),
            p_memsz: U64::new(LE, memory_size),
            p_align: U64::new(LE, self.layout.processor.page_size),
        };
        let code_size = self.layout.code_end() - self.layout.base;
        let mut segments = vec![segment(elf::PT_LOAD, elf::PF_X, 0, self.layout.base, code_size, code_size)];
        let data: Vec<_> = self.layout.with_roles([Role::Data, Role::Zeros]).filter(|output| output.size > 0).collect();
        if let (Some(first), Some(last)) = (data.first(), data.last()) {
            let file_size = if first.role == Role::Data { first.size } else { 0 };
            let memory_size = last.address + last.size - first.address;
            segments.push(segment(elf::PT_LOAD, elf::PF_W, first.offset, first.address, file_size, memory_size));
        }
        segments.push(segment(elf::PT_GNU_STACK, elf::PF_W, 0, 0, 0, 0));
        segments
    }

    /// Appends the symbols and then the names, and returns the headers of all sections.
    fn append_tables(&self, file: &mut Vec<u8>) -> Vec<elf::SectionHeader64<LE>> {
        let mut names = Names(vec![0]);
        let mut headers = vec![section_header(0, elf::SHT_NULL, 0, 0)];
        headers.extend(self.layout.outputs.iter().map(|output| describe(output, names.add(output.name))));
        if self.has_symbols {
            let (symbols, locals) = self.symbols(&mut names);
            let table = bytes_of_slice(&symbols);
            headers.push(elf::SectionHeader64 {
                sh_link: U32::new(LE, headers.len() as u32 + 1),
                sh_info: U32::new(LE, locals as u32),
                sh_addralign: U64::new(LE, POINTER_SIZE),
                sh_entsize: U64::new(LE, size_of::<elf::Sym64<LE>>() as u64),
                ..section_header(names.add(".symtab"), elf::SHT_SYMTAB, append(file, table), table.len() as u64)
            });
        }
        let name = names.add(".strtab");
        headers.push(section_header(name, elf::SHT_STRTAB, append(file, &names.0), names.0.len() as u64));
        headers
    }

    /// The symbol table, and how many of its entries are local.
    fn symbols(&self, names: &mut Names) -> (Vec<elf::Sym64<LE>>, usize) {
        let mut entries = vec![elf::Sym64::default()];
        for (id, object) in self.objects.iter() {
            for symbol in
                object.symbols.iter().filter(|symbol| !symbol.name.is_empty() && !symbol.name.starts_with(".L"))
            {
                let Location::Section(section, offset) = Location::of(id, symbol) else { continue };
                let Some(place) = self.layout.places.get(&section) else { continue };
                let kind = match self.objects.section(section).role {
                    Role::Code => elf::STT_FUNC,
                    role if role.is_for_debuggers() => continue,
                    _ => elf::STT_OBJECT,
                };
                let binding = if symbol.scope == Scope::Local { elf::STB_LOCAL } else { elf::STB_GLOBAL };
                entries.push(elf::Sym64 {
                    st_name: U32::new(LE, names.add(symbol.name)),
                    st_info: binding << 4 | kind,
                    st_other: elf::STV_DEFAULT,
                    st_shndx: U16::new(LE, place.output as u16 + 1),
                    st_value: U64::new(LE, place.address.wrapping_add(offset)),
                    st_size: U64::new(LE, symbol.size),
                });
            }
        }
        entries.sort_by_key(elf::Sym64::st_bind);
        let locals = entries.partition_point(|entry| entry.st_bind() == elf::STB_LOCAL);
        (entries, locals)
    }
}

/// An ELF string table. Sections and symbols share one.
struct Names(Vec<u8>);

impl Names {
    fn add(&mut self, name: &str) -> u32 {
        let offset = self.0.len() as u32;
        self.0.extend(name.bytes().chain([0]));
        offset
    }
}

fn describe(output: &OutputSection, name: u32) -> elf::SectionHeader64<LE> {
    let kind = if output.role == Role::Zeros { elf::SHT_NOBITS } else { elf::SHT_PROGBITS };
    let flags = match output.role {
        Role::Constants | Role::Unwinding => elf::SHF_ALLOC,
        Role::Code => elf::SHF_ALLOC | elf::SHF_EXECINSTR,
        Role::Data | Role::Zeros => elf::SHF_ALLOC | elf::SHF_WRITE,
        _ => 0,
    };
    elf::SectionHeader64 {
        sh_flags: U64::new(LE, flags.into()),
        sh_addr: U64::new(LE, output.address),
        sh_addralign: U64::new(LE, output.alignment),
        ..section_header(name, kind, output.offset, output.size)
    }
}

fn section_header(name: u32, kind: u32, offset: u64, size: u64) -> elf::SectionHeader64<LE> {
    elf::SectionHeader64 {
        sh_name: U32::new(LE, name),
        sh_type: U32::new(LE, kind),
        sh_flags: U64::new(LE, 0),
        sh_addr: U64::new(LE, 0),
        sh_offset: U64::new(LE, offset),
        sh_size: U64::new(LE, size),
        sh_link: U32::new(LE, 0),
        sh_info: U32::new(LE, 0),
        sh_addralign: U64::new(LE, 0),
        sh_entsize: U64::new(LE, 0),
    }
}

fn put<'file>(file: &'file mut [u8], offset: u64, bytes: &[u8]) -> &'file mut [u8] {
    let room = &mut file[offset as usize..][..bytes.len()];
    room.copy_from_slice(bytes);
    room
}

/// Adds a table at the end of the file, and returns its offset.
fn append(file: &mut Vec<u8>, table: &[u8]) -> u64 {
    let offset = file.len().next_multiple_of(POINTER_SIZE as usize);
    file.resize(offset, 0);
    file.extend_from_slice(table);
    offset as u64
}
