//! The statements and functions that work on files.

use abi::Dialect;
use abi::program::Type;
use abi::routines::ABSENT;
use disk::Role;

use super::items::Source;
use super::opening::{Mode, open_state};
use super::sharing::WHOLE_FILE;
use super::{Channel, Driver, FieldPlace, Reader, Records, SECTOR, State, directory, names, record_buffer, sectors};
use crate::console::carriage::Carriage;
use crate::errors::{Result, Stop, byte, code, fail};
use crate::input::routines::checked_count;
use crate::input::{Converted, Value, type_of};
use crate::line::Line;
use crate::memory::Address;
use crate::memory::variables::TextVariable;
use crate::numbers::Reading;
use crate::output::Item;
use crate::runtime::Runtime;

const HIGHEST_NUMBER: u8 = 254;

/// One of the interpreter's limits.
struct Limit {
    most: i64,
    /// What raised it, on the interpreter's command line.
    switch: &'static [u8],
    error: u8,
}

const FILES: Limit = Limit { most: 3, switch: b"/F:", error: code::BAD_FILE_NUMBER };
const RECORD_LENGTH: Limit = Limit { most: 128, switch: b"/S:", error: code::ILLEGAL_FUNCTION_CALL };

impl Limit {
    /// Only a program that traps errors could have gone on after passing a limit, so for any other it is lifted.
    fn check(&self, runtime: &mut Runtime, value: i64) -> Result {
        let lifts = |word: &[u8]| word.windows(self.switch.len()).any(|part| part.eq_ignore_ascii_case(self.switch));
        let is_noticed = value > self.most && runtime.program.dialect == Dialect::Mbasic && runtime.errors.has_trap();
        if !is_noticed || runtime.invocation.arguments.skip(1).any(lifts) {
            return Ok(());
        }
        runtime.errors.set_cause(&[b"BASIC-80 allows this only with the argument ", self.switch, &Line::signed(value)]);
        fail(self.error)
    }
}

/// Runs `action` on a file number, whose file an error then names.
#[inline]
pub(super) fn with_channel<T>(
    runtime: &mut Runtime,
    file: i64,
    action: impl FnOnce(&mut Channel) -> Result<T>,
) -> Result<T> {
    let channel = runtime.files.channel(byte(file)?)?;
    action(channel).inspect_err(|_| runtime.errors.cause = channel.name)
}

pub fn naming<T>(runtime: &mut Runtime, name: &[u8], action: impl FnOnce(&mut Runtime) -> Result<T>) -> Result<T> {
    action(runtime).inspect_err(|stop| {
        if let Stop::Error { .. } = stop {
            runtime.errors.set_cause(&[name]);
        }
    })
}

pub fn use_guest_records(runtime: &mut Runtime) -> Result {
    runtime.files.wants_guest_records = true;
    Ok(())
}

fn mode_letter(mode: &[u8]) -> Result<Mode> {
    let mode = mode.first().and_then(|&letter| Mode::of_letter(letter));
    mode.filter(|&mode| mode != Mode::Append).ok_or(Stop::error(code::BAD_FILE_MODE))
}

pub fn check_mode(_: &mut Runtime, mode: &[u8]) -> Result {
    mode_letter(mode).map(drop)
}

pub fn open(runtime: &mut Runtime, mode: &[u8], file: i64, name: Line, record_length: i64) -> Result {
    let (number, mode) = (byte(file)?, mode_letter(mode)?);
    if !(1..=HIGHEST_NUMBER).contains(&number) {
        return fail(code::BAD_FILE_NUMBER);
    }
    FILES.check(runtime, file)?;
    let length = match record_length {
        ABSENT => SECTOR as usize,
        _ if runtime.is_interpreter() && mode != Mode::Random => return fail(code::SYNTAX),
        0 => SECTOR as usize,
        _ => usize::try_from(record_length).or(fail(code::ILLEGAL_FUNCTION_CALL))?,
    };
    RECORD_LENGTH.check(runtime, length as i64)?;
    with_channel(runtime, file, |channel| match channel.state {
        State::Closed => Ok(()),
        _ => fail(code::FILE_ALREADY_OPEN),
    })?;
    runtime.close_files = Some(close_all);
    runtime.files.flush();

    let opened = naming(runtime, &name, |runtime| {
        let name = names::file_name(runtime, &name, code::BAD_FILE_NAME)?;
        let file = names::locate(runtime, &name, Role::Data)?;
        open_state(runtime, (mode, mode.rights()), number, &file, length)
    });
    let failed = if runtime.is_interpreter() { State::Closed } else { State::Failed };
    let channel = runtime.files.channel(number)?;
    (channel.state, channel.name, channel.carriage) = (failed, name, Carriage::FILE);
    channel.state = opened?;
    Ok(())
}

