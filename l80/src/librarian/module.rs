//! The members of a library, of either kind: 8080 modules in a `.REL` file, or native objects in an `ar` archive.

use std::path::Path;

use l80_elf::Object;
use rel::{Address, Item, Name};

use super::Error;
use crate::archive::{self, Member};

/// A name, and for an 8080 module the address that goes with it.
pub type Symbol = (String, Option<Address>);

#[derive(Clone, Default)]
pub struct Module {
    pub name: String,
    pub is_native: bool,
    pub bytes: Vec<u8>,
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
    fn of_native(Member { name, label, bytes }: &Member) -> Result<Self, l80_elf::Error> {
        let object = Object::parse(abi::Target::default(), label, bytes)?;
        let (code_size, data_size) = object.sizes();
        let symbol = |name: &str| (name.to_owned(), None);
        Ok(Self {
            name: Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into(),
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
    if !host::contents::is_native(bytes) {
        let modules = rel::read(bytes).map_err(|cause| Error::NoObject(format!("{file}: {cause}")))?;
        return Ok(modules.iter().map(Module::of_8080).collect());
    }
    let modules = archive::members(path, bytes).and_then(|members| members.iter().map(Module::of_native).collect());
    modules.map_err(|cause| Error::NoObject(cause.to_string()))
}
