//! Event traps. A tick notices an event and sets the frame's flag, which the program tests before each statement.

use abi::Entry;
use abi::routines::event;
use pc::events::{Event, Switch, Traps};

use super::{Pc, parts, pc};
use crate::errors::{Result, code, fail};
use crate::runtime::Runtime;
use crate::{program, sys};

const SECONDS_PER_DAY: f64 = 86_400.0;

#[derive(Default)]
pub struct Events {
    pub traps: Traps,
    /// Of `ON TIMER`, in microseconds.
    period: u64,
    next_alarm: u64,
    /// `ON PLAY` fires when the queue falls below this many notes.
    fewest_notes: usize,
    had_enough_notes: bool,
}

impl Pc {
    pub(super) fn watch_for_events(&mut self) {
        let events = &mut self.events;
        let now = sys::microseconds_now();
        if events.period > 0 && now >= events.next_alarm {
            events.next_alarm += ((now - events.next_alarm) / events.period + 1) * events.period;
            events.traps.signal(Event::TIMER);
        }
        let has_enough_notes = self.audio.queued() >= events.fewest_notes;
        if core::mem::replace(&mut events.had_enough_notes, has_enough_notes) && !has_enough_notes {
            events.traps.signal(Event::PLAY);
        }
        for (event, port) in (1..).filter_map(|number| Event::serial_port(number).ok()).take(2).zip(&mut self.ports) {
            if events.traps.is_watching(event) {
                events.traps.set_happened(event, port.as_mut().is_some_and(|port| port.received() > 0));
            }
        }
        self.ask_for_attention();
    }

    pub(super) fn ask_for_attention(&self) {
        program::set_attention(self.events.traps.needs_attention());
    }
}

fn event_of(source: i64, number: f64) -> Result<Event> {
    let number = (number + 0.5) as i32;
    Ok(match (source, number) {
        (event::KEY, _) => Event::key(number)?,
        (event::COM, _) => Event::serial_port(number)?,
        (event::TIMER, _) => Event::TIMER,
        (event::PLAY, _) => Event::PLAY,
        (event::PEN, _) | (event::STRIG, 0 | 2 | 4 | 6) => Event::ABSENT,
        _ => return fail(code::ILLEGAL_FUNCTION_CALL),
    })
}

pub mod routines {
    use super::*;

    pub fn on_event(runtime: &mut Runtime, source: i64, number: f64, handler: i64) -> Result {
        let events = &mut pc(runtime).events;
        match source {
            event::TIMER if number > 0.0 && number <= SECONDS_PER_DAY => {
                events.period = ((number * 1e6) as u64).max(1);
                events.next_alarm = sys::microseconds_now() + events.period;
            }
            event::PLAY if (1.0..=32.0).contains(&number) => events.fewest_notes = number as usize,
            event::TIMER | event::PLAY => return fail(code::ILLEGAL_FUNCTION_CALL),
            _ => {}
        }
        events
            .traps
            .set_handler(event_of(source, number)?, Some(handler as u32).filter(|&entry| entry != Entry::NONE.0));
        Ok(())
    }

    pub fn switch_event(runtime: &mut Runtime, source: i64, number: f64, switch: i64) -> Result {
        // Programs switch `KEY(0)`, which the original let pass.
        if source == event::KEY && number == 0.0 {
            return Ok(());
        }
        let pc = pc(runtime);
        pc.events.traps.switch(event_of(source, number)?, [Switch::Off, Switch::On, Switch::Stop][switch as usize]);
        pc.start_ticking();
        pc.ask_for_attention();
        Ok(())
    }

    pub fn event_is_due(runtime: &mut Runtime) -> Result<i64> {
        let (pc, console) = parts(runtime);
        if pc.events.traps.unwind(program::gosub_depth()) {
            pc.watch_for_events();
        }
        pc.tick_if_owed(console)?;
        pc.ask_for_attention();
        // A trap waits while an error is being handled.
        Ok((pc.events.traps.is_due() && !runtime.errors.is_handling()).into())
    }

    pub fn event_handler(runtime: &mut Runtime) -> Result<i64> {
        pc(runtime)
            .events
            .traps
            .enter(program::gosub_depth() + 1)
            .map_or(fail(code::INTERNAL), |entry| Ok(entry.into()))
    }
}