pub fn close(runtime: &mut Runtime, file: i64) -> Result {
    if let State::Closed = runtime.files.channel(byte(file)?)?.state {
        FILES.check(runtime, file)?;
    }
    with_channel(runtime, file, Channel::close)
}

/// Closes the rest too after one has failed.
pub fn close_all(runtime: &mut Runtime) -> Result {
    let mut result = Ok(());
    for file in 0..runtime.files.channels.len() {
        result = with_channel(runtime, file as i64, Channel::close).and(result);
    }
    result
}

/// The error of PRINT#, GET and PUT for a number that is not open in the right way.
fn refusal_to_use(runtime: &Runtime, file: i64) -> u8 {
    let is_closed =
        runtime.files.channels.get(file as usize).is_none_or(|channel| matches!(channel.state, State::Closed));
    match runtime.program.dialect {
        Dialect::Bascom if file == 0 => code::BAD_FILE_NUMBER,
        Dialect::Gw if is_closed => code::BAD_FILE_NUMBER,
        _ => code::BAD_FILE_MODE,
    }
}

pub fn select_file(runtime: &mut Runtime, file: i64) -> Result {
    let refusal = refusal_to_use(runtime, file);
    let device = with_channel(runtime, file, |channel| match channel.state {
        State::Output(ref mut writer) if writer.buffer.is_empty() => {
            writer.file.require_unlocked(WHOLE_FILE).and(Ok(print as _))
        }
        State::Output(_) | State::Random(_) => Ok(print as _),
        State::Device(&Driver { print: Some(print), .. }) => Ok(print),
        _ => fail(refusal),
    })?;
    runtime.files.selected = file as u8;
    runtime.selected = Some(device);
    Ok(())
}

fn print(runtime: &mut Runtime, item: Item) -> Result {
    let habits = runtime.habits;
    with_channel(runtime, runtime.files.selected.into(), |Channel { state, carriage, .. }| match (state, item) {
        (State::Output(writer), _) => carriage.print(writer, item, habits, false),
        (State::Random(records), Item::RecordEnd) => records.fill_up(),
        (State::Random(records), _) => carriage.print(records, item, habits, false),
        _ => fail(code::BAD_FILE_MODE),
    })
}

/// What to take from a file.
#[derive(Clone, Copy)]
pub enum Portion {
    Item(Type),
    Line,
    Bytes(u8),
}

fn read(runtime: &mut Runtime, file: i64, portion: Portion) -> Result<Line> {
    fn take(source: &mut impl Source, portion: Portion) -> Result<Line> {
        match portion {
            Portion::Item(kind) => source.item(kind != Type::Text),
            Portion::Line => source.line(),
            Portion::Bytes(count) => source.bytes(count),
        }
    }
    let if_closed = match portion {
        _ if runtime.program.dialect != Dialect::Mbasic => code::BAD_FILE_NUMBER,
        Portion::Bytes(_) => code::INPUT_PAST_END,
        Portion::Item(_) | Portion::Line => code::BAD_FILE_MODE,
    };
    if let State::Device(&Driver { read: Some(read), .. }) = runtime.files.channel(byte(file)?)?.state {
        return read(runtime, portion);
    }
    with_channel(runtime, file, |channel| match &mut channel.state {
        State::Input(reader) => {
            if !matches!(portion, Portion::Bytes(_)) {
                reader.begin_text()?;
            }
            take(reader, portion)
        }
        State::Random(records) => take(records, portion),
        State::Output(_) | State::Device(_) => fail(code::BAD_FILE_MODE),
        State::Closed | State::Failed => fail(if_closed),
    })
}

pub fn input_from_file(runtime: &mut Runtime, file: i64, types: &[u8]) -> Result {
    runtime.reply.clear();
    for kind in types.iter().map(|&sign| type_of(sign)) {
        let text = read(runtime, file, Portion::Item(kind))?;
        let value = match kind {
            Type::Text => Value::Text(text),
            _ => Converted::Number(Reading::new(runtime, &text, kind)).settle(runtime)?,
        };
        runtime.reply.push(value)?;
    }
    Ok(())
}

pub fn line_input_from_file(runtime: &mut Runtime, file: i64) -> Result<Line> {
    read(runtime, file, Portion::Line)
}

