//! What every call of the driver takes, and where it leaves what it has to say.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use front::analysis::Analysis;
use front::diagnostic::{Diagnostic, Severity};
use front::source::Source;

use crate::files::Files;
use crate::settings::Settings;

pub struct Session<'a> {
    pub settings: Settings,
    pub files: &'a dyn Files,
    messages: RefCell<Vec<Message>>,
}

pub enum Message {
    Diagnostic {
        diagnostic: Diagnostic,
        source: Arc<Source>,
        /// Where its secondary labels lie, which can be another program of the same CHAIN system.
        secondary_source: Arc<Source>,
    },
    /// A note or a warning that has no place in a source.
    Remark { severity: Severity, text: String },
    /// How long a stage took.
    Timing { stage: &'static str, time: Duration },
}

impl<'a> Session<'a> {
    pub fn new(settings: Settings, files: &'a dyn Files) -> Session<'a> {
        Session { settings, files, messages: RefCell::default() }
    }

    /// The messages since the last call, in the order in which to show them. A call that fails leaves some too.
    pub fn take_messages(&self) -> Vec<Message> {
        self.messages.take()
    }

    pub fn report(&self, diagnostic: &Diagnostic, source: &Arc<Source>) {
        self.report_across(diagnostic, source, source);
    }

    pub fn report_all(&self, diagnostics: &[Diagnostic], source: &Arc<Source>) {
        diagnostics.iter().for_each(|diagnostic| self.report(diagnostic, source));
    }

    pub fn report_diagnostics(&self, program: &Analysis) {
        self.report_all(&program.checked.diagnostics, &program.parsed.source);
    }

    /// A diagnostic that only follows from another makes no message.
    pub(crate) fn report_across(&self, diagnostic: &Diagnostic, source: &Arc<Source>, secondary_source: &Arc<Source>) {
        if !diagnostic.consequence {
            self.add(Message::Diagnostic {
                diagnostic: diagnostic.clone(),
                source: Arc::clone(source),
                secondary_source: Arc::clone(secondary_source),
            });
        }
    }

    pub(crate) fn remark(&self, severity: Severity, text: impl Into<String>) {
        self.add(Message::Remark { severity, text: text.into() });
    }

    pub fn timed<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.add(Message::Timing { stage, time: start.elapsed() });
        result
    }

    pub(crate) fn add(&self, message: Message) {
        self.messages.borrow_mut().push(message);
    }
}
