//! The table of open files. [`routines`] has the statements that use it.

mod append;
pub mod directory;
pub mod dos;
pub mod drive_guard;
mod items;
pub mod names;
pub mod opening;
pub mod path;
mod random;
pub mod routines;
mod sequential;
pub mod sharing;

use alloc::boxed::Box;

use abi::Text;
pub use append::IS_UTF16;
use disk::Located;
use random::Records;
use rustix::fs::fstat;
pub use sequential::END_MARK;
use sequential::{Reader, Writer};
use sharing::SharedFile;

use crate::console::carriage::Carriage;
use crate::errors::{Result, code, fail};
use crate::line::Line;
use crate::memory::variables::{TextVariable, guest_strings};
use crate::memory::{self, Address, guest};
use crate::runtime::Runtime;
use crate::sys::List;

/// CP/M's unit, in which `LOC` and `LOF` count.
const SECTOR: u64 = 128;
/// The record of a device, whatever its OPEN says.
const DEVICE_RECORD: usize = 255;
const LONGEST_RECORD: usize = 32_767;

fn sectors(file: &SharedFile) -> Result<u64> {
    Ok((fstat(file)?.st_size as u64).div_ceil(SECTOR))
}

#[derive(Default)]
#[expect(clippy::large_enum_variant, reason = "a box would cost every GET and PUT a load")]
enum State {
    #[default]
    Closed,
    /// A compiled OPEN that fails keeps its number until CLOSE.
    Failed,
    Input(Reader),
    Output(Writer),
    Random(Records),
    Device(&'static Driver),
}

impl State {
    fn file(&mut self) -> Option<&mut SharedFile> {
        match self {
            State::Input(Reader { file, .. })
            | State::Output(Writer { file, .. })
            | State::Random(Records { file, .. }) => Some(file),
            _ => None,
        }
    }

    fn is_open_on(&mut self, file: &Located) -> bool {
        let identity = self.file().and_then(|opened| fstat(opened).ok()).map(|status| (status.st_dev, status.st_ino));
        identity.is_some() && identity == file.entry.map(|entry| entry.identity)
    }
}

/// A device that GW-BASIC opens as a file.
pub struct Driver {
    pub device: crate::gw::devices::Device,
    pub print: Option<crate::output::Device>,
    pub read: Option<fn(&mut Runtime, routines::Portion) -> Result<Line>>,
}

/// A file number. Its record buffers outlast its files, since variables stay bound to them.
struct Channel {
    state: State,
    name: Line,
    carriage: Carriage,
    /// The buffer of the last sequential file, for the next.
    spare: List<u8>,
    host_record: List<u8>,
    guest_record: Option<(Address, usize)>,
}

impl Default for Channel {
    fn default() -> Channel {
        let (state, name, spare, host_record) = Default::default();
        Channel { state, name, carriage: Carriage::FILE, spare, host_record, guest_record: None }
    }
}

impl Channel {
    /// The number is free afterwards, even if the last bytes could not be written.
    fn close(&mut self) -> Result {
        let mut result = Ok(());
        self.spare = match core::mem::take(&mut self.state) {
            State::Input(reader) => reader.buffer,
            State::Output(mut writer) => {
                result = writer.flush().and(if writer.is_orphan { fail(code::DISK_FULL) } else { Ok(()) });
                writer.buffer
            }
            _ => return result,
        };
        self.spare.clear();
        result
    }

    fn host_record(&mut self) -> Result<Address> {
        if self.host_record.is_empty() {
            self.host_record = List::zeroed(LONGEST_RECORD + Text::CHUNK)?;
        }
        Ok(Address::of(&self.host_record))
    }
}

/// A place in the record buffer of an open file.
#[derive(Clone, Copy, Default)]
pub struct FieldPlace {
    file: u8,
    offset: u16,
}

#[derive(Default)]
pub struct Files {
    /// By number, as far as numbers have been used.
    channels: List<Channel>,
    /// The number of the PRINT# or WRITE# in progress.
    selected: u8,
    /// Where the FIELD in progress binds its next variable.
    next_field: FieldPlace,
    wants_guest_records: bool,
    names: Option<Box<names::Names>>,
    /// The second argument says that the run has come to its proper end.
    pub finish_guard: Option<fn(&mut Runtime, bool)>,
    searched: append::Searched,
}

impl Files {
    fn channel(&mut self, number: u8) -> Result<&mut Channel> {
        while self.channels.len() <= number.into() {
            self.channels.push(Channel::default())?;
        }
        Ok(&mut self.channels[usize::from(number)])
    }

