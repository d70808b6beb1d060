//! Decides what goes into a link: loads objects of all three kinds, and searches libraries.
//!
//! 8080 modules get their addresses as they are met. Native objects are only collected, and laid out on demand.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};

use host::FileName;
use interface::image::MAIN_SYMBOL;
use l80_elf::{ARCHIVE_MAGIC, Guest, Link, Object, Runtime, Surroundings};
use rel::{Item, Module, Name};

use crate::i8080::{Memory, Origin};
use crate::{Error, Executable, Input, Warning, ncrgraf, runtime};

/// What has shaped the 8080's memory. A BASIC program changes its rules, so then the steps are taken again.
enum Step {
    Origin(Origin, u16),
    Module(Vec<Item>),
    /// A BASIC program's variables, or one of its COMMON blocks.
    Reserve(Option<Name>, usize),
}

struct Native {
    file: String,
    bytes: Vec<u8>,
}

struct Basic {
    object: Native,
    runtime: Runtime,
    calls: Vec<String>,
}

/// A library that a module has asked for.
struct Request {
    name: Name,
    asker: PathBuf,
}

#[derive(Default)]
pub struct Linker {
    steps: Vec<Step>,
    pub memory: Memory,
    /// The addresses that each [`Step::Reserve`] got.
    reserved: Vec<u16>,
    basic: Option<Basic>,
    routines: Vec<Native>,
    /// What the native routines define, and whether strongly.
    definitions: HashMap<String, bool>,
    /// Their functions, in upper case.
    functions: HashSet<String>,
    /// What they refer to, in the order met.
    references: Vec<String>,
    /// Archives that were named without `/S`. They are searched again at the end, so their place does not matter.
    archives: Vec<Input>,
    requests: VecDeque<Request>,
    requested: HashSet<Name>,
    warnings: Vec<Warning>,
}

/// Whether this is the name of BASLIB or OBSLIB, which the linker carries and never reads from a file.
pub fn is_runtime_library(name: &str) -> bool {
    Runtime::ALL.iter().any(|runtime| runtime.library().eq_ignore_ascii_case(name))
}

impl Linker {
    pub fn is_empty(&self) -> bool {
        !self.has_native_objects() && self.steps.iter().all(|step| matches!(step, Step::Origin(..)))
    }

    pub fn has_native_objects(&self) -> bool {
        self.basic.is_some() || !self.routines.is_empty()
    }

    /// The runtime that the BASIC program asks for, if one is loaded.
    pub fn runtime(&self) -> Option<Runtime> {
        self.basic.as_ref().map(|basic| basic.runtime)
    }

    /// The libraries that are still to be searched.
    pub fn requests(&self) -> impl Iterator<Item = String> {
        let library = self.runtime().map(|runtime| runtime.library().to_owned());
        library.into_iter().chain(self.requests.iter().map(|request| request.name.to_string()))
    }

    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    pub fn set_origin(&mut self, origin: Origin, address: u16) {
        self.memory.set_origin(origin, address);
        self.steps.push(Step::Origin(origin, address));
    }

    /// Loads all of an object file. Of an archive's routines it loads only those that are wanted.
    pub fn load(&mut self, input: Input) -> Result<(), Error> {
        let file = input.path.display().to_string();
        if input.bytes.starts_with(ARCHIVE_MAGIC) {
            for member in l80_elf::members(&file, &input.bytes)? {
                let object = Object::parse(&file, member.bytes)?;
                if object.runtime().is_some() {
                    self.load_native(&file, member.bytes, &object)?;
                }
            }
            self.search(&input)?;
            self.archives.push(input);
            Ok(())
        } else if l80_elf::is_native(&input.bytes) {
            self.load_native(&file, &input.bytes, &Object::parse(&file, &input.bytes)?)
        } else {
            modules(&input)?.into_iter().try_for_each(|module| self.load_module(&input.path, module))
        }
    }

    /// Loads what is wanted from a library. One of 8080 modules is read once from start to end.
    pub fn search(&mut self, input: &Input) -> Result<(), Error> {
        let file = input.path.display().to_string();
        if input.bytes.starts_with(ARCHIVE_MAGIC) {
            let members = l80_elf::members(&file, &input.bytes)?;
            let named: Vec<_> =
                members.iter().map(|member| (format!("{file}({})", member.name), member.bytes)).collect();
            return self.search_native(&named);
        } else if l80_elf::is_native(&input.bytes) {
            return self.search_native(&[(file, &input.bytes)]);
        }
        let called: HashSet<_> = self.open_calls().map(Name::new).collect();
        for module in modules(input)? {
            let is_wanted =
                |name| self.memory.lacks(name) || called.contains(&name) && self.memory.value(name).is_none();
            if module.entries().any(is_wanted) {
                self.load_module(&input.path, module)?;
            }
        }
        Ok(())
    }

