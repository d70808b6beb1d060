//! The variables, while no module that names them is in place.
//!
//! A module takes out those that it names when it comes, and puts them back when it goes. Of an array on the host only
//! the header travels, so a direct statement costs the same whatever the size of the data.

use core::mem::take;

use abi::program::{Type, Variable};
use abi::prompt::LetterTypes;

use crate::chain::crosses;
use crate::errors::Result;
use crate::line::Line;
use crate::memory::allocate_array;
use crate::memory::routines::erase_array;
use crate::memory::variables::{Shape, Storage, TextVariable, has_flag};
use crate::program::items;
use crate::runtime::Runtime;
use crate::sys::List;

type Key<'a> = (&'a [u8], Type, bool);

struct Kept {
    name: Line,
    kind: Type,
    is_array: bool,
    is_common: bool,
    /// On the host. None for an array that does not exist, or that the module in place has.
    storage: Option<Storage>,
}

impl Kept {
    fn key(&self) -> Key<'_> {
        (&self.name, self.kind, self.is_array)
    }
}

fn key(variable: &Variable) -> Key<'_> {
    (items(&variable.name), variable.kind, variable.bounds.length > 0)
}

/// In the order of their keys.
#[derive(Default)]
pub struct Store(List<Kept>);

impl Store {
    pub fn has_arrays(&self) -> bool {
        self.0.iter().any(|kept| kept.is_array && kept.storage.is_some())
    }

    /// Puts back the variables of the module in place, which must not run again before it is loaded anew.
    pub fn save(runtime: &mut Runtime) -> Result {
        let mut all = take(&mut runtime.prompt.store.0);
        let known = all.len();
        let saved = named_variables(runtime).try_for_each(|variable| {
            let (name, kind, is_array) = key(variable);
            let index = all[..known].binary_search_by(|kept| kept.key().cmp(&key(variable))).or_else(|_| {
                let new = Kept { name: Line::new(name), kind, is_array, is_common: false, storage: None };
                all.push(new).map(|()| all.len() - 1)
            })?;
            all[index].put_back(runtime, variable)
        });
        if all.len() > known {
            all.sort_unstable_by(|a, b| a.key().cmp(&b.key()));
        }
        runtime.prompt.store.0 = all;
        saved
    }

    /// Gives the module that has just come its variables.
    pub fn load(runtime: &mut Runtime) -> Result {
        let mut all = take(&mut runtime.prompt.store.0);
        let loaded = named_variables(runtime).try_for_each(|variable| {
            let found = all.binary_search_by(|kept| kept.key().cmp(&key(variable)));
            found.map_or(Ok(()), |index| all[index].take_out(runtime, variable))
        });
        runtime.prompt.store.0 = all;
        loaded
    }

    /// Drops the variables that do not cross a CHAIN with these options.
    pub fn thin_out(runtime: &mut Runtime, options: i64) -> Result {
        for index in 0..runtime.prompt.store.0.len() {
            let kept = &mut runtime.prompt.store.0[index];
            let stays = crosses(&kept.name, take(&mut kept.is_common), options);
            if let Some(storage) = kept.storage.take_if(|_| !stays) {
                erase_array(runtime, storage.start)?;
            }
        }
        Ok(())
    }

    /// What DEFtype has done so far. The module in place knows better than the store, unless it has been saved.
    pub fn letter_types(runtime: &Runtime) -> LetterTypes {
        let kept = runtime.prompt.store.0.iter().map(|kept| (&kept.name[..], kept.storage));
        let current = named_variables(runtime).filter(|_| !runtime.prompt.is_spent);
        let mut types = LetterTypes::default();
        for (name, storage) in kept.chain(current.map(|variable| (items(&variable.name), Storage::of(variable)))) {
            if let (&[b'.', letter @ b'A'..=b'Z'], Some(storage)) = (name, storage) {
                types[usize::from(letter - b'A')] = storage.load(runtime, storage.start) as u8;
            }
        }
        types
    }
}

impl Kept {
    /// An array with more subscripts than the module has room for stays out of its sight.
    fn fits(&self, variable: &Variable) -> bool {
        self.storage.is_none_or(|storage| storage.shape.rank <= variable.bounds.length as usize)
    }

    fn take_out(&mut self, runtime: &mut Runtime, variable: &Variable) -> Result {
        let Some(kept) = self.storage.filter(|_| self.fits(variable)) else { return Ok(()) };
        if self.is_array && !has_flag(variable, Variable::GUEST) {
            Storage::attach(variable, &kept.shape, kept.start);
            self.storage = None;
        } else if let Some(own) = Storage::for_shape(runtime, variable, &kept.shape)? {
            copy(runtime, &kept, &own)?;
            if self.is_array {
                self.storage = None;
                erase_array(runtime, kept.start)?;
            }
        }
        Ok(())
    }

    fn put_back(&mut self, runtime: &mut Runtime, variable: &Variable) -> Result {
        self.is_common |= has_flag(variable, Variable::COMMON);
        let Some(own) = Storage::of(variable).filter(|_| self.fits(variable)) else { return Ok(()) };
        if self.is_array && !own.in_guest {
            self.storage = Some(own);
            return Ok(());
        }
        let kept = self.storage.map_or_else(|| room_for(runtime, own.kind, own.shape), Ok)?;
        self.storage = Some(kept);
        copy(runtime, &own, &kept)?;
        if self.is_array { erase_array(runtime, own.start) } else { Ok(()) }
    }
}

fn named_variables(runtime: &Runtime) -> impl Iterator<Item = &'static Variable> + use<> {
    items(&runtime.program.variables).iter().filter(|variable| variable.name.length > 0)
}

fn room_for(runtime: &mut Runtime, kind: Type, shape: Shape) -> Result<Storage> {
    Ok(Storage::on_host(kind, shape, allocate_array(runtime, shape.count(), kind.shared_size(), false)?))
}

/// A string that stays on the host keeps its FIELD.
fn copy(runtime: &mut Runtime, from: &Storage, to: &Storage) -> Result {
    for (source, target) in from.elements().zip(to.elements()) {
        match from.kind {
            Type::Text if from.in_guest || to.in_guest => {
                let (text, length) = TextVariable(source).locate();
                TextVariable(target).assign(runtime, &text.read(length))?;
            }
            Type::Text => target.copy_from(source, Type::Text.shared_size()),
            _ => to.store(runtime, target, from.load(runtime, source)),
        }
    }
    Ok(())
}
