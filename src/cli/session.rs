//! What one command shows to its user: messages, notes, timings, and why it failed.

use std::fmt::Display;
use std::path::Path;
use std::time::{Duration, Instant};

use host::{Status, console};

use super::arguments::Settings;
use driver::report::render;
use driver::report::render::{Style, render_plain};
use front::diagnostic::Diagnostic;
use front::diagnostic::Severity;
use front::dialect::{Dialect, Options};
use front::source::{Source, Unreadable};

pub struct Session {
    pub settings: Settings,
    style: Style,
}

impl Session {
    pub fn new(mut settings: Settings) -> Session {
        settings.verify |= std::env::var_os("BASCOM_VERIFY").is_some();
        Session { style: Style { format: settings.message_format, colour: console::wants_colour() }, settings }
    }

    /// The options of a command that works things out, for a dialect unless the user has named one.
    pub fn options(&self, default: Dialect) -> Options {
        Options { includes_from_remarks: self.settings.dialect.is_none(), ..self.settings.options(default) }
    }

    pub fn show_all(&self, diagnostics: &[Diagnostic], source: &Source) {
        diagnostics.iter().for_each(|diagnostic| self.show(diagnostic, source, source));
    }

    /// The second label, if there is one, lies in `other`.
    pub fn show(&self, diagnostic: &Diagnostic, source: &Source, other: &Source) {
        if !diagnostic.consequence && (diagnostic.is_error() || !self.settings.quiet) {
            console::print_error(render::render(diagnostic, source, other, self.style));
        }
    }

    /// A note or a warning that has no place in a source.
    pub fn remark(&self, severity: Severity, text: impl Display) {
        if !self.settings.quiet {
            console::print_error(render_plain(severity, &text.to_string(), None, self.style.colour));
        }
    }

    pub fn timed<T>(&self, stage: &str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.record(stage, start.elapsed());
        result
    }

    pub fn record(&self, stage: &str, time: Duration) {
        if self.settings.timings {
            console::note(format!("{:9.3} ms  {stage}", time.as_secs_f64() * 1e3));
        }
    }
}

/// Why a command stops.
pub enum Failure {
    /// The messages have been shown.
    InProgram,
    /// Of a file or a command string. The 1981 form has words of its own for these.
    Host(host::Error),
    /// A program calls these, and nothing defines them.
    NeedsRoutines(Vec<String>),
    Other {
        status: Status,
        message: String,
        remedy: Option<String>,
    },
}

impl Failure {
    pub fn new(message: impl Display) -> Failure {
        Failure::Other { status: Status::Failure, message: message.to_string(), remedy: None }
    }

    pub fn wrong_command(message: impl Display) -> Failure {
        Failure::Other { status: Status::WrongCommand, message: message.to_string(), remedy: None }
    }

    pub fn unreadable(path: &Path, cause: &Unreadable) -> Failure {
        Failure::new(format!("{} is {}", path.display(), cause.what)).with_remedy(cause.remedy)
    }

    pub fn with_remedy(mut self, text: impl Display) -> Failure {
        if let Failure::Other { remedy, .. } = &mut self {
            *remedy = Some(text.to_string());
        }
        self
    }

    pub fn report(self) -> Status {
        let (status, message, remedy) = match self {
            Failure::InProgram => return Status::Failure,
            Failure::Host(error) => (error.status(), error.to_string(), None),
            Failure::NeedsRoutines(names) => {
                let remedy = "name the .MAC, .REL, .o or .a file with the routine after the program";
                (Status::Failure, format!("nothing defines {}", names.join(", ")), Some(remedy.into()))
            }
            Failure::Other { status, message, remedy } => (status, message, remedy),
        };
        console::print_error(render_plain(Severity::Error, &message, remedy.as_deref(), console::wants_colour()));
        status
    }
}

impl From<host::Error> for Failure {
    fn from(error: host::Error) -> Failure {
        Failure::Host(error)
    }
}

impl From<l80::Error> for Failure {
    fn from(error: l80::Error) -> Failure {
        match error {
            l80::Error::Undefined(names) => Failure::NeedsRoutines(names),
            l80::Error::Save(cause) => Failure::Host(cause),
            _ => Failure::Other { status: error.status(), message: error.to_string(), remedy: None },
        }
    }
}
