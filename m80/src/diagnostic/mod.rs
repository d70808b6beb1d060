//! Faults as messages that show the source.

pub mod fault;

use std::collections::HashMap;
use std::path::PathBuf;

use codespan_reporting::diagnostic::{self as report, Label, Severity};
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::DisplayStyle;
use host::console::shown_path;

use crate::text::source::{SourceFile, Span};
use fault::Fault;

pub struct Diagnostic {
    pub fault: Fault,
    pub span: Span,
    /// Other places that explain it.
    pub related: Vec<(Span, &'static str)>,
    /// The line as a macro made it.
    pub expansion: Option<String>,
    /// How many lines its pass had read.
    pub line_count: usize,
}

#[derive(Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    is_overfull: bool,
}

impl Diagnostics {
    const MOST: usize = 100;

    /// Keeps the first diagnostic for each place, so that neither a second pass nor a repeat block says it again.
    pub fn push(&mut self, new: Diagnostic) {
        let same_place =
            |old: &&mut Diagnostic| old.span.range == new.span.range && old.span.file.path == new.span.file.path;
        let is_full = self.list.len() == Self::MOST;
        match self.list.iter_mut().find(same_place) {
            Some(old) if matches!(new.fault, Fault::Undefined(_) | Fault::Runaway(_)) => old.fault = new.fault,
            Some(old) if new.fault.is_fatal() && !old.fault.is_fatal() => *old = new,
            Some(_) => {}
            None if is_full && !matches!(new.fault, Fault::Runaway(_)) => self.is_overfull = true,
            None => self.list.push(new),
        }
    }

    pub fn render(&self, colour: bool) -> Vec<u8> {
        let mut files = Files::default();
        let mut text = Vec::new();
        let mut in_order: Vec<_> = self.list.iter().collect();
        in_order.sort_by_key(|diagnostic| diagnostic.line_count);
        for Diagnostic { fault, span, related, expansion, .. } in in_order {
            let mut shown = report::Diagnostic::new(if fault.is_fatal() { Severity::Error } else { Severity::Warning });
            shown.message = fault.message();
            shown.code = fault.letter().map(String::from);
            shown.labels.push(files.label(report::LabelStyle::Primary, span));
            let related = related.iter().filter(|(other, _)| other.range != span.range);
            shown.labels.extend(
                related.map(|(span, text)| files.label(report::LabelStyle::Secondary, span).with_message(text)),
            );
            shown.notes.extend(expansion.iter().map(|text| format!("expanded to: {text}")));
            shown.notes.extend(fault.hint().map(String::from));
            text.extend(messages::render(shown, &files.texts, DisplayStyle::Rich, colour));
        }
        if self.is_overfull {
            text.extend(
                format!("note: only the first {} messages are shown; a listing marks them all\n", Self::MOST).bytes(),
            );
        }
        text
    }
}

#[derive(Default)]
struct Files {
    texts: SimpleFiles<String, String>,
    ids: HashMap<PathBuf, usize>,
}

impl Files {
    fn label(&mut self, style: report::LabelStyle, Span { file, range }: &Span) -> Label<usize> {
        let id = *self
            .ids
            .entry(file.path.clone())
            .or_insert_with(|| self.texts.add(shown_path(&file.path), printable(file)));
        Label::new(style, id, range.clone())
    }
}

/// The file in ASCII, byte for byte, with nothing in it that would upset a terminal.
fn printable(file: &SourceFile) -> String {
    let shown = |(index, &byte): (usize, &u8)| match byte {
        b'\r' if file.bytes.get(index + 1) != Some(&b'\n') => '\n',
        b'\t' | b'\r' | b'\n' => char::from(byte),
        _ if (byte & 0x7F).is_ascii_graphic() => char::from(byte & 0x7F),
        _ => ' ',
    };
    file.bytes.iter().enumerate().map(shown).collect()
}
