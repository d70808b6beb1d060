//! Puts the code and the constants together as an ELF relocatable file.

use abi::image::{CALL_PREFIX, COMMON_SECTION_PREFIX, GUEST_SECTION, MAIN_SYMBOL, REQUEST_SECTION};
use abi::{Program, Text};
use gimli::write::RelocationTarget;
use object::write::{Object, Relocation, SectionId, StandardSection, Symbol, SymbolId, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, RelocationFlags, SectionKind, SymbolFlags, SymbolKind, SymbolScope, elf,
};
use rustc_hash::FxHashMap;

use super::descriptor::{Base, CodeMap, Description};
use super::imports::{BaslibEntry, Import};
use super::{Code, debug};
use crate::Compiled;
use middle::lower::{Storage, element_count};

/// Fills the gaps between functions: a breakpoint.
const PADDING: u8 = 0xCC;
/// So that a loop's place in its cache line does not depend on what else is linked.
const CODE_ALIGNMENT: u64 = 64;

struct Writer<'a> {
    description: &'a Description<'a>,
    object: Object<'static>,
    text: SectionId,
    rodata: SectionId,
    guest_sections: Vec<Option<SectionId>>,
    symbols: FxHashMap<Import, SymbolId>,
}

pub fn write(description: &Description, regions: &[Code], slow_paths: &[(BaslibEntry, Code)]) -> Compiled {
    let functions = || regions.iter().chain(slow_paths.iter().map(|(_, code)| code));
    let mut code = Vec::new();
    let mut starts = Vec::new();
    for function in functions() {
        code.resize(code.len().next_multiple_of(function.alignment as usize), PADDING);
        starts.push(code.len() as u32);
        code.extend(&function.bytes);
    }
    let placed = || functions().zip(starts.iter().copied());
    let spans = placed().flat_map(|(function, start)| function.spans.iter().map(move |&(at, site)| (start + at, site)));
    let mut spans: Vec<_> = spans.collect();
    spans.dedup_by_key(|span| span.1);
    let length = starts.get(regions.len()).copied().unwrap_or(code.len() as u32);

    let mut writer = Writer::new(description);
    writer.object.append_section_data(writer.text, &code, CODE_ALIGNMENT);
    let map = CodeMap { length, regions: &starts[..regions.len()], spans: &spans };
    writer.add_constants(&map);
    if let Some(source) = description.options.debug {
        writer.add_debug_sections(debug::sections(description, source, &map));
    }
    for (index, (function, start)) in placed().enumerate() {
        writer.name_function(index.checked_sub(regions.len()).map(|stub| slow_paths[stub].0), index, function, start);
    }
    let mut references = Vec::new();
    for (function, start) in placed() {
        for reference in &function.references {
            let (offset, symbol) = (start + reference.offset, writer.symbol(reference.to));
            let is_call =
                matches!(reference.to, Import::Brun(_) | Import::Baslib(_) | Import::SlowPath(_) | Import::Region(_));
            let kind = if is_call { elf::R_X86_64_PLT32 } else { elf::R_X86_64_PC32 };
            writer.relocate(writer.text, offset.into(), symbol, reference.addend, kind);
            references.push((offset, String::from_utf8_lossy(&writer.object.symbol(symbol).name).into_owned()));
        }
    }

    Compiled {
        object: writer.object.write().expect("the object is well formed"),
        code,
        spans: spans.iter().map(|&(offset, site)| (offset, description.module.sites[site].origin)).collect(),
        references,
        sizes: description.program.variables.keys().map(|variable| description.size_of(variable)).collect(),
        dump: functions().map(|function| function.clif.as_str()).collect(),
        timings: Vec::new(),
    }
}

impl<'a> Writer<'a> {
    fn new(description: &'a Description<'a>) -> Self {
        let mut object = Object::new(BinaryFormat::Elf, Architecture::X86_64, Endianness::Little);
        let (text, rodata) =
            (object.section_id(StandardSection::Text), object.section_id(StandardSection::ReadOnlyData));
        let request = object.add_section(Vec::new(), REQUEST_SECTION.into(), SectionKind::Other);
        object.append_section_data(request, if description.options.stand_alone { b"OBSLIB" } else { b"BASLIB" }, 1);
        object.add_section(Vec::new(), b".note.GNU-stack".into(), SectionKind::Other);

        let guest_sections = description.module.guest_sections.iter().map(|section| {
            let name = section
                .common
                .as_ref()
                .map_or(GUEST_SECTION.to_owned(), |name| format!("{COMMON_SECTION_PREFIX}{name}"));
            (section.size > 0).then(|| {
                let id = object.add_section(Vec::new(), name.into_bytes(), SectionKind::UninitializedData);
                object.append_section_bss(id, section.size.into(), 1);
                id
            })
        });
        let guest_sections = guest_sections.collect();
        Writer { description, object, text, rodata, guest_sections, symbols: FxHashMap::default() }
    }

