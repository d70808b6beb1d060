//! `bascom renum`: RENUM on a file, which keeps its form.

use driver::infer;
use front::dialect::Options;
use front::source::{self, Decoded, Span};
use front::stored::{Form, Missing, Numbering, Renumbering, StoredProgram, crunch};
use host::console;

use crate::cli::arguments::Renum;
use crate::shared::{Failure, files};

pub fn run(request: Renum) -> Result<(), Failure> {
    let numbering = Numbering { start: request.start, from: request.from, step: request.step };
    let file = files::read_named(&request.file)?;
    let options = request.spelling.compiler().call(|session| infer::parse_alone(session, &file))?.options;
    let text = file.decode(Some(options.dialect))?;
    let renumbered = match text.saved_by {
        Some(dialect) => {
            let form = if file.bytes.starts_with(&[source::PROTECTED]) { Form::Protected } else { Form::Tokenised };
            let mut program = StoredProgram::new(dialect);
            program.merge(text);
            program.renumber(numbering).map(|missing| (program.file(form), missing))
        }
        None => renumber_text(&file.bytes, &text, &options, numbering),
    };
    let (bytes, missing) =
        renumbered.map_err(|cause| Failure::new(format!("cannot renumber {}: {cause}", file.path.display())))?;
    missing.iter().for_each(console::note);
    Ok(host::write(request.output.as_deref().unwrap_or(&file.path), &bytes, host::Kind::Source)?)
}

/// Only digits change. Each number is found again in the file as the same run of digits that it is in the clean text.
fn renumber_text(
    file: &[u8],
    Decoded { text, .. }: &Decoded,
    options: &Options,
    numbering: Numbering,
) -> Result<(Vec<u8>, Vec<Missing>), String> {
    if text
        .to_ascii_uppercase()
        .windows(source::INCLUDE.len())
        .any(|word| word == source::INCLUDE || word == b"$INCLUDE")
    {
        return Err("the files that it includes may refer to its lines".into());
    }
    let rows = crunch(text, options);
    let numbers = Vec::from_iter(rows.iter().filter_map(|row| row.number));
    if let Some([above, below]) = numbers.windows(2).find(|pair| pair[0] >= pair[1]) {
        return Err(format!("line {below} comes after line {above}"));
    }
    let mut renumbering = Renumbering::new(options.dialect, numbers.into_iter(), numbering)?;
    let (mut changes, mut line) = (Vec::new(), 0);
    for row in &rows {
        line = row.number.unwrap_or(line);
        changes.extend(row.number.map(|number| (row.head, renumbering.new_number(number))));
        for (&at, &span) in row.line.references.iter().zip(&row.mentions) {
            changes.extend(renumbering.reference(line, &row.line, at).map(|new| (span, new)));
        }
    }
    Ok((with_changes(file, text, &changes)?, renumbering.missing))
}

fn with_changes(file: &[u8], text: &[u8], changes: &[(Span, u16)]) -> Result<Vec<u8>, String> {
    let start =
        if file.starts_with(b"#!") { file.iter().take_while(|byte| !b"\r\n".contains(byte)).count() } else { 0 };
    let digits =
        |bytes: &[u8], from: usize| Vec::from_iter((from..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()));
    let (in_text, in_file) = (digits(text, 0), digits(file, start));
    if !in_text.iter().map(|&at| text[at]).eq(in_file.iter().take(in_text.len()).map(|&at| file[at])) {
        return Err("it is not plain text; `bascom list` prints it as such".into());
    }
    let place = |offset: u32| in_file[in_text.partition_point(|&at| at < offset as usize)];
    let (mut changed, mut copied) = (Vec::with_capacity(file.len()), 0);
    for &(span, number) in changes {
        changed.extend(&file[copied..place(span.start)]);
        changed.extend(number.to_string().bytes());
        copied = place(span.end - 1) + 1;
    }
    changed.extend(&file[copied..]);
    Ok(changed)
}
