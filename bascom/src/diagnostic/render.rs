//! Diagnostics as messages, for people and for editors.

use std::io::Write;
use std::ops::Range;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Diagnostic, Label, Severity};
use crate::source::{FileId, Source, Span};

/// Of a line longer than twice this, only so many bytes are shown on each side of the culprit's start.
const CONTEXT: usize = 160;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// With the source line, labels and a remedy
    #[default]
    Full,
    /// One line each, as file:line:column: error[DD]: text
    Short,
}

/// `file:line:column`
pub fn place(source: &Source, span: Span) -> String {
    let Some(line) = source.lines().get(source.line_index(span.start)) else { return source.name().to_owned() };
    let before = source.slice(Span { end: span.start.min(line.span.end), ..line.span });
    let column = if before.len() > 2 * CONTEXT { before.len() } else { shown(before).chars().count() };
    format!("{}:{}:{}", source.file_name(line.file), line.number, column + 1)
}

/// The message for a diagnostic. A second label can lie in another program, of the same CHAIN system.
pub fn render(diagnostic: &Diagnostic, source: &Source, other: &Source, format: Format, colour: bool) -> Vec<u8> {
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    let (severity, word) = match diagnostic.severity {
        Severity::Note => (report::Severity::Note, "note"),
        Severity::Warning => (report::Severity::Warning, "warning"),
        Severity::Error => (report::Severity::Error, "error"),
    };
    let code = diagnostic.code.and_then(|code| code.letters());
    let message = shown(diagnostic.message.as_bytes());
    if format == Format::Short || diagnostic.severity == Severity::Note {
        let code = code.map(|code| format!("[{code}]")).unwrap_or_default();
        let _ = writeln!(buffer, "{}: {word}{code}: {message}", place(source, diagnostic.primary.span));
        return buffer.into_inner();
    }

    let mut labels = vec![(source, &diagnostic.primary, report::LabelStyle::Primary)];
    labels.extend(diagnostic.secondary.iter().map(|label| (other, label, report::LabelStyle::Secondary)));
    let (excerpts, labels) = Excerpts::around(&labels);
    let notes = Vec::from_iter(diagnostic.remedy.iter().map(|remedy| format!("help: {}", shown(remedy.as_bytes()))));
    let report = report::Diagnostic { severity, code: code.map(String::from), message, labels, notes };
    term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpts, &report)
        .expect("the labels lie in the excerpts");
    buffer.into_inner()
}

/// Source is bytes, and must not send control codes to the terminal.
fn shown(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).replace(|character: char| character.is_control() && character != '\t', "\u{FFFD}")
}

/// The lines that one message shows, for each file. So the work does not grow with the size of the program.
#[derive(Default)]
struct Excerpts<'a> {
    files: Vec<Excerpt<'a>>,
}

struct Excerpt<'a> {
    source: &'a Source,
    file: FileId,
    text: String,
    rows: Vec<Row>,
}

struct Row {
    /// What is shown of the line.
    window: Span,
    /// Where that starts in the excerpt.
    start: usize,
    number: u32,
    /// How much is left out in front.
    skipped: usize,
}

impl<'a> Excerpts<'a> {
    fn around(labels: &[(&'a Source, &Label, report::LabelStyle)]) -> (Self, Vec<report::Label<usize>>) {
        let mut excerpts = Excerpts::default();
        let mut in_text_order: Vec<_> = labels.iter().enumerate().collect();
        in_text_order.sort_by_key(|(_, (_, label, _))| label.span);
        let mut placed = Vec::new();
        for (order, &(source, label, style)) in in_text_order {
            let Some(line) = source.lines().get(source.line_index(label.span.start)) else { continue };
            let same_file = |excerpt: &Excerpt| std::ptr::eq(excerpt.source, source) && excerpt.file == line.file;
            let file = excerpts.files.iter().position(same_file).unwrap_or_else(|| {
                excerpts.files.push(Excerpt { source, file: line.file, text: String::new(), rows: Vec::new() });
                excerpts.files.len() - 1
            });
            let range = excerpts.files[file].add(line.span, line.number, label.span);
            placed.push((order, report::Label::new(style, file, range).with_message(shown(label.text.as_bytes()))));
        }
        placed.sort_by_key(|&(order, _)| order);
        (excerpts, placed.into_iter().map(|(_, label)| label).collect())
    }
}

impl Excerpt<'_> {
    /// Shows the line unless it is the last one shown, and gives the range of as much of the span as lies on it.
    fn add(&mut self, line: Span, number: u32, span: Span) -> Range<usize> {
        let start = span.start.min(line.end);
        if self.rows.last().is_none_or(|row| row.window.end < start) {
            // A gap of two rows is drawn as a break.
            if self.rows.last().is_some_and(|row| row.number + 1 != number) {
                (0..2).for_each(|_| self.push_row(Span::default(), 0, 0));
            }
            let window = match CONTEXT as u32 {
                context if line.end - line.start <= 2 * context => line,
                context => {
                    Span { start: start.saturating_sub(context).max(line.start), end: line.end.min(start + context) }
                }
            };
            self.push_row(window, number, (window.start - line.start) as usize);
        }
        let row = self.rows.last().expect("the line has a row");
        let offset = |end: u32| {
            let before = Span { end: end.clamp(start, row.window.end), ..row.window };
            self.text.floor_char_boundary(row.start + shown(self.source.slice(before)).len())
        };
        offset(start)..offset(span.end)
    }

    fn push_row(&mut self, window: Span, number: u32, skipped: usize) {
        self.rows.push(Row { window, start: self.text.len(), number, skipped });
        self.text += &shown(self.source.slice(window));
        self.text.push('\n');
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(self.files[file].source.file_name(self.files[file].file))
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.files[file].text)
    }

    fn line_index(&'a self, file: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.files[file].rows.partition_point(|row| row.start <= offset) - 1)
    }

    fn line_number(&'a self, file: usize, row: usize) -> Result<usize, Error> {
        Ok(self.files[file].rows[row].number as usize)
    }

    fn column_number(&'a self, file: usize, row: usize, offset: usize) -> Result<usize, Error> {
        let Excerpt { text, rows, .. } = &self.files[file];
        Ok(rows[row].skipped + text[rows[row].start..offset].chars().count() + 1)
    }

    fn line_range(&'a self, file: usize, row: usize) -> Result<Range<usize>, Error> {
        let Excerpt { text, rows, .. } = &self.files[file];
        Ok(rows[row].start..rows.get(row + 1).map_or(text.len(), |next| next.start))
    }
}
