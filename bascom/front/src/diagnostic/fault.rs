//! A mistake that need not stop the compilation.

use abi::error;

use super::{Code, Diagnostic};
use crate::text::Span;

/// A mistake, as a message for now and as the error that an interpreter raises when it gets there.
#[derive(Clone, Debug)]
pub struct Fault {
    pub diagnostic: Box<Diagnostic>,
    /// None if the program cannot be compiled in any dialect.
    pub error: Option<u8>,
}

impl Fault {
    pub fn new(error: u8, diagnostic: Diagnostic) -> Fault {
        Fault { diagnostic: Box::new(diagnostic), error: Some(error) }
    }

    pub fn fatal(diagnostic: Diagnostic) -> Fault {
        Fault { diagnostic: Box::new(diagnostic), error: None }
    }

    pub fn syntax(span: Span, message: impl Into<String>) -> Fault {
        Fault::new(error::SYNTAX, Diagnostic::new(Code::Syntax, span, message))
    }

    /// The same fault, with more said about it.
    /// The same mistake, for which an interpreter has another error.
    pub fn raising(self, error: u8) -> Fault {
        Fault { error: Some(error), ..self }
    }

    pub fn map(mut self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Fault {
        *self.diagnostic = change(*self.diagnostic);
        self
    }

    pub fn with_remedy(self, remedy: impl Into<String>) -> Fault {
        self.map(|diagnostic| diagnostic.with_remedy(remedy))
    }
}
