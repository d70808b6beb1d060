//! What comes from outside at any moment.
//!
//! A signal that ends the run does so at once, unless the runtime is in the middle of something: then it is left
//! *pending*, and the platform's waits give up. So generated code polls nothing.

/// A reason to end the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    ControlC,
    BrokenPipe,
    /// With the system's own number.
    Other(u8),
}

/// What the platform tells the runtime, in the middle of whatever code is running.
#[derive(Clone, Copy)]
pub enum Event {
    Signal(Signal),
    /// The running instruction cannot be finished.
    Fault(Signal),
    /// Control-C, after [`Signals::make_control_c_a_break`].
    Break,
    /// See [`Signals::start_ticking`].
    Tick,
}

pub trait Signals {
    fn pending() -> Option<Signal>;
    fn set_pending(signal: Option<Signal>);

    /// For the `Ok` prompt, under which Control-C ends nothing, but asks for a break where the run can go on.
    fn make_control_c_a_break();
    fn wants_break() -> bool;
    /// Returns what it was.
    fn set_wants_break(is_wanted: bool) -> bool;

    /// Says whether a program that polls should call the runtime. It should as long as a break is wanted.
    fn set_attention(is_wanted: bool);

    /// Has an [`Event::Tick`] come again and again.
    fn start_ticking(microseconds: u64);
    /// Whether one has come since [`Signals::take_tick`].
    fn is_tick_owed() -> bool;
    fn take_tick();

    /// Ends the process after a while, whatever it is waiting for.
    fn set_deadline(seconds: u32);
}
