//! The `.PRN` listing, in the layout of 1981.

mod disassembly;

use std::collections::HashSet;
use std::io::Write;

use back::Compiled;
use cranelift_entity::PrimaryMap;
use front::check::Checked;
use front::diagnostic::{Code, Diagnostic};
use front::kernel::{Program, VariableId};
use front::source::{Source, Span};

use disassembly::Disassembly;

/// What a program without errors has become.
pub struct Object<'a> {
    program: &'a Program,
    compiled: &'a Compiled,
    first_mentions: &'a PrimaryMap<VariableId, Span>,
}

impl<'a> Object<'a> {
    pub fn new(checked: &'a Checked, compiled: &'a Compiled) -> Self {
        Object { program: &checked.program, compiled, first_mentions: &checked.mentions }
    }
}

/// The diagnostics as the original counted them.
pub struct Tally<'a> {
    /// Those with two letters, by rising caret.
    marks: Vec<(&'a Diagnostic, &'static str)>,
    undefined_lines: Vec<u16>,
    errors: usize,
}

impl<'a> Tally<'a> {
    pub fn of(diagnostics: &'a [Diagnostic]) -> Self {
        let mut marks = Vec::new();
        let (mut undefined_lines, mut seen) = (Vec::new(), HashSet::new());
        let mut errors = 0;
        for diagnostic in diagnostics {
            if let Some(Code::UndefinedLine(line)) = diagnostic.code {
                undefined_lines.extend((diagnostic.is_error() && seen.insert(line)).then_some(line));
            } else {
                marks.extend(diagnostic.code.and_then(Code::letters).map(|letters| (diagnostic, letters)));
                errors += usize::from(diagnostic.is_error());
            }
        }
        marks.sort_by_key(|(diagnostic, _)| diagnostic.caret);
        if errors > 0 {
            undefined_lines.clear();
        }
        Tally { errors: errors + undefined_lines.len(), marks, undefined_lines }
    }

    pub fn total(&self) -> String {
        format!("{:05} Fatal Error(s)", self.errors)
    }
}

/// Without an object, the offsets are all zero.
pub fn listing(source: &Source, tally: &Tally, object: Option<&Object>, with_code: bool) -> Vec<u8> {
    let layout = Layout::of(source, object);
    let disassembly = object.filter(|_| with_code).map(|object| Disassembly::of(object.program, object.compiled));
    let mut marks = tally.marks.iter().peekable();
    let mut page = Page::default();
    page.row("");
    page.row(concat!("BASCOM ", env!("CARGO_PKG_VERSION"), " for x86-64 Linux"));

    let after_the_source = Span::at(source.end());
    for (index, span) in source.lines().iter().map(|line| line.span).chain([after_the_source]).enumerate() {
        page.source_row(layout.code[index], layout.data[index], source.slice(span));
        while let Some((diagnostic, letters)) = marks.next_if(|(diagnostic, _)| diagnostic.caret <= span.end) {
            page.caret_row(source.slice(Span { end: diagnostic.caret, ..span }), letters);
        }
        if let Some(disassembly) = &disassembly {
            layout.stretches[index]
                .iter()
                .flat_map(|&stretch| disassembly.rows(stretch))
                .for_each(|row| page.row(&row));
        }
    }
    for line in &tally.undefined_lines {
        page.row(&format!("Line {line:05} is undefined"));
    }
    let (code_size, data_size) = layout.totals;
    page.source_row(code_size, data_size, b"");
    ["", &tally.total(), ""].into_iter().for_each(|row| page.row(row));
    page.bytes
}

/// The machine code alone, under the source lines that it came from.
pub fn assembly(source: &Source, object: &Object) -> Vec<u8> {
    let disassembly = Disassembly::of(object.program, object.compiled);
    let mut text = Vec::new();
    let mut last_line = None;
    for (stretch, &(_, site)) in object.compiled.spans.iter().enumerate() {
        let index = source.line_index(object.program.sites[site].position);
        if let Some(line) = source.lines().get(index).filter(|_| last_line.replace(index) != Some(index)) {
            text.extend([b"; ", source.slice(line.span), b"\n"].concat());
        }
        disassembly.rows(stretch).for_each(|row| text.extend([row.as_bytes(), b"\n"].concat()));
    }
    text
}

/// What belongs to each physical line, and to the place after the last.
struct Layout {
    /// Where its code begins; for a line without any, that of the next line.
    code: Vec<u32>,
    /// The bytes that the variables of earlier lines take.
    data: Vec<u32>,
    /// Indices into [`Compiled::spans`].
    stretches: Vec<Vec<usize>>,
    totals: (u32, u32),
}

impl Layout {
    fn of(source: &Source, object: Option<&Object>) -> Layout {
        let rows = source.lines().len() + 1;
        let mut layout =
            Layout { code: vec![0; rows], data: vec![0; rows], stretches: vec![Vec::new(); rows], totals: (0, 0) };
        let Some(Object { program, compiled, first_mentions }) = object else { return layout };
        let row_of = |position| if position < source.end() { source.line_index(position) } else { rows - 1 };

        for (stretch, &(_, site)) in compiled.spans.iter().enumerate() {
            layout.stretches[row_of(program.sites[site].position)].push(stretch);
        }
        let mut offset = compiled.code.len() as u32;
        for (code, stretches) in layout.code.iter_mut().zip(&layout.stretches).rev() {
            offset = stretches.first().map_or(offset, |&stretch| compiled.spans[stretch].0);
            *code = offset;
        }

        for (mention, size) in first_mentions.values().zip(compiled.sizes.iter()) {
            layout.data[row_of(mention.start)] += size;
        }
        let mut size = 0;
        for data in &mut layout.data {
            size += std::mem::replace(data, size);
        }
        layout.totals = (compiled.code.len() as u32, size);
        layout
    }
}

#[derive(Default)]
struct Page {
    bytes: Vec<u8>,
}

impl Page {
    fn row(&mut self, text: &str) {
        let _ = write!(self.bytes, "{text}\r\n");
    }

    fn source_row(&mut self, code: u32, data: u32, text: &[u8]) {
        let _ = write!(self.bytes, " {code:04X} {data:04X}\t");
        self.bytes.extend(text);
        self.row("");
    }

    fn caret_row(&mut self, before: &[u8], letters: &str) {
        /// Further along a line that is too long anyway, the caret stops.
        const FURTHEST: usize = 255;
        let before = String::from_utf8_lossy(&before[..before.len().min(FURTHEST)]);
        let indent: String = before.chars().map(|character| if character == '\t' { '\t' } else { ' ' }).collect();
        self.row(&format!("\t\t{indent}^\x07 {letters}"));
    }
}
