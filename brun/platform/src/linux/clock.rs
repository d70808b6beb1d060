//! The kernel's clocks.

#![allow(unsafe_code)]

use rustix::time::{ClockId, clock_gettime};

use super::zone::TimeZone;
use super::{Linux, io, outlet};
use crate::clock::Clock;

fn read(clock: ClockId) -> i64 {
    let now = clock_gettime(clock);
    now.tv_sec * 1_000_000 + now.tv_nsec / 1000
}

impl Clock for Linux {
    type TimeZone = TimeZone;

    fn microseconds() -> u64 {
        read(ClockId::Monotonic) as u64
    }

    #[inline]
    fn processor_ticks() -> u64 {
        // SAFETY: every x86-64 has the instruction.
        unsafe { core::arch::x86_64::_rdtsc() }
    }

    fn unix_microseconds() -> i64 {
        read(ClockId::Realtime)
    }

    fn sleep(microseconds: u64) {
        outlet::settle();
        io::wait_for_any(&mut [], microseconds);
    }

    fn time_zone() -> Result<TimeZone, &'static [u8]> {
        TimeZone::find(Self::unix_microseconds() / 1_000_000)
    }
}