pub fn read_bytes(runtime: &mut Runtime, count: i64, file: i64) -> Result<Line> {
    read(runtime, file, Portion::Bytes(checked_count(runtime, count)?))
}

pub fn begin_field(runtime: &mut Runtime, file: i64) -> Result {
    runtime.files.next_field = FieldPlace { file: byte(file)?, offset: 0 };
    super::settled_record(runtime, file as u8).map(drop)
}

pub fn bind_field(runtime: &mut Runtime, width: i64, variable: Address) -> Result {
    super::bind(runtime, TextVariable(variable), runtime.files.next_field, byte(width)?)?;
    runtime.files.next_field.offset += width as u16;
    Ok(())
}

pub(super) type Transfer = fn(&mut Records, Option<u32>) -> Result;

fn transfer(runtime: &mut Runtime, file: i64, record: i64, action: Transfer) -> Result {
    if record < 0 && runtime.is_interpreter() {
        return fail(code::ILLEGAL_FUNCTION_CALL);
    }
    transfer_record(runtime, file, (record != ABSENT).then_some((record as u16).into()), action)
}

pub(super) fn transfer_record(runtime: &mut Runtime, file: i64, record: Option<u32>, action: Transfer) -> Result {
    let refusal = refusal_to_use(runtime, file);
    with_channel(runtime, file, |channel| {
        let State::Random(records) = &mut channel.state else { return fail(refusal) };
        action(records, record)
    })
}

pub fn get(runtime: &mut Runtime, file: i64, record: i64) -> Result {
    transfer(runtime, file, record, Records::get)
}

pub fn put(runtime: &mut Runtime, file: i64, record: i64) -> Result {
    transfer(runtime, file, record, Records::put_record)
}

pub fn end_of_file(runtime: &mut Runtime, file: i64) -> Result<i64> {
    let is_at_end = with_channel(runtime, file, |channel| match &mut channel.state {
        State::Input(reader) => reader.is_at_end(),
        State::Random(records) => Ok(records.is_past_end),
        State::Output(_) => fail(code::BAD_FILE_MODE),
        State::Closed | State::Failed | State::Device(_) => fail(code::BAD_FILE_NUMBER),
    })?;
    Ok(-i64::from(is_at_end))
}

/// A count of sectors, as far as an integer can tell it.
fn clamped(sectors: u64) -> i64 {
    sectors.min(i16::MAX as u64) as i64
}

pub fn file_position(runtime: &mut Runtime, file: i64) -> Result<i64> {
    with_channel(runtime, file, |channel| match &channel.state {
        State::Input(reader) => Ok(clamped(reader.sectors_read())),
        State::Output(writer) => Ok(clamped(writer.sectors_written())),
        State::Random(records) => Ok((records.current as i16).into()),
        State::Closed | State::Failed | State::Device(_) => fail(code::BAD_FILE_NUMBER),
    })
}

pub fn file_length(runtime: &mut Runtime, file: i64) -> Result<i64> {
    with_channel(runtime, file, |channel| match &channel.state {
        State::Input(Reader { file, .. }) | State::Random(Records { file, .. }) => sectors(file).map(clamped),
        State::Output(writer) => Ok(clamped(writer.sectors_written())),
        State::Closed | State::Failed | State::Device(_) => fail(code::BAD_FILE_NUMBER),
    })
}

pub fn record_address(runtime: &mut Runtime, file: i64) -> Result<i64> {
    runtime.files.wants_guest_records = true;
    let number = byte(file)?;
    let buffer = match super::settled_record(runtime, number) {
        // A sequential file's bytes are not in guest memory, but a program may still look there.
        Err(Stop::Error { number: code::BAD_FILE_MODE | code::BAD_FILE_NUMBER, .. }) => {
            record_buffer(runtime, number, SECTOR as usize)?
        }
        result => result?.0,
    };
    Ok((buffer.get() as i16).into())
}

pub fn kill(runtime: &mut Runtime, name: &[u8]) -> Result {
    naming(runtime, name, |runtime| directory::kill(runtime, name))
}

pub fn rename(runtime: &mut Runtime, old: &[u8], new: &[u8]) -> Result {
    naming(runtime, &Line::joined(&[old, b" AS ", new]), |runtime| directory::rename(runtime, old, new))
}

pub fn list_files(runtime: &mut Runtime, pattern: &[u8]) -> Result {
    naming(runtime, pattern, |runtime| directory::list(runtime, pattern))
}
