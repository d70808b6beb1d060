//! The diagnostics of one walk.

use crate::builtins::Keyword;
use crate::diagnostic::{Code, Diagnostic};
use crate::text::Span;

#[derive(Default)]
pub struct Reports {
    pub diagnostics: Vec<Diagnostic>,
    /// What is being translated is one of several alternatives, so a fault in it may never strike.
    pub is_speculative: bool,
    /// A constant divisor was zero, and no literal has overflowed since.
    pub has_divided_by_zero: bool,
    has_met_port: bool,
    has_missed_switch: bool,
}

impl Reports {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn warn(&mut self, diagnostic: Diagnostic) {
        if !self.is_speculative {
            self.add(diagnostic.into_warning());
        }
    }

    pub fn ignored(&mut self, keyword: Keyword, statement: Span, remedy: &str) {
        self.add(
            Diagnostic::new(Code::StatementIgnored, statement, format!("{keyword} is ignored")).with_remedy(remedy),
        );
    }

    /// Once, at the first INP, OUT or WAIT.
    pub fn empty_port(&mut self, statement: Span) {
        if !std::mem::replace(&mut self.has_met_port, true) {
            let diagnostic = Diagnostic::warning(statement, "there is no device at any port");
            self.warn(diagnostic.with_label("`INP` gives 255, `OUT` does nothing, and `WAIT` goes on at once"));
        }
    }

    /// Only the first miss gets a message, as its remedy serves for all.
    pub fn missing_switch(&mut self, code: Code, statement: Span, what: &str, remedy: &str) {
        let switch = code.letters().unwrap_or_default();
        let diagnostic = Diagnostic::new(code, statement, format!("{what} needs the switch {switch}"));
        let consequence = std::mem::replace(&mut self.has_missed_switch, true);
        self.add(Diagnostic { consequence, ..diagnostic.with_remedy(remedy) });
    }
}
