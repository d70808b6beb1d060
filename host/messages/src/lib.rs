//! Draws the messages of the compiler and the assembler, with the source that they point at. It does no I/O.

use codespan_reporting::diagnostic::Diagnostic;
use codespan_reporting::files::Files;
use codespan_reporting::term::{self, DisplayStyle, termcolor::Buffer};

/// A name or a piece of a user's file, without the codes that a terminal would obey.
pub fn shown(text: impl AsRef<[u8]>) -> String {
    let is_code = |character: char| character.is_control() && character != '\t';
    String::from_utf8_lossy(text.as_ref()).replace(is_code, "\u{FFFD}")
}

/// The message, ready for standard error. Codes that a terminal would obey are taken out of its own words; `files` must
/// hold none, since only their owner can keep the labels in place.
pub fn render<'a, F: Files<'a>>(
    mut diagnostic: Diagnostic<F::FileId>,
    files: &'a F,
    display_style: DisplayStyle,
    colour: bool,
) -> Vec<u8> {
    let labels = diagnostic.labels.iter_mut().map(|label| &mut label.message);
    for words in labels.chain(&mut diagnostic.notes).chain([&mut diagnostic.message]) {
        *words = shown(&words);
    }
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    let config = term::Config { display_style, ..Default::default() };
    term::emit_to_write_style(&mut buffer, &config, files, &diagnostic).expect("every label lies in its file");
    buffer.into_inner()
}
