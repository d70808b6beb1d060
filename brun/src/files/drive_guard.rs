//! Keeps a program from destroying a file through one drive that it holds to be on another.
//!
//! Drives that have no folder of their own share one, so that a program which says `B:DATA` needs no set-up. But then
//! `A:DATA` and `B:DATA` are one file. A run that uses a file through two drives may therefore only read it, and is
//! stopped otherwise. The second drive may show up only after the harm, as when a backup opens its output first; so the
//! old version of what is replaced or deleted is set aside until the run ends, and can be put back.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use disk::{Drive, Identity, Kind, Located, Name, Role};
use rustix::fs;

use super::names::{Intent, Names, names};
use super::path::Path;
use crate::errors::{Result, Stop};
use crate::line::Line;
use crate::program::items;
use crate::runtime::Runtime;
use crate::sys::{process, report};

/// A folder, and a name in upper case.
type Key = (Identity, Vec<u8>);

#[derive(Default)]
pub struct DriveGuard {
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

struct OldVersion {
    path: Vec<u8>,
    /// Where it waits.
    hidden: Vec<u8>,
    /// The program never looked at it, so it may have been another drive's after all.
    is_doubtful: bool,
    /// It is kept however the run ends, as when a wildcard has taken a doubtful file.
    is_precious: bool,
}

fn key_of(names: &Names, file: &Located) -> Option<Key> {
    let is_plain = file.entry.is_none_or(|entry| entry.kind == Kind::File);
    let folder = is_plain.then(|| names.disks.folder_identity(file))??;
    Some((folder, file.file_name().to_ascii_uppercase()))
}

/// Notes what is about to happen to a file, or else stops the run.
pub fn check(runtime: &mut Runtime, file: &Located, intent: Intent) -> Result {
    let Some(mut key) = key_of(names(runtime), file) else { return Ok(()) };
    let text_has_letters = runtime.program.file_names.length > 0;
    let guard = &mut names(runtime).guard;
    guard.has_seen_a_letter |= text_has_letters || file.drive != Drive::Current;
    if let Some(identity) = file.entry.map(|entry| entry.identity) {
        key = guard.first_names.entry(identity).or_insert(key).clone();
        if matches!(intent, Intent::Remove | Intent::Rename) {
            guard.first_names.remove(&identity);
        }
    }
    let mut history = guard.files.remove(&key).unwrap_or_default();
    if !file.exists() && history.old_version.is_none() {
        if intent.needs_file() {
            return Ok(());
        }
        history = History { is_new: true, ..History::default() };
    }
    let verdict = judge(runtime, &mut history, file, intent, &key);
    names(runtime).guard.files.insert(key, history);
    verdict
}

fn judge(runtime: &mut Runtime, history: &mut History, file: &Located, intent: Intent, key: &Key) -> Result {
    let changes = intent != Intent::Read;
    // A letter that usually means the current drive does not in a copy from or to that, nor in a move.
    let mut is_copying = |by: &Drive| match intent {
        Intent::Read => {
            Some(*by) == history.changed_through
                && *by != file.drive
                && history.old_version.is_some()
                && runtime.files.has_open(file)
        }
        Intent::Remove => *by != file.drive && (history.copied_from == Some(file.drive) || history.was_open_twice),
        _ => false,
    };
    let is_changed_elsewhere = |by: &Drive| by.is_other_than(file.drive) && !history.is_new;
    let other = history.changed_through.filter(is_changed_elsewhere);
    if let Some(other) = other.or_else(|| history.drives.iter().copied().find(&mut is_copying)) {
        // A new version that the program has made of the old one stays, unless it is wanted from the other drive.
        if let Some(old) = history.old_version.take_if(|old| old.is_doubtful || !changes || !file.exists()) {
            runtime.files.flush();
            // If that fails, the old version is still kept at the end.
            history.old_version = old.put_back().err().map(|_| OldVersion { is_precious: true, ..old });
        }
        return Err(refusal(runtime, file, other));
    }
    let is_first_change = changes && history.changed_through.is_none() && !history.is_new;
    let known = history.drives.iter().copied().find(|known| changes && known.is_other_than(file.drive));
    if let Some(other) = known.or_else(|| is_first_change.then(|| earlier_drive_in_text(runtime, file, key))?) {
        return Err(refusal(runtime, file, other));
    }

    let destroys = matches!(intent, Intent::Replace | Intent::Remove | Intent::Rename) && !history.is_new;
    if destroys && history.old_version.is_none() && names(runtime).guard.has_seen_a_letter {
        let is_unseen = history.read_through.is_none() && intent != Intent::Rename;
        let is_doubtful = is_unseen && matches!(file.drive, Drive::Default(_) | Drive::Borrowed(_));
        runtime.files.flush();
        history.old_version = Some(OldVersion::set_aside(file, intent, is_doubtful)?);
    }
    if !history.drives.contains(&file.drive) {
        history.drives.push(file.drive);
    }
    if matches!(intent, Intent::Change | Intent::Replace) {
        history.copied_from = history.read_through.filter(|&source| source != file.drive);
        history.was_open_twice |= history.copied_from.is_some() && runtime.files.has_open(file);
    }
    if matches!(intent, Intent::Read | Intent::Change) {
        history.read_through = Some(file.drive);
    }
    history.changed_through = history.changed_through.or(changes.then_some(file.drive));
    Ok(())
}

/// Comes before a wildcard deletes files. Wiping a drive that has no folder would wipe the programs too.
pub fn check_sweep(runtime: &mut Runtime, files: &[Located]) -> Result {
    for file in files.iter().filter(|file| matches!(file.drive, Drive::Borrowed(_))).filter(|file| file.is_program()) {
        let names = names(runtime);
        if !key_of(names, file).and_then(|key| names.guard.files.get(&key)).is_some_and(|history| history.is_new) {
            return Err(refusal(runtime, file, Drive::Current));
        }
    }
    Ok(())
}

/// Follows the [`check`] of a file that a wildcard deletes.
pub fn note_swept(runtime: &mut Runtime, file: &Located) {
    let names = names(runtime);
    let history = key_of(names, file).and_then(|key| names.guard.files.get_mut(&key));
    if let Some(old) = history.and_then(|history| history.old_version.as_mut()) {
        old.is_precious |= old.is_doubtful && matches!(file.drive, Drive::Borrowed(_));
    }
}

/// A drive through which the program's text names this file too. Data was kept on the first drive and copied to a
/// later one, so the first may go ahead.
fn earlier_drive_in_text(runtime: &mut Runtime, file: &Located, key: &Key) -> Option<Drive> {
    let Drive::Borrowed(_) = file.drive else { return None };
    let (system, texts) = (runtime.rules.system, items(&runtime.program.file_names));
    let names = names(runtime);
    let alike = texts.split(|&byte| byte == 0).filter_map(|text| Name::parse(system, text));
    let located = alike
        .filter(|name| name.file_name().eq_ignore_ascii_case(file.file_name()))
        .filter_map(|name| names.disks.locate(&name, Role::Data).ok());
    let same = located.filter(|other| key_of(names, other).as_ref() == Some(key));
    same.map(|other| other.drive).find(|&other| other < file.drive && other.is_other_than(file.drive))
}

/// No trap may take it: a program that went on would delete what it believes it has copied.
pub fn refusal(runtime: &mut Runtime, file: &Located, other: Drive) -> Stop {
    let (first, second) = (file.drive.min(other), file.drive.max(other));
    let spelt = |drive: Drive| {
        let prefix = drive.letter().map(|letter| Line::new(&[letter, b':'])).unwrap_or_default();
        Line::joined(&[&prefix, file.file_name()])
    };
    let remedy = match second {
        Drive::Default(letter) | Drive::Borrowed(letter) => {
            Line::joined(&[b"Make a folder named ", &[letter], b", or set BASCOM_DRIVE_", &[letter]])
        }
        _ => Line::new(b"Give each drive a folder of its own"),
    };
    runtime.errors.fatal(&[&spelt(first), b" and ", &spelt(second), b" are one file here. ", &remedy, b". Stopped"])
}

impl OldVersion {
    fn set_aside(file: &Located, intent: Intent, is_doubtful: bool) -> Result<OldVersion> {
        let path = Path::new(&file.path)?;
        let name = [b".", file.file_name()].concat();
        let vacant_in = |folder: &[u8]| Path::new(folder)?.join(&name)?.vacant_with(&process::own_number());
        let mut hidden = vacant_in(file.folder())?;
        // A file that is about to lose its name keeps its bytes, so a second name will do.
        if (intent == Intent::Replace || fs::link(path.as_c_str(), hidden.as_c_str()).is_err())
            && let Err(stop) = path.copy_to_new(&hidden, 0)
        {
            // A file can be written in a folder that cannot.
            hidden = vacant_in(b"/tmp")?;
            path.copy_privately(&hidden).or(Err(stop))?;
        }
        let (path, hidden) = (file.path.clone(), hidden.as_bytes().to_vec());
        Ok(OldVersion { path, hidden, is_doubtful, is_precious: false })
    }

