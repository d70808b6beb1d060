//! Messages that show a piece of source. The compiler's and the assembler's are both drawn here.

use codespan_reporting::diagnostic::Diagnostic;
use codespan_reporting::files::Files;
use codespan_reporting::term::{self, DisplayStyle, termcolor::Buffer};

use crate::console::shown;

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
