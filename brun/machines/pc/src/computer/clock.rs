//! The program's clock. Setting it moves no other.

use brun_core::errors::{Result, Stop, code};
use brun_core::text::report;
use platform::TimeZone;
use platform::prelude::*;
use tz::UtcDateTime;

pub const SECOND: i64 = 1_000_000;
pub const DAY: i64 = 86_400 * SECOND;

#[derive(Default)]
pub struct Clock {
    zone: Option<TimeZone>,
    /// From the system's time, in microseconds. None until the clock has been read.
    offset: Option<i64>,
}

fn calendar(seconds: i64) -> Result<UtcDateTime> {
    UtcDateTime::from_timespec(seconds, 0).map_err(|_| Stop::error(code::ILLEGAL_FUNCTION_CALL))
}

impl Clock {
    fn zone_offset(&mut self, unix_time: i64) -> i64 {
        let warn =
            |setting| report(&[b"warning: ", setting, b" gives no time zone that can be read, so the clock shows UTC"]);
        self.zone.get_or_insert_with(|| Os::time_zone().map_err(warn).unwrap_or_default()).offset(unix_time).into()
    }

    /// In microseconds since 1970.
    pub fn now(&mut self) -> i64 {
        let time = Os::unix_microseconds();
        let offset = self.offset.unwrap_or_else(|| self.zone_offset(time / SECOND) * SECOND);
        time + *self.offset.insert(offset)
    }

    pub fn advance(&mut self, microseconds: i64) {
        self.offset.iter_mut().for_each(|offset| *offset += microseconds);
    }

    pub fn date_and_time(&mut self) -> Result<UtcDateTime> {
        calendar(self.now() / SECOND)
    }

    pub fn seconds_of_day(&mut self) -> f64 {
        self.now().rem_euclid(DAY) as f64 / SECOND as f64
    }

    /// A moment of the system's time, such as that of a file, in the local zone.
    pub fn local_time(&mut self, unix_time: i64) -> Result<UtcDateTime> {
        calendar(unix_time.saturating_add(self.zone_offset(unix_time)))
    }
}
