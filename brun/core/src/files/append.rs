//! Where APPEND goes on: at the Control-Z that ends the text, since no reader gets past that.

use alloc::collections::BTreeMap;

use disk::{Identity, Located};
use platform::File;
use platform::prelude::*;

use super::SECTOR;
use super::copying::{Readers, copy_to_new, vacant_with};
use super::sequential::{END_MARK, Writer, ends_in_bare_line_feed, utf16_order};
use super::sharing::SharedFile;
use crate::errors::{Reason, Result, Stop, code};
use crate::sandbox::Sandbox;
use crate::text::{printable_prefix, report};

const CHUNK: usize = 16 << 10;

/// How far each file is known to have no end mark, so that a program which opens its log for every line reads it once.
pub type Searched = BTreeMap<Identity, u64>;

pub fn find_end(writer: &mut Writer, file: &Located, searched: &mut Searched, sandbox: Sandbox) -> Result {
    let opened = &writer.file;
    let mut start = [0; 512];
    let count = opened.read_at(&mut start, 0)?;
    let start = &start[..count];
    if utf16_order(start).is_some() {
        return Err(Stop::because(code::BAD_FILE_MODE, Reason::Utf16));
    }
    // Otherwise two appenders could both see the mark, and the second would cut off what the first has added.
    let end = opened.in_turn(|| cut_at_end_mark(opened, file, searched, sandbox));
    if start.contains(&b'\n') && !start.contains(&b'\r') || ends_in_bare_line_feed(opened) {
        writer.line_end = b"\n";
    }
    writer.length = end?;
    Ok(())
}

/// Returns the length that is left.
fn cut_at_end_mark(opened: &SharedFile, file: &Located, searched: &mut Searched, sandbox: Sandbox) -> Result<u64> {
    let status = opened.status()?;
    let (size, searched) = (status.size, searched.entry(status.entry.identity).or_default());
    let last_sector = size.saturating_sub(SECTOR);
    let end = end_of_text(opened, if *searched <= size { last_sector.min(*searched) } else { 0 }, last_sector)?;
    if let Some(end) = end {
        keep_hidden_text(opened, file, end, size, sandbox)?;
        opened.cut_to(end)?;
    }
    *searched = end.unwrap_or(size);
    Ok(*searched)
}

/// The first Control-Z that stands in the last sector or after text. One among other control codes is a byte like them,
/// as in a printer's graphics.
fn end_of_text(file: &File, mut offset: u64, last_sector: u64) -> Result<Option<u64>> {
    let (mut chunk, mut is_in_text) = ([0; CHUNK], true);
    while let count @ 1.. = file.read_at(&mut chunk, offset)? {
        let mut at = printable_prefix(&chunk[..count]);
        while let Some(&code) = chunk[..count].get(at) {
            let is_padding = || chunk[at..count].starts_with(&[END_MARK; 16]) || offset + at as u64 >= last_sector;
            match code {
                END_MARK if is_in_text || is_padding() => return Ok(Some(offset + at as u64)),
                b'\r' | b'\n' => is_in_text = true,
                _ => is_in_text &= code == b'\t',
            }
            at += 1 + printable_prefix(&chunk[at + 1..count]);
        }
        offset += count as u64;
    }
    Ok(None)
}

/// In a file of whole sectors, the rest of the mark's is rubbish. Anything else but padding may be someone's data.
fn keep_hidden_text(opened: &File, file: &Located, end: u64, size: u64, sandbox: Sandbox) -> Result {
    let (mut chunk, mut offset) =
        ([0; CHUNK], (end + 1).next_multiple_of(if size.is_multiple_of(SECTOR) { SECTOR } else { 1 }));
    while let count @ 1.. = opened.read_at(&mut chunk, offset)? {
        if chunk[..count].iter().any(|byte| !matches!(*byte, 0 | END_MARK)) {
            let kept = vacant_with(&file.path, b"rest");
            copy_to_new(&file.path, end, &kept, Readers::AsBefore, sandbox)?;
            report(&[b"note: what lay behind the Ctrl-Z of ", &file.path, b" is kept in ", &kept]);
            break;
        }
        offset += count as u64;
    }
    Ok(())
}