    fn writers(&mut self) -> impl Iterator<Item = &mut Writer> {
        self.channels.iter_mut().filter_map(|channel| match &mut channel.state {
            State::Output(writer) => Some(writer),
            _ => None,
        })
    }

    /// Lets whoever opens a file see what has been printed to it. A failure shows when that file is next written.
    pub fn flush(&mut self) {
        self.writers().for_each(|writer| _ = writer.flush());
    }

    fn states_open_on(&mut self, file: &Located) -> impl Iterator<Item = &mut State> {
        let states = self.channels.iter_mut().map(|channel| &mut channel.state);
        states.filter_map(move |state| (file.exists() && state.is_open_on(file)).then_some(state))
    }

    pub fn has_open(&mut self, file: &Located) -> bool {
        self.states_open_on(file).next().is_some()
    }

    /// Notes that a file has lost its name.
    fn orphan(&mut self, file: &Located) {
        for state in self.states_open_on(file) {
            if let State::Output(writer) = state {
                writer.is_orphan = true;
            }
        }
    }

    /// Under CP/M a number that reads a file goes on with the old one when another replaces it.
    fn read_ahead_in(&mut self, file: &Located) -> Result {
        self.states_open_on(file).try_for_each(|state| match state {
            State::Input(reader) => reader.read_all(),
            _ => Ok(()),
        })
    }

    /// The field at `address`, if that is in the buffer of an open file.
    pub fn field_at(&self, address: Address) -> Option<FieldPlace> {
        self.channels.iter().zip(0..=u8::MAX).find_map(|(channel, file)| {
            let State::Random(records) = &channel.state else { return None };
            let offset = address.get().checked_sub(records.buffer.get()).filter(|&offset| offset < records.length)?;
            Some(FieldPlace { file, offset: offset as u16 })
        })
    }

    /// Takes the buffers of open files out of guest memory, which the next program will lay out anew.
    pub fn move_records_to_host(&mut self) -> Result {
        for channel in self.channels.iter_mut().filter(|channel| matches!(channel.state, State::Random(_))) {
            let buffer = channel.host_record()?;
            if let State::Random(records) = &mut channel.state {
                records.move_to(buffer);
            }
        }
        Ok(())
    }

    pub fn forget_guest_records(&mut self) {
        self.channels.iter_mut().for_each(|channel| channel.guest_record = None);
    }
}

/// The buffer for a record of file `number`. A variable in guest memory can only be bound to a buffer there, and no
/// buffer can move once a variable is bound to it, so a program that has such variables keeps all its buffers there.
fn record_buffer(runtime: &mut Runtime, number: u8, length: usize) -> Result<Address> {
    if !runtime.files.wants_guest_records && guest_strings(runtime.program).next().is_none() {
        return runtime.files.channel(number)?.host_record();
    }
    if let Some((buffer, _)) = runtime.files.channel(number)?.guest_record.filter(|&(_, size)| size >= length) {
        return Ok(buffer);
    }
    let buffer = memory::allocate_in_guest(runtime, length)?;
    runtime.files.channel(number)?.guest_record = Some((buffer, length));
    Ok(buffer)
}

/// The buffer of random file `number` and its length. One that has come through a CHAIN may have to move first.
fn settled_record(runtime: &mut Runtime, number: u8) -> Result<(Address, usize)> {
    let (buffer, length) = match &runtime.files.channel(number)?.state {
        State::Random(records) => (records.buffer, records.length),
        State::Closed | State::Failed => return fail(code::BAD_FILE_NUMBER),
        State::Input(_) | State::Output(_) => return fail(code::BAD_FILE_MODE),
        State::Device(_) => return Ok((record_buffer(runtime, number, DEVICE_RECORD)?, DEVICE_RECORD)),
    };
    if guest::contains(buffer.get()) {
        return Ok((buffer, length));
    }
    let buffer = record_buffer(runtime, number, length)?;
    if let State::Random(records) = &mut runtime.files.channel(number)?.state {
        records.move_to(buffer);
    }
    Ok((buffer, length))
}

pub fn bind(runtime: &mut Runtime, variable: TextVariable, place: FieldPlace, width: u8) -> Result {
    let (buffer, length) = settled_record(runtime, place.file)?;
    if usize::from(place.offset) + usize::from(width) > length {
        return fail(code::FIELD_OVERFLOW);
    }
    variable.bind(buffer.plus(place.offset.into()), width);
    Ok(())
}
