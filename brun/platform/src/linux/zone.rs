//! The time zone, found from `TZ` and `TZDIR` as the C library finds it.

use alloc::vec::Vec;

use super::Linux;
use super::files::read_setting;
use crate::clock;
use crate::process::Process;

const SYSTEM_ZONE: &[u8] = b"/etc/localtime";
const FOLDERS: [&[u8]; 3] = [b"/usr/share/zoneinfo", b"/share/zoneinfo", b"/etc/zoneinfo"];
/// These need no file.
const NAMES_OF_UTC: [&[u8]; 5] = [b"", b"UTC", b"GMT", b"Etc/UTC", b"Etc/GMT"];
/// When summer time begins and ends if `TZ` does not say.
const DEFAULT_DATES: &[u8] = b",M3.2.0,M11.1.0";

/// None is UTC.
#[derive(Default)]
pub struct TimeZone(Option<tz::TimeZone>);

impl clock::TimeZone for TimeZone {
    fn offset(&self, unix_time: i64) -> i32 {
        self.0.as_ref().and_then(|zone| offset_in(zone, unix_time)).unwrap_or(0)
    }
}

impl TimeZone {
    /// Fails with the name of the setting, if that gives no zone for this time.
    pub fn find(unix_time: i64) -> Result<TimeZone, &'static [u8]> {
        // An empty `TZ` is not the same as none.
        let setting = Linux::environment().find_map(|entry| entry.strip_prefix(b"TZ="));
        let name = setting.map_or(SYSTEM_ZONE, |name| name.strip_prefix(b":").unwrap_or(name));
        let zone = match find_file(name, Linux::variable(b"TZDIR")) {
            Some(file) => tz::TimeZone::from_tz_data(&file).ok(),
            None if name == SYSTEM_ZONE || NAMES_OF_UTC.contains(&name) => return Ok(TimeZone(None)),
            None => from_rule(name).or_else(|| from_rule(&[name, DEFAULT_DATES].concat())),
        };
        match zone.filter(|zone| offset_in(zone, unix_time).is_some()) {
            None => Err(if setting.is_some() { b"TZ" } else { SYSTEM_ZONE }),
            zone => Ok(TimeZone(zone)),
        }
    }
}

fn find_file(name: &[u8], folder: Option<&[u8]>) -> Option<Vec<u8>> {
    let in_folder = |folder: &[u8]| read_setting(&[folder, b"/", name].concat());
    match folder {
        _ if name.starts_with(b"/") => read_setting(name),
        _ if name == b"localtime" => read_setting(SYSTEM_ZONE),
        Some(folder) => in_folder(folder),
        None => FOLDERS.into_iter().find_map(in_folder),
    }
}

/// Reads a rule such as `CET-1CEST,M3.5.0,M10.5.0/3`. tz-rs takes hours outside 0 to 24 only from the end of a zone
/// file of version 3, so the rule is put behind the smallest such file.
fn from_rule(rule: &[u8]) -> Option<tz::TimeZone> {
    // A header of 44 bytes, which counts one type of time and one character of names; then those, as zeros.
    let mut section = [0; 44 + 6 + 1];
    section[..5].copy_from_slice(b"TZif3");
    (section[39], section[43]) = (1, 1);
    let zone = tz::TimeZone::from_tz_data(&[&section[..], &section, b"\n", rule, b"\n"].concat()).ok()?;
    zone.as_ref().extra_rule().is_some().then_some(zone)
}

fn offset_in(zone: &tz::TimeZone, unix_time: i64) -> Option<i32> {
    let zone = zone.as_ref();
    // In a file that ends without a rule, the last change holds for ever.
    let last_kind = || zone.local_time_types().get(zone.transitions().last()?.local_time_type_index());
    let kind = zone.find_local_time_type(unix_time).ok().or_else(last_kind)?;
    // A zone under `right/` is for a system clock that counts leap seconds.
    let leap = zone.leap_seconds().iter().rfind(|leap| leap.unix_leap_time() <= unix_time);
    Some(kind.ut_offset().saturating_sub(leap.map_or(0, |leap| leap.correction())))
}
