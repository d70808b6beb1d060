//! The members of a library, of either kind: 8080 modules in a `.REL` file, or native objects in an `ar` archive.

use std::path::Path;

use host::Kind;
use l80_elf::{ARCHIVE_MAGIC, Object};
use rel::{Address, Item, Name};

use super::Error;

/// A name, and for an 8080 module the address that goes with it.
pub type Symbol = (String, Option<Address>);

#[derive(Clone, Default)]
pub struct Module {
    pub name: String,
    pub is_native: bool,
    bytes: Vec<u8>,
    pub code_size: u64,
    pub data_size: u64,
    pub blocks: Vec<(String, u64)>,
    pub entries: Vec<Symbol>,
    pub externals: Vec<Symbol>,
}

impl Module {
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(if self.is_native { name.into() } else { Name::new(name).to_string() }.as_str())
    }

    fn of_8080(module: &rel::Module) -> Self {
        let mut summary = Self { bytes: module.bytes.to_vec(), ..Self::default() };
        for item in &module.items {
            match *item {
                Item::ModuleName(name) => summary.name = name.to_string(),
                Item::CodeSize(size) => summary.code_size = size.into(),
                Item::DataSize(size) => summary.data_size = size.into(),
                Item::CommonSize(name, size) => summary.blocks.push((name.to_string(), size.into())),
                Item::Define(name, value) => summary.entries.push((name.to_string(), Some(value))),
                Item::ChainExternal(name, head) => summary.externals.push((name.to_string(), Some(head))),
                _ => {}
            }
        }
        summary
    }

    /// It is named after its file.
    fn of_native(file: &str, bytes: &[u8]) -> Result<Self, l80_elf::Error> {
        let object = Object::parse(file, bytes)?;
        let (code_size, data_size) = object.sizes();
        let symbol = |name: &str| (name.to_owned(), None);
        Ok(Self {
            name: Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into(),
            is_native: true,
            bytes: bytes.to_vec(),
            code_size,
            data_size,
            blocks: object.guest_sections().filter_map(|section| Some((section.block?.into(), section.size))).collect(),
            entries: object.definitions().map(symbol).collect(),
            externals: object.references().chain(object.calls()).map(symbol).collect(),
        })
    }
}

pub fn parse(path: &Path, bytes: &[u8]) -> Result<Vec<Module>, Error> {
    let file = path.display().to_string();
    if !l80_elf::is_native(bytes) {
        let modules = rel::read(bytes).map_err(|cause| Error::NoObject(format!("{file}: {cause}")))?;
        return Ok(modules.iter().map(Module::of_8080).collect());
    }
    let modules = if bytes.starts_with(ARCHIVE_MAGIC) {
        let members = l80_elf::members(&file, bytes);
        members.and_then(|members| members.iter().map(|member| Module::of_native(&member.name, member.bytes)).collect())
    } else {
        Module::of_native(&file, bytes).map(|module| vec![module])
    };
    modules.map_err(|cause| Error::NoObject(cause.to_string()))
}

/// The modules are all of one kind.
pub fn write(path: &Path, modules: &[Module]) -> Result<(), host::Error> {
    if modules.iter().any(|module| module.is_native) {
        return host::write(path, &archive(modules), Kind::NativeObject);
    }
    let bytes: Vec<_> = modules.iter().flat_map(|module| &module.bytes).copied().chain([rel::END_OF_FILE]).collect();
    host::write(path, &bytes, Kind::Data)
}

/// In the BSD form, where a name of any length comes before its member. Dates and owners are zero.
fn archive(modules: &[Module]) -> Vec<u8> {
    let mut file = ARCHIVE_MAGIC.to_vec();
    for module in modules {
        let name = format!("{}.o", module.name);
        let size = name.len() + module.bytes.len();
        file.extend(format!("#1/{:<13}{:<12}{:<6}{:<6}{:<8}{size:<10}`\n{name}", name.len(), 0, 0, 0, 644).bytes());
        file.extend(&module.bytes);
        file.resize(file.len().next_multiple_of(2), b'\n');
    }
    file
}