    /// What the program has written in the meantime is kept too.
    fn put_back(&self) -> Result {
        let (path, hidden) = (Path::new(&self.path)?, Path::new(&self.hidden)?);
        let Some(status) = path.status() else { return Ok(fs::rename(hidden.as_c_str(), path.as_c_str())?) };
        let newer = path.vacant_with(b"new")?;
        if status.st_size > 0 && path.copy_to_new(&newer, 0).is_ok() {
            report(&[b"note: ", &self.path, b" is as it was; what the run wrote is in ", newer.as_bytes()]);
        }
        hidden.copy_over(&path)?;
        Ok(fs::unlink(hidden.as_c_str())?)
    }

    fn keep_for_good(&self) -> Result {
        let (hidden, visible) = (Path::new(&self.hidden)?, Path::new(&self.path)?.vacant_with(b"old")?);
        let kept = fs::rename(hidden.as_c_str(), visible.as_c_str()).map_or(hidden, |()| visible);
        report(&[b"note: ", &self.path, b" may have been on another drive, so it is kept as ", kept.as_bytes()]);
        Ok(())
    }
}

/// Forgets the run. One that was cut short might yet have asked for a doubtful file, which is therefore kept.
pub fn finish(runtime: &mut Runtime, is_complete: bool) {
    let Some(names) = &mut runtime.files.names else { return };
    for old in core::mem::take(&mut names.guard).files.into_values().filter_map(|history| history.old_version) {
        // After a failure the old version merely stays hidden.
        _ = match old.is_precious || old.is_doubtful && !is_complete {
            true => old.keep_for_good(),
            false => Path::new(&old.hidden).and_then(|hidden| Ok(fs::unlink(hidden.as_c_str())?)),
        };
    }
}
