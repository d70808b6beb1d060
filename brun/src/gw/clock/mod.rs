//! `DATE$`, `TIME$` and `TIMER`. Setting them moves only this program's clock.

mod zone;

use alloc::format;
use alloc::vec::Vec;

use rustix::time::{ClockId, clock_gettime};
use tz::UtcDateTime;

use super::graphics::to_single;
use super::{parts, pc};
use crate::errors::{Result, Stop, code};
use crate::line::Line;
use crate::runtime::Runtime;

const SECOND: i64 = 1_000_000;
const DAY: i64 = 86_400 * SECOND;
const ILLEGAL: Stop = Stop::error(code::ILLEGAL_FUNCTION_CALL);

#[derive(Default)]
pub struct Clock {
    zone: Option<zone::Zone>,
    /// From the system's time, in microseconds. None until the clock has been read.
    offset: Option<i64>,
}

fn zone_offset(runtime: &mut Runtime, unix_time: i64) -> i64 {
    let invocation = runtime.invocation;
    pc(runtime).clock.zone.get_or_insert_with(|| zone::find(invocation, unix_time)).offset(unix_time).into()
}

/// The microseconds since 1970 on the program's clock.
fn now(runtime: &mut Runtime) -> i64 {
    let time = clock_gettime(ClockId::Realtime);
    let offset = pc(runtime).clock.offset.unwrap_or_else(|| zone_offset(runtime, time.tv_sec) * SECOND);
    pc(runtime).clock.offset = Some(offset);
    time.tv_sec * SECOND + time.tv_nsec / 1000 + offset
}

fn calendar(runtime: &mut Runtime) -> Result<UtcDateTime> {
    UtcDateTime::from_timespec(now(runtime) / SECOND, 0).or(Err(ILLEGAL))
}

fn advance(runtime: &mut Runtime, microseconds: i64) -> Result {
    pc(runtime).clock.offset.iter_mut().for_each(|offset| *offset += microseconds);
    Ok(())
}

/// A moment of the system's time, such as that of a file, in the local zone.
pub fn local_time(runtime: &mut Runtime, unix_time: i64) -> Result<UtcDateTime> {
    UtcDateTime::from_timespec(unix_time.saturating_add(zone_offset(runtime, unix_time)), 0).or(Err(ILLEGAL))
}

pub fn seconds_of_day(runtime: &mut Runtime) -> f64 {
    now(runtime).rem_euclid(DAY) as f64 / SECOND as f64
}

fn numbers(text: &[u8], separators: &[u8]) -> Result<Vec<u16>> {
    let number = |digits: &[u8]| str::from_utf8(digits.trim_ascii()).ok()?.parse().ok();
    text.split(|byte| separators.contains(byte)).map(|digits| number(digits).ok_or(ILLEGAL)).collect()
}

pub mod routines {
    use super::*;

    pub fn date(runtime: &mut Runtime) -> Result<Line> {
        let date = calendar(runtime)?;
        Ok(Line::new(format!("{:02}-{:02}-{}", date.month(), date.month_day(), date.year()).as_bytes()))
    }

    pub fn time(runtime: &mut Runtime) -> Result<Line> {
        let time = calendar(runtime)?;
        Ok(Line::new(format!("{:02}:{:02}:{:02}", time.hour(), time.minute(), time.second()).as_bytes()))
    }

    pub fn timer(runtime: &mut Runtime) -> Result<f64> {
        let (pc, console) = parts(runtime);
        pc.tick_if_owed(console)?;
        Ok(to_single((seconds_of_day(runtime) * 100.0) as u32 as f64 / 100.0))
    }

    pub fn set_date(runtime: &mut Runtime, text: &[u8]) -> Result {
        let [month @ ..=12, day @ ..=31, year] = numbers(text, b"-/")?[..] else { return Err(ILLEGAL) };
        let year = match year {
            0..=77 => 2000 + year,
            80..=99 => 1900 + year,
            1980..=2099 => year,
            _ => return Err(ILLEGAL),
        };
        let midnight = UtcDateTime::new(year.into(), month as u8, day as u8, 0, 0, 0, 0).or(Err(ILLEGAL))?;
        let today = now(runtime).div_euclid(DAY);
        advance(runtime, midnight.unix_time() * SECOND - today * DAY)
    }

    pub fn set_time(runtime: &mut Runtime, text: &[u8]) -> Result {
        let mut fields = numbers(text, b":.")?;
        fields.resize(fields.len().max(3), 0);
        let [hour @ ..24, minute @ ..60, second @ ..60] = fields[..] else { return Err(ILLEGAL) };
        let time = [hour, minute, second].into_iter().fold(0, |time, part| time * 60 + i64::from(part)) * SECOND;
        let old = now(runtime).rem_euclid(DAY);
        advance(runtime, time - old)
    }
}
