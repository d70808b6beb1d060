//! `LST:`, which is a file that grows.

use std::fs::OpenOptions;
use std::io::Write;
use std::path::PathBuf;

use crate::{Error, console};

/// Appends a listing to the printer's file, with its tabs expanded and its last page ejected.
pub(crate) fn print_listing(text: &[u8]) -> Result<(), Error> {
    const FORM_FEED: u8 = 0x0C;
    let mut paper = Vec::with_capacity(text.len());
    let mut column = 0;
    for &byte in text {
        match byte {
            b'\r' => {}
            b'\n' | FORM_FEED => {
                paper.push(byte);
                column = 0;
            }
            _ => {
                let (byte, width) = if byte == b'\t' { (b' ', 8 - column % 8) } else { (byte, 1) };
                paper.resize(paper.len() + width, byte);
                column += width;
            }
        }
    }
    paper.push(FORM_FEED);
    let path =
        std::env::var_os("BASCOM_PRINTER").filter(|path| !path.is_empty()).map(PathBuf::from).unwrap_or_else(|| {
            console::note("note: printing to PRINTER.TXT; set BASCOM_PRINTER to choose another file");
            "PRINTER.TXT".into()
        });
    let printer = OpenOptions::new().append(true).create(true).open(&path);
    printer.and_then(|mut printer| printer.write_all(&paper)).map_err(Error::io("print to", &path))
}
