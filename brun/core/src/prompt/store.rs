//! The variables, while no module that names them is in place.
//!
//! A module takes out those that it names when it comes, and puts them back when it goes. Of an array on the host only
//! the header travels, so a direct statement costs the same whatever the size of the data.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use abi::Type;
use abi::program::Variable;
use abi::prompt::LetterTypes;

use crate::chain::crosses;
use crate::errors::Result;
use crate::program::variables::{Storage, TextVariable, identity};
use crate::program::{Image, Program};

/// An [`Identity`](crate::program::variables::Identity) that outlasts its module.
type Key = (Vec<u8>, Type, bool);

#[derive(Default)]
struct Kept {
    is_common: bool,
    /// On the host. None for an array that does not exist, or that the module in place has.
    storage: Option<Storage>,
}

#[derive(Default)]
pub struct Store(BTreeMap<Key, Kept>);

fn named_variables(image: &Image) -> Vec<(Key, Variable)> {
    let keyed = image.variables().iter().filter(|variable| variable.name.length > 0).map(|variable| {
        let (name, kind, is_array) = identity(variable, image);
        ((name.to_vec(), kind, is_array), *variable)
    });
    keyed.collect()
}

impl Store {
    pub fn has_arrays(&self) -> bool {
        self.0.iter().any(|(&(_, _, is_array), kept)| is_array && kept.storage.is_some())
    }

    /// Puts back the variables of the module in place, which must not run again before it is loaded anew.
    pub fn save(&mut self, program: &mut Program) -> Result {
        let mut variables = named_variables(&program.image).into_iter();
        variables.try_for_each(|(key, variable)| self.0.entry(key).or_default().put_back(&variable, program))
    }

    /// Gives the module that has just come its variables.
    pub fn load(&mut self, program: &mut Program) -> Result {
        let mut variables = named_variables(&program.image).into_iter();
        variables.try_for_each(|(key, variable)| {
            self.0.get_mut(&key).map_or(Ok(()), |kept| kept.take_out(&variable, program))
        })
    }

    /// Drops the variables that do not cross a CHAIN with these options.
    pub fn thin_out(&mut self, options: i64, program: &mut Program) {
        for ((name, ..), kept) in &mut self.0 {
            let stays = crosses(name, core::mem::take(&mut kept.is_common), options);
            if let Some(storage) = kept.storage.take_if(|_| !stays) {
                program.erase_array(storage.start);
            }
        }
    }

    /// What DEFtype has done so far. The module in place knows better than the store, as long as it `is_live`.
    pub fn letter_types(&self, Program { image, memory, .. }: &Program, is_live: bool) -> LetterTypes {
        let kept = self.0.iter().map(|((name, ..), kept)| (&name[..], kept.storage));
        let live = image.variables().iter().filter(|_| is_live);
        let mut types = LetterTypes::default();
        for (name, storage) in kept.chain(live.map(|it| (image.items(it.name), Storage::of(it, image, memory)))) {
            if let (&[b'.', letter @ b'A'..=b'Z'], Some(storage)) = (name, storage) {
                types[usize::from(letter - b'A')] = storage.load(memory, storage.start) as u8;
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

    fn take_out(&mut self, variable: &Variable, program: &mut Program) -> Result {
        let Some(kept) = self.storage.filter(|_| self.fits(variable)) else { return Ok(()) };
        let is_array = variable.bounds.length > 0;
        if is_array && !variable.has(Variable::GUEST) {
            Storage::attach(variable, &kept.shape, kept.start, &mut program.memory);
            self.storage = None;
        } else if let Some(own) = Storage::for_shape(variable, &kept.shape, program)? {
            copy(&kept, &own, program)?;
            if is_array {
                self.storage = None;
                program.erase_array(kept.start);
            }
        }
        Ok(())
    }

    fn put_back(&mut self, variable: &Variable, program: &mut Program) -> Result {
        self.is_common |= variable.has(Variable::COMMON);
        let Some(own) = Storage::of(variable, &program.image, &program.memory).filter(|_| self.fits(variable)) else {
            return Ok(());
        };
        let is_array = variable.bounds.length > 0;
        if is_array && !own.in_guest {
            self.storage = Some(own);
            return Ok(());
        }
        let kept = self.storage.map_or_else(|| Storage::allocate(own.kind, own.shape, program), Ok)?;
        self.storage = Some(kept);
        copy(&own, &kept, program)?;
        if is_array {
            program.erase_array(own.start);
        }
        Ok(())
    }
}

fn copy(from: &Storage, to: &Storage, program: &mut Program) -> Result {
    for (source, target) in from.elements().zip(to.elements()) {
        match from.kind {
            Type::Text => TextVariable(target).assign_from(program, TextVariable(source))?,
            _ => {
                let bits = from.load(&program.memory, source);
                to.store(&mut program.memory, target, bits);
            }
        }
    }
    Ok(())
}
