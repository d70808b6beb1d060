//! Diagnostics as messages, for people and for editors.

use std::ops::Range;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::DisplayStyle;
use front::diagnostic::{Diagnostic, Label, Severity};
use front::source::{FileId, Source, Span};
use messages::shown;

/// Of a line longer than twice this, only so many bytes are shown on each side of the culprit's start.
const CONTEXT: usize = 160;

/// In full, a message has the source line, labels and a remedy; in short, it is `file:line:column: error[DD]: text`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Full,
    Short,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub format: Format,
    pub colour: bool,
}

/// The message for a diagnostic. A second label can lie in another program, of the same CHAIN system.
pub fn render(diagnostic: &Diagnostic, source: &Source, other: &Source, style: Style) -> Vec<u8> {
    let mut report = heading(diagnostic.severity, &diagnostic.message, diagnostic.remedy.as_deref());
    report.code = diagnostic.code.and_then(|code| code.letters()).map(String::from);
    let mut labels = vec![(source, &diagnostic.primary, report::LabelStyle::Primary)];
    labels.extend(diagnostic.secondary.iter().map(|label| (other, label, report::LabelStyle::Secondary)));
    let excerpts;
    (excerpts, report.labels) = Excerpts::around(&labels);
    let is_short = style.format == Format::Short || diagnostic.severity == Severity::Note;
    messages::render(report, &excerpts, if is_short { DisplayStyle::Short } else { DisplayStyle::Rich }, style.colour)
}

/// A message that has no place in a source.
pub fn render_plain(severity: Severity, message: &str, remedy: Option<&str>, colour: bool) -> Vec<u8> {
    messages::render(heading(severity, message, remedy), &Excerpts::default(), DisplayStyle::Medium, colour)
}

fn heading(severity: Severity, message: &str, remedy: Option<&str>) -> report::Diagnostic<usize> {
    let severity = match severity {
        Severity::Note => report::Severity::Note,
        Severity::Warning => report::Severity::Warning,
        Severity::Error => report::Severity::Error,
    };
    let notes = remedy.iter().map(|remedy| format!("help: {remedy}"));
    report::Diagnostic::new(severity).with_message(message).with_notes_iter(notes)
}

/// The lines that one message shows, for each file. So the work does not grow with the size of the program.
#[derive(Default)]
struct Excerpts<'a> {
    files: Vec<Excerpt<'a>>,
}

struct Excerpt<'a> {
    source: &'a Source,
    file: FileId,
    name: String,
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
                let name = shown(source.file_name(line.file));
                excerpts.files.push(Excerpt { source, file: line.file, name, text: String::new(), rows: Vec::new() });
                excerpts.files.len() - 1
            });
            let range = excerpts.files[file].add(line.span, line.number, label.span);
            placed.push((order, report::Label::new(style, file, range).with_message(&label.text)));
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
            self.text.floor_char_boundary(row.start + shown(self.source.shown(before, row.window)).len())
        };
        offset(start)..offset(span.end)
    }

    fn push_row(&mut self, window: Span, number: u32, skipped: usize) {
        self.rows.push(Row { window, start: self.text.len(), number, skipped });
        self.text += &shown(self.source.shown(window, window));
        self.text.push('\n');
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.files[file].name)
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
