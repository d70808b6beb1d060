//! Saves an unsaved program when the prompt is ended from outside: its terminal goes, or it is told to end.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use front::source::{self, Constants};
use front::stored::{ALL_LINES, StoredProgram};
use host::console;

/// Writes a new file in the current folder, or failing that in the user's own or the temporary one.
pub fn save(program: &StoredProgram) {
    let text = source::as_file(&program.text(program.range(ALL_LINES), Constants::Exact).text, b"\r\n");
    let folders = [Some(PathBuf::new()), std::env::home_dir(), Some(std::env::temp_dir())];
    match folders.iter().flatten().find_map(|folder| write_new(folder, &text).ok()) {
        Some(path) => console::note(format!("The program had not been saved. It is in {}", path.display())),
        None => console::note("The program had not been saved, and no folder has room for it"),
    }
}

fn write_new(folder: &Path, text: &[u8]) -> io::Result<PathBuf> {
    let mut path = folder.join("RESCUED.BAS");
    for number in 2.. {
        if host::find_in_any_case(&path).is_none() {
            break;
        }
        path = folder.join(format!("RESCUED{number}.BAS"));
    }
    File::create_new(&path)?.write_all(text).and(Ok(path))
}
