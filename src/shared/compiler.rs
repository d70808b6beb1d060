//! The driver, given the real files and a terminal for its messages.

use std::process::ExitCode;

use driver::report::render::{Format, Style, render, render_plain};
use driver::{Message, Session, Settings};
use front::diagnostic::Severity;
use host::console;

use super::failure::Failure;
use super::files::RealFiles;

/// The stages recurse into expressions. Only the pages that they touch cost anything.
const STACK_SIZE: usize = 64 << 20;

/// Which messages the user wants, and in what form.
#[derive(Clone, Copy, Default)]
pub struct Verbosity {
    /// Only errors.
    pub quiet: bool,
    pub timings: bool,
    pub format: Format,
}

pub struct Compiler {
    session: Session<'static>,
    pub verbosity: Verbosity,
    colour: bool,
}

impl Compiler {
    pub fn new(mut settings: Settings, verbosity: Verbosity) -> Compiler {
        settings.verify |= std::env::var_os("BASCOM_VERIFY").is_some();
        Compiler { session: Session::new(settings, &RealFiles), verbosity, colour: console::wants_colour() }
    }

    pub fn settings(&self) -> &Settings {
        &self.session.settings
    }

    /// Calls the driver, and shows what it has to say. It is the only way to the session, so no message is lost.
    pub fn call<T>(&self, work: impl FnOnce(&Session) -> T) -> T {
        let result = work(&self.session);
        self.session.take_messages().into_iter().for_each(|message| self.show(message));
        result
    }

    /// A note or a warning that has no place in a source.
    pub fn remark(&self, severity: Severity, text: impl AsRef<str>) {
        if !self.verbosity.quiet {
            console::print_error(render_plain(severity, text.as_ref(), None, self.colour));
        }
    }

    fn show(&self, message: Message) {
        let Verbosity { quiet, timings, format } = self.verbosity;
        match message {
            Message::Diagnostic { diagnostic, source, secondary_source } if diagnostic.is_error() || !quiet => {
                let style = Style { format, colour: self.colour };
                console::print_error(render(&diagnostic, &source, &secondary_source, style));
            }
            Message::Remark { severity, text } => self.remark(severity, text),
            Message::Timing { stage, time } if timings => {
                console::note(format!("{:9.3} ms  {stage}", time.as_secs_f64() * 1e3));
            }
            Message::Diagnostic { .. } | Message::Timing { .. } => {}
        }
    }
}

pub fn with_large_stack(work: fn() -> ExitCode) -> ExitCode {
    let compiler = std::thread::Builder::new().name("compiler".into()).stack_size(STACK_SIZE);
    match compiler.spawn(work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Failure::new(format!("cannot start the compiler: {cause}")).report().into(),
    }
}
