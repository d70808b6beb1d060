//! What the compiler has to say about a program. Stages collect diagnostics; only the command line shows them.

mod code;
mod fault;

pub use code::Code;
pub use fault::Fault;

use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

/// Sentences start in lower case and have no full stop; pieces of BASIC stand in backticks.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// None for what the original never reported; the listing leaves those out.
    pub code: Option<Code>,
    pub message: String,
    /// The culprit. Its text may be empty.
    pub primary: Label,
    pub secondary: Vec<Label>,
    pub remedy: Option<String>,
    /// Where the listing has its caret: at the culprit, unless the original noticed the mistake later.
    pub caret: u32,
    /// Set if this only follows from another diagnostic, or repeats it. The listing marks it and counts it as the
    /// original did, but it gets no message.
    pub consequence: bool,
    /// A warning of a mistake that becomes an error when the run gets there.
    pub is_deferred: bool,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    /// One of the original's diagnostics, with the severity that it had there.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: code.severity(), code: Some(code), ..Diagnostic::note(span, message) }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, ..Diagnostic::note(span, message) }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::note(span, message).into_warning()
    }

    pub fn note(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Note,
            code: None,
            message: message.into(),
            primary: Label { span, text: String::new() },
            secondary: Vec::new(),
            remedy: None,
            caret: span.start,
            consequence: false,
            is_deferred: false,
        }
    }

    /// For a fault that an interpreter's dialect raises only when it is reached.
    pub fn deferred(self) -> Diagnostic {
        Diagnostic { is_deferred: true, ..self.into_warning() }
    }

    pub fn into_warning(self) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..self }
    }

    pub fn into_consequence(self) -> Diagnostic {
        Diagnostic { consequence: true, ..self }
    }

    /// A few words to stand under the culprit.
    pub fn with_label(mut self, text: impl Into<String>) -> Diagnostic {
        self.primary.text = text.into();
        self
    }

    pub fn with_secondary(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.secondary.push(Label { span, text: text.into() });
        self
    }

    pub fn with_remedy(self, remedy: impl Into<String>) -> Diagnostic {
        Diagnostic { remedy: Some(remedy.into()), ..self }
    }

    pub fn with_caret(self, caret: u32) -> Diagnostic {
        Diagnostic { caret, ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
