//! Keeps a program from destroying a file through one drive that it holds to be on another.
//!
//! Drives that have no folder of their own share one, so that a program which says `B:DATA` needs no set-up. But then
//! `A:DATA` and `B:DATA` are one file. A run that uses a file through two drives may therefore only read it, and is
//! stopped otherwise. The second drive may show up only after the harm, as when a backup opens its output first; so the
//! [`OldVersion`] of what is replaced or deleted is set aside until the run ends, and can be put back.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use disk::{Drive, Identity, Kind, Located, Name, Role};

use super::channels::Channels;
use super::names::Names;
use super::old_version::OldVersion;
use crate::errors::{Result, Stop};
use crate::sandbox::Sandbox;
use crate::text::ShortString;

/// What a statement is about to do with a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Intent {
    Read,
    /// Add to it, or write parts of it.
    Change,
    Replace,
    Remove,
    /// Take its name away.
    Rename,
}

impl Intent {
    pub fn needs_file(self) -> bool {
        matches!(self, Intent::Read | Intent::Remove | Intent::Rename)
    }
}

/// A folder, and a name in upper case.
type Key = (Identity, Vec<u8>);

#[derive(Default)]
pub struct DriveGuard {
    /// See [`abi::Program::file_names`].
    pub names_in_text: Vec<u8>,
    files: BTreeMap<Key, History>,
    /// The first name by which each file was reached, since links give it more.
    first_names: BTreeMap<Identity, Key>,
    has_seen_a_letter: bool,
}

/// What the run has done with one file.
#[derive(Default)]
struct History {
    drives: Vec<Drive>,
    /// The run has made it, so it had no older version to lose.
    is_new: bool,
    read_through: Option<Drive>,
    /// The drive from which the program believes that it has copied the file.
    copied_from: Option<Drive>,
    /// Two numbers have had it open through different drives, one of them for writing.
    was_open_twice: bool,
    changed_through: Option<Drive>,
    old_version: Option<OldVersion>,
}

fn key_of(file: &Located, names: &mut Names) -> Option<Key> {
    let is_plain = file.entry.is_none_or(|entry| entry.kind == Kind::File);
    let folder = is_plain.then(|| names.disks().folder_identity(file))??;
    Some((folder, file.file_name().to_ascii_uppercase()))
}

impl DriveGuard {
    /// Notes what is about to happen to a file, or else stops the run.
    pub fn check(&mut self, file: &Located, intent: Intent, names: &mut Names, channels: &mut Channels) -> Result {
        let Some(mut key) = key_of(file, names) else { return Ok(()) };
        self.has_seen_a_letter |= !self.names_in_text.is_empty() || file.drive != Drive::Current;
        if let Some(identity) = file.entry.map(|entry| entry.identity) {
            key = self.first_names.entry(identity).or_insert(key).clone();
            if matches!(intent, Intent::Remove | Intent::Rename) {
                self.first_names.remove(&identity);
            }
        }
        if !file.exists() && self.files.get(&key).is_none_or(|history| history.old_version.is_none()) {
            self.files.remove(&key);
            if intent.needs_file() {
                return Ok(());
            }
            self.files.insert(key.clone(), History { is_new: true, ..History::default() });
        }
        let history = self.files.entry(key.clone()).or_default();

        if let Some(other) = history.drive_of_past_harm(file, intent, channels) {
            history.undo(file, intent, channels, names.sandbox);
            return Err(refusal(file, other));
        }
        if intent != Intent::Read {
            let used = history.drives.iter().copied().find(|known| known.is_other_than(file.drive));
            let is_untouched = history.changed_through.is_none() && !history.is_new;
            let named = || is_untouched.then(|| earlier_drive_in(&self.names_in_text, file, &key, names))?;
            used.or_else(named).map_or(Ok(()), |other| Err(refusal(file, other)))?;
        }
        if self.has_seen_a_letter {
            history.set_aside(file, intent, channels, names.sandbox)?;
        }
        history.record(file, intent, channels);
        Ok(())
    }

    /// Wiping a drive that has no folder would wipe the programs too.
    pub fn check_sweep(&self, files: &[Located], names: &mut Names) -> Result {
        for file in files.iter().filter(|file| matches!(file.drive, Drive::Borrowed(_)) && file.is_program()) {
            if !key_of(file, names).and_then(|key| self.files.get(&key)).is_some_and(|history| history.is_new) {
                return Err(refusal(file, Drive::Current));
            }
        }
        Ok(())
    }

    /// Follows the [`check`](DriveGuard::check) of a file that a wildcard deletes.
    pub fn note_swept(&mut self, file: &Located, names: &mut Names) {
        let history = key_of(file, names).and_then(|key| self.files.get_mut(&key));
        if let Some(old) = history.and_then(|history| history.old_version.as_mut()) {
            old.is_precious |= old.is_doubtful && matches!(file.drive, Drive::Borrowed(_));
        }
    }

