//! Event traps. A tick notices an event and asks for the program's attention, which polls before each statement.

use hardware::events::{Event, Traps};
use platform::prelude::*;

use super::Pc;

#[derive(Default)]
pub struct Events {
    pub traps: Traps,
    /// Of `ON TIMER`, in microseconds.
    period: u64,
    next_alarm: u64,
    /// `ON PLAY` fires when the queue falls below this many notes.
    pub fewest_notes: usize,
    had_enough_notes: bool,
}

impl Events {
    pub fn set_period(&mut self, microseconds: u64) {
        self.period = microseconds.max(1);
        self.next_alarm = Os::microseconds() + self.period;
    }

    pub fn is_timing(&self) -> bool {
        self.period > 0 && self.traps.is_watching(Event::TIMER)
    }

    pub fn ask_for_attention(&self) {
        Os::set_attention(self.traps.needs_attention());
    }
}

impl Pc {
    pub(crate) fn watch_for_events(&mut self) {
        let (events, now) = (&mut self.events, Os::microseconds());
        if events.period > 0 && now >= events.next_alarm {
            events.next_alarm += ((now - events.next_alarm) / events.period + 1) * events.period;
            events.traps.signal(Event::TIMER);
        }
        let has_enough_notes = self.audio.speaker.queued() >= events.fewest_notes;
        if core::mem::replace(&mut events.had_enough_notes, has_enough_notes) && !has_enough_notes {
            events.traps.signal(Event::PLAY);
        }
        for (event, port) in (1..=2).filter_map(|number| Event::serial_port(number).ok()).zip(&mut self.serial_ports) {
            if events.traps.is_watching(event) {
                events.traps.set_happened(event, port.as_mut().is_some_and(|port| port.received() > 0));
            }
        }
        events.ask_for_attention();
    }
}