    /// The last step of loading. A requested library need not exist once nothing is undefined.
    pub fn search_requests(&mut self) -> Result<(), Error> {
        let archives = std::mem::take(&mut self.archives);
        let searched = self.search_until_settled(&archives);
        self.archives = archives;
        searched?;
        while let Some(Request { name, asker }) = self.requests.front() {
            if self.memory.undefined().next().is_some() || self.open_calls().next().is_some() {
                let library = match name.to_string() {
                    name if ncrgraf::is_named(&name) => ncrgraf::library(),
                    name => Input::read(&FileName::parse(&name)?.find_beside(asker, "REL")?)?,
                };
                self.search(&library)?;
            }
            self.requests.pop_front();
        }
        Ok(())
    }

    /// Lays out the BASIC program, if one is loaded.
    pub fn program(&self, surroundings: &Surroundings) -> Result<Option<Link<'_>>, Error> {
        let Some(basic) = &self.basic else { return Ok(None) };
        if let Some(native) = self.routines.first().filter(|_| surroundings.is_sandboxed) {
            return Err(Error::NativeInSandbox(native.file.clone()));
        }
        let natives = [&basic.object].into_iter().chain(&self.routines);
        let objects = natives.map(|native| Object::parse(&native.file, &native.bytes)).collect::<Result<_, _>>()?;
        let routine = |call: &String| Some((call.clone(), self.memory.value(Name::new(call))?));
        let guest = Guest {
            sections: self.reserved.clone(),
            routines: basic.calls.iter().filter_map(routine).collect(),
            areas: self.memory.guest_areas(),
            free: self.memory.free(),
            has_ncrgraf: ncrgraf::is_loaded(&self.memory),
        };
        Ok(Some(Link::new(objects, basic.runtime, runtime::LIBRARY, &guest, surroundings)?))
    }

    pub fn executable(&self, program: &Link) -> Result<Executable, Error> {
        if !program.undefined().is_empty() {
            let names =
                program.undefined().iter().map(|undefined| format!("{} in {}", undefined.symbol, undefined.file));
            return Err(Error::NativeUndefined(names.collect()));
        }
        Ok(Executable {
            bytes: program.write()?,
            needs_brun: self.runtime() == Some(Runtime::Shared),
            warnings: Vec::new(),
        })
    }

    /// What CALL statements and 8080 modules lack, each with the address of its last reference in a module, or zero.
    pub fn undefined(&self) -> BTreeMap<String, u16> {
        let calls =
            self.open_calls().filter(|&call| !self.memory.lacks(Name::new(call))).map(|call| (call.to_owned(), 0));
        calls.chain(self.memory.undefined().map(|(name, reference)| (name.to_string(), reference))).collect()
    }

    /// The targets of CALL that nothing defines yet.
    fn open_calls(&self) -> impl Iterator<Item = &str> {
        let calls = self.basic.iter().flat_map(|basic| &basic.calls).map(String::as_str);
        calls.filter(|&call| !self.functions.contains(call) && self.memory.value(Name::new(call)).is_none())
    }

    fn load_module(&mut self, path: &Path, module: Module) -> Result<(), Error> {
        let main = Name::new(MAIN_SYMBOL);
        if module.items.iter().any(|item| matches!(item, Item::Define(name, _) if *name == main)) {
            return Err(Error::MadeIn1981(path.into()));
        }
        if let Err(error) = self.memory.load(&module.items) {
            self.retake_steps()?;
            return Err(match error {
                Error::Loading(cause) => Error::Loading(format!("{}: {cause}", path.display())),
                other => other,
            });
        }
        self.warnings.append(&mut self.memory.warnings);
        for item in &module.items {
            if let Item::Request(name) = *item
                && !is_runtime_library(&name.to_string())
                && self.requested.insert(name)
            {
                self.requests.push_back(Request { name, asker: path.into() });
            }
        }
        self.steps.push(Step::Module(module.items));
        Ok(())
    }

    fn load_native(&mut self, file: &str, bytes: &[u8], object: &Object) -> Result<(), Error> {
        object.check()?;
        let native = Native { file: file.into(), bytes: bytes.to_vec() };
        if let Some(runtime) = object.runtime() {
            return self.load_basic(
                Basic { object: native, runtime, calls: object.calls().map(String::from).collect() },
                object,
            );
        }
        for name in object.strong_definitions() {
            if self.definitions.insert(name.into(), true) == Some(true) {
                self.warnings.push(Warning::DefinedTwice(name.into()));
            }
        }
        for name in object.definitions() {
            self.definitions.entry(name.into()).or_insert(false);
        }
        self.functions.extend(object.functions().map(str::to_ascii_uppercase));
        self.references.extend(object.references().map(String::from));
        self.routines.push(native);
        Ok(())
    }

    /// Of two BASIC programs the first stays, as with any global.
    fn load_basic(&mut self, basic: Basic, object: &Object) -> Result<(), Error> {
        if self.basic.is_some() {
            self.warnings.push(Warning::DefinedTwice(MAIN_SYMBOL.into()));
            return Ok(());
        }
        if basic.runtime == Runtime::Shared {
            if self.memory.program_span().is_some() {
                return Err(Error::DataOriginWithBrun);
            }
            self.steps.retain(|step| !matches!(step, Step::Origin(..)));
        }
        let earlier_steps = self.steps.len();
        self.steps.extend(object.guest_sections().map(|section| {
            let block = section.block.map(|name| Name::new(if name.is_empty() { " " } else { name }));
            Step::Reserve(block, section.size as usize)
        }));
        self.basic = Some(basic);
        self.retake_steps().or_else(|error| {
            self.basic = None;
            self.steps.truncate(earlier_steps);
            self.retake_steps().and(Err(error))
        })
    }

    /// Builds the memory afresh. The warnings have been given already.
    fn retake_steps(&mut self) -> Result<(), Error> {
        let blocks = self
            .steps
            .iter()
            .filter_map(|step| if let Step::Reserve(Some(name), size) = *step { Some((name, size)) } else { None });
        self.memory = if self.basic.is_some() { Memory::for_basic(blocks) } else { Memory::default() };
        self.reserved.clear();
        for step in &self.steps {
            match *step {
                Step::Origin(origin, address) => self.memory.set_origin(origin, address),
                Step::Module(ref items) => self.memory.load(items)?,
                Step::Reserve(None, size) => self.reserved.push(self.memory.reserve_data(size)?),
                Step::Reserve(Some(name), size) => self.reserved.push(self.memory.reserve_block(name, size)?),
            }
        }
        self.memory.warnings.clear();
        Ok(())
    }

    /// Unlike 8080 modules, the members of an archive may need one another in any order.
    fn search_native(&mut self, members: &[(String, &[u8])]) -> Result<(), Error> {
        let objects = members.iter().map(|(file, bytes)| Object::parse(file, bytes)).collect::<Result<Vec<_>, _>>()?;
        let (mut by_symbol, mut by_call) = (HashMap::new(), HashMap::new());
        for (index, object) in objects.iter().enumerate().rev().filter(|(_, object)| object.runtime().is_none()) {
            by_symbol.extend(object.definitions().map(|name| (name, index)));
            by_call.extend(object.functions().map(|name| (name.to_ascii_uppercase(), index)));
        }
        let load =
            |linker: &mut Self, index: usize| linker.load_native(&members[index].0, members[index].1, &objects[index]);
        for call in self.open_calls().map(String::from).collect::<Vec<_>>() {
            if let Some(&index) = by_call.get(&call).filter(|_| !self.functions.contains(&call)) {
                load(self, index)?;
            }
        }
        let mut next = 0;
        while let Some(name) = self.references.get(next) {
            if let Some(&index) = by_symbol.get(name.as_str()).filter(|_| !self.definitions.contains_key(name)) {
                load(self, index)?;
            }
            next += 1;
        }
        Ok(())
    }

    fn search_until_settled(&mut self, archives: &[Input]) -> Result<(), Error> {
        loop {
            let loaded = self.routines.len();
            archives.iter().try_for_each(|archive| self.search(archive))?;
            if self.routines.len() == loaded {
                return Ok(());
            }
        }
    }
}

fn modules(input: &Input) -> Result<Vec<Module<'_>>, Error> {
    rel::read(&input.bytes).map_err(|cause| Error::Loading(format!("{}: {cause}", input.path.display())))
}