    /// Forgets the run.
    pub fn finish(&mut self, is_complete: bool) {
        (self.first_names, self.has_seen_a_letter) = Default::default();
        let histories = core::mem::take(&mut self.files).into_values();
        histories.filter_map(|history| history.old_version).for_each(|old| old.finish(is_complete));
    }
}

impl History {
    /// The other drive, if this use shows that an earlier change has hit what the program takes for another file.
    fn drive_of_past_harm(&self, file: &Located, intent: Intent, channels: &mut Channels) -> Option<Drive> {
        let elsewhere = self.changed_through.filter(|by| by.is_other_than(file.drive) && !self.is_new);
        // A letter that usually means the current drive does not in a copy from or to that, nor in a move.
        elsewhere.or_else(|| match intent {
            Intent::Read => {
                let target = self.changed_through.filter(|&by| by != file.drive && self.old_version.is_some());
                target.filter(|_| channels.has_open(file))
            }
            Intent::Remove if self.copied_from == Some(file.drive) || self.was_open_twice => {
                self.drives.iter().copied().find(|&by| by != file.drive)
            }
            _ => None,
        })
    }

    /// A new version that the program has made of the old one stays, unless it is wanted from the other drive.
    fn undo(&mut self, file: &Located, intent: Intent, channels: &mut Channels, sandbox: Sandbox) {
        if let Some(mut old) =
            self.old_version.take_if(|old| old.is_doubtful || intent == Intent::Read || !file.exists())
        {
            channels.flush();
            if old.put_back(sandbox).is_err() {
                old.is_precious = true;
                self.old_version = Some(old);
            }
        }
    }

    fn set_aside(&mut self, file: &Located, intent: Intent, channels: &mut Channels, sandbox: Sandbox) -> Result {
        let destroys = matches!(intent, Intent::Replace | Intent::Remove | Intent::Rename);
        if destroys && !self.is_new && self.old_version.is_none() {
            let is_unseen = self.read_through.is_none() && intent != Intent::Rename;
            let is_doubtful = is_unseen && matches!(file.drive, Drive::Default(_) | Drive::Borrowed(_));
            channels.flush();
            self.old_version = Some(OldVersion::set_aside(file, intent != Intent::Replace, is_doubtful, sandbox)?);
        }
        Ok(())
    }

    fn record(&mut self, file: &Located, intent: Intent, channels: &mut Channels) {
        if !self.drives.contains(&file.drive) {
            self.drives.push(file.drive);
        }
        if matches!(intent, Intent::Change | Intent::Replace) {
            self.copied_from = self.read_through.filter(|&source| source != file.drive);
            self.was_open_twice |= self.copied_from.is_some() && channels.has_open(file);
        }
        if matches!(intent, Intent::Read | Intent::Change) {
            self.read_through = Some(file.drive);
        }
        if intent != Intent::Read {
            self.changed_through.get_or_insert(file.drive);
        }
    }
}

/// A drive through which the program's text names this file too. Data was kept on the first drive and copied to a
/// later one, so the first may go ahead.
fn earlier_drive_in(names_in_text: &[u8], file: &Located, key: &Key, names: &mut Names) -> Option<Drive> {
    let (Drive::Borrowed(_), system) = (file.drive, names.system) else { return None };
    let parsed = names_in_text.split(|&byte| byte == 0).filter_map(|text| Name::parse(system, text));
    parsed.filter(|name| name.file_name().eq_ignore_ascii_case(file.file_name())).find_map(|name| {
        let other = names.disks().locate(&name, Role::Data).ok()?;
        let is_earlier = other.drive < file.drive && other.drive.is_other_than(file.drive);
        (is_earlier && key_of(&other, names).as_ref() == Some(key)).then_some(other.drive)
    })
}

/// No trap may take it: a program that went on would delete what it believes it has copied.
pub fn refusal(file: &Located, other: Drive) -> Stop {
    let (first, second) = (file.drive.min(other), file.drive.max(other));
    let spelt = |drive: Drive| {
        let prefix = drive.letter().map(|letter| ShortString::new(&[letter, b':'])).unwrap_or_default();
        ShortString::joined(&[&prefix, file.file_name()])
    };
    let remedy = match second {
        Drive::Default(letter) | Drive::Borrowed(letter) => {
            ShortString::joined(&[b"Make a folder named ", &[letter], b", or set BASCOM_DRIVE_", &[letter]])
        }
        _ => ShortString::new(b"Give each drive a folder of its own"),
    };
    Stop::fatal(&[&spelt(first), b" and ", &spelt(second), b" are one file here. ", &remedy, b". Stopped"])
}