    fn add_constants(&mut self, code: &CodeMap) {
        let constants = self.description.constants(code);
        self.object.append_section_data(self.rodata, &constants.bytes, align_of::<Program>() as u64);
        self.define(MAIN_SYMBOL, self.rodata, 0, size_of::<Program>(), SymbolScope::Dynamic);
        for (at, base, offset) in constants.addresses {
            let section = match base {
                Base::Constants => self.rodata,
                Base::Code => self.text,
                Base::GuestSection(index) => self.guest_section(index),
            };
            let symbol = self.object.section_symbol(section);
            self.relocate(self.rodata, at as u64, symbol, offset.into(), elf::R_X86_64_32);
        }

        let literals = &self.description.module.literals;
        let start = self.object.append_section_data(self.rodata, literals, 1);
        self.object.append_section_data(self.rodata, &[0; Text::CHUNK], 1);
        let symbol = self.define("strings", self.rodata, start, literals.len(), SymbolScope::Compilation);
        self.symbols.insert(Import::Literals, symbol);
    }

    fn add_debug_sections(&mut self, sections: Vec<(gimli::SectionId, debug::Section)>) {
        let mut ids = FxHashMap::default();
        for (name, section) in &sections {
            let id = self.object.add_section(Vec::new(), name.name().into(), SectionKind::Debug);
            self.object.append_section_data(id, section.bytes.slice(), 1);
            ids.insert(*name, id);
        }
        for (name, section) in &sections {
            for relocation in &section.relocations {
                let target = match relocation.target {
                    RelocationTarget::Symbol(debug::CODE) => self.text,
                    RelocationTarget::Symbol(guest) => self.guest_section(guest as u32 - 1),
                    RelocationTarget::Section(other) => ids[&other],
                };
                let (symbol, kind) = (
                    self.object.section_symbol(target),
                    if relocation.size == 8 { elf::R_X86_64_64 } else { elf::R_X86_64_32 },
                );
                self.relocate(ids[name], relocation.offset as u64, symbol, relocation.addend, kind);
            }
        }
    }

    fn name_function(&mut self, slow_path: Option<BaslibEntry>, index: usize, function: &Code, start: u32) {
        let name =
            slow_path.map_or_else(|| self.description.region_name(index), |entry| format!("slow_{}", entry.symbol()));
        let symbol = self.define(&name, self.text, start.into(), function.bytes.len(), SymbolScope::Compilation);
        self.symbols.insert(slow_path.map_or(Import::Region(index as u16), Import::SlowPath), symbol);
    }

    fn define(&mut self, name: &str, section: SectionId, value: u64, size: usize, scope: SymbolScope) -> SymbolId {
        let kind = if section == self.text { SymbolKind::Text } else { SymbolKind::Data };
        let section = SymbolSection::Section(section);
        self.object.add_symbol(Symbol { value, size: size as u64, kind, scope, section, ..undefined(name) })
    }

    fn symbol(&mut self, import: Import) -> SymbolId {
        if let Some(&known) = self.symbols.get(&import) {
            return known;
        }
        let symbol = match import {
            Import::Brun(routine) => self.object.add_symbol(undefined(routine.signature().symbol)),
            Import::Baslib(entry) => self.object.add_symbol(undefined(&entry.symbol())),
            Import::External(index) => {
                let name = &self.description.module.externals[index as usize];
                self.object.add_symbol(undefined(&format!("{CALL_PREFIX}{name}")))
            }
            Import::GuestSection(index) => {
                self.define("guest", self.guest_section(index), 0, 0, SymbolScope::Compilation)
            }
            Import::SlowPath(_) | Import::Region(_) | Import::Literals => unreachable!("{import:?} has been defined"),
        };
        self.symbols.insert(import, symbol);
        symbol
    }

    fn guest_section(&self, index: u32) -> SectionId {
        self.guest_sections[index as usize].expect("a section that holds a variable is not empty")
    }

    fn relocate(&mut self, section: SectionId, offset: u64, symbol: SymbolId, addend: i64, r_type: u32) {
        let relocation = Relocation { offset, symbol, addend, flags: RelocationFlags::Elf { r_type } };
        self.object.add_relocation(section, relocation).expect("ELF takes any of its own relocations");
    }
}

fn undefined(name: &str) -> Symbol {
    Symbol {
        name: name.into(),
        value: 0,
        size: 0,
        kind: SymbolKind::Unknown,
        scope: SymbolScope::Dynamic,
        weak: false,
        section: SymbolSection::Undefined,
        flags: SymbolFlags::None,
    }
}

impl Description<'_> {
    fn size_of(&self, id: front::kernel::VariableId) -> u32 {
        let variable = &self.program.variables[id];
        let element_size = match self.homes.0[id].storage {
            Storage::Host(host) => self.layout.element_sizes[host],
            Storage::Guest { .. } | Storage::GuestHeap => variable.ty.guest_size() as u32,
        };
        element_size * element_count(&variable.shape) as u32
    }
}
