//! Time.

pub trait Clock {
    type TimeZone: TimeZone;

    /// From some moment in the past. It never goes back.
    fn microseconds() -> u64;
    /// A count that rises by 250 or more in a microsecond, and is much cheaper to read.
    fn processor_ticks() -> u64;
    /// Since 1970, in UTC.
    fn unix_microseconds() -> i64;
    /// A signal may end it early.
    fn sleep(microseconds: u64);

    /// The user's zone; or the name of the setting that gives none which can be read.
    fn time_zone() -> Result<Self::TimeZone, &'static [u8]>;
}

/// The default is UTC.
pub trait TimeZone: Default {
    /// The seconds by which local time is ahead.
    fn offset(&self, unix_time: i64) -> i32;
}
