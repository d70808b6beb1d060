//! The search for a name in any letter case, which would have to read the whole folder for each file that is new.
//!
//! Once that has cost enough, the names of each folder are kept, and the system's news of it keeps them true.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use platform::Watcher;
use platform::files::Change;
use platform::prelude::*;

/// Reading so many names takes about as long as the system takes to wind up a watcher.
const NAMES_BEFORE_WATCHING: usize = 20_000;
/// What it costs to open a folder, in names.
const OPENING: usize = 20;

#[derive(Default)]
pub struct Listings {
    names_read: usize,
    watcher: Option<Watcher>,
    /// The watcher's numbers for the folders whose names are kept.
    folders: Vec<u32>,
    /// Each name, under its [`key`].
    names: BTreeMap<Vec<u8>, Vec<u8>>,
}

/// What the keys of all the spellings of a name begin with.
fn prefix(folder: u32, name: &[u8]) -> Vec<u8> {
    [&folder.to_le_bytes(), &name.to_ascii_uppercase()[..], b"/"].concat()
}

fn key(folder: u32, name: &[u8]) -> Vec<u8> {
    [&prefix(folder, name), name].concat()
}

impl Listings {
    pub fn each_spelling(&mut self, folder: &[u8], name: &[u8], visit: &mut dyn FnMut(&[u8])) {
        if let Some(number) = self.bring_up_to_date(folder) {
            let prefix = prefix(number, name);
            let spellings = self.names.range(prefix.clone()..).take_while(|(key, _)| key.starts_with(&prefix));
            return spellings.for_each(|(_, spelling)| visit(spelling));
        }
        self.names_read += OPENING;
        Os::each_name(folder, &mut |other| {
            self.names_read += 1;
            if other.eq_ignore_ascii_case(name) {
                visit(other);
            }
        });
        if self.names_read >= NAMES_BEFORE_WATCHING && self.watcher.is_none() {
            (self.watcher, self.names_read) = (Watcher::new(), 0);
        }
    }

    /// Gives the folder's number, if it can be watched.
    fn bring_up_to_date(&mut self, folder: &[u8]) -> Option<u32> {
        let Listings { watcher, folders, names, .. } = self;
        let watcher = watcher.as_mut()?;
        let number = watcher.watch(folder)?;
        watcher.each_change(&mut |change| match change {
            Change::Came { folder, name } => _ = names.insert(key(folder, name), name.to_vec()),
            Change::Went { folder, name } => _ = names.remove(&key(folder, name)),
            Change::Ended { folder } => _ = folders.binary_search(&folder).map(|place| folders.remove(place)),
            Change::Unknown => (*folders, *names) = Default::default(),
        });
        if let Err(place) = folders.binary_search(&number) {
            folders.insert(place, number);
            Os::each_name(folder, &mut |name| _ = names.insert(key(number, name), name.to_vec()));
        }
        Some(number)
    }
}
