//! Timers that send a signal. Neither a child nor a program that replaces this one inherits them.

#![allow(unsafe_code)]

use linux_raw_sys::general::{
    __NR_timer_create, __NR_timer_settime, __kernel_itimerspec, __kernel_timespec, CLOCK_MONOTONIC, sigevent,
};
use rustix::process::Signal;

use super::kernel::system_call;
use super::signals::{self, Handler};

#[derive(Clone, Copy)]
pub struct Timer(i32);

impl Timer {
    pub fn new(signal: Signal, handler: Handler) -> Option<Timer> {
        signals::claim(signal, handler);
        let mut timer = Timer(0);
        // SAFETY: zeros ask for a plain signal, and the call takes these structures.
        let result = unsafe {
            let event = sigevent { sigev_signo: signal.as_raw(), ..core::mem::zeroed() };
            system_call(
                __NR_timer_create,
                [CLOCK_MONOTONIC as usize, &raw const event as usize, &raw mut timer.0 as usize],
            )
        };
        (result == 0).then_some(timer)
    }

    /// Has the signal come again and again, or for a period of 0 no more. Tells whether that has worked.
    pub fn repeat(self, microseconds: u64) -> bool {
        let (tv_sec, tv_nsec) = ((microseconds / 1_000_000) as i64, (microseconds % 1_000_000 * 1000) as i64);
        let period = __kernel_timespec { tv_sec, tv_nsec };
        let times = __kernel_itimerspec { it_interval: period, it_value: period };
        // SAFETY: the call takes that structure.
        unsafe { system_call(__NR_timer_settime, [self.0 as usize, 0, &raw const times as usize, 0]) == 0 }
    }
}
