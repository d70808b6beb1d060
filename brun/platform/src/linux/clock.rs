//! The kernel's clocks.

#![allow(unsafe_code)]

use linux_raw_sys::general::{__NR_clock_gettime, __kernel_timespec, CLOCK_MONOTONIC, CLOCK_REALTIME};

use super::kernel::system_call;
use super::zone::TimeZone;
use super::{Linux, io, outlet};
use crate::clock::Clock;

/// Asks the kernel itself: without a C library, rustix could only find its clock through `/proc`.
fn read(clock: u32) -> i64 {
    let mut now = __kernel_timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call takes that structure.
    unsafe { system_call(__NR_clock_gettime, [clock as usize, &raw mut now as usize]) };
    now.tv_sec * 1_000_000 + now.tv_nsec / 1000
}

impl Clock for Linux {
    type TimeZone = TimeZone;

    fn microseconds() -> u64 {
        read(CLOCK_MONOTONIC) as u64
    }

    #[inline]
    fn processor_ticks() -> u64 {
        // SAFETY: every x86-64 has the instruction.
        unsafe { core::arch::x86_64::_rdtsc() }
    }

    fn unix_microseconds() -> i64 {
        read(CLOCK_REALTIME)
    }

    fn sleep(microseconds: u64) {
        outlet::settle();
        io::wait_for_any(&mut [], microseconds);
    }

    fn time_zone() -> Result<TimeZone, &'static [u8]> {
        TimeZone::find(Self::unix_microseconds() / 1_000_000)
    }
}
