//! DIR, in the columns of DOS 3.3. Programs send it to a file and pick the names out by position.

use alloc::format;
use alloc::vec::Vec;

use brun_core::errors::{Result, Stop, code};
use brun_core::files::directory::listed;
use disk::{Located, Meaning};
use platform::prelude::*;

use super::{Complaint, FILE_NOT_FOUND, LINE_END, Shell, WRONG_OPERANDS};
use crate::Pc;

const NAMES_IN_A_WIDE_ROW: usize = 5;
/// The most that DOS could report, and that fits its columns.
const MOST_FREE_BYTES: u64 = 999_999_999;

impl Shell<'_> {
    pub(super) fn list(&mut self, text: &[u8], output: &mut Vec<u8>) -> Result<Complaint> {
        // The names always come in order, and no page waits for a key.
        let operands = self.operands(text, &["B", "W", "P", "O", "ON", "O:N", "AD", "A:D", "A-D", "A:-D"])?;
        let word = match Vec::from_iter(operands.names.iter().map(Vec::as_slice))[..] {
            [] => Vec::new(),
            [extension @ [b'.', b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..]] => [b"*", extension].concat(),
            [word] => word.to_vec(),
            _ => return Err(WRONG_OPERANDS),
        };
        let found = self.name_or_folder(&word).and_then(|meaning| {
            let Meaning::File(pattern) = meaning else { return Ok(None) };
            let pattern = pattern.or_extension(b"*");
            Ok(Some((self.files.names.matching(&pattern)?, pattern)))
        });
        let (mut files, pattern) = match found {
            Err(Stop::Error { number: code::PATH_NOT_FOUND, .. }) => return Ok(Some(b"Invalid directory")),
            Ok(None) => return Ok(FILE_NOT_FOUND),
            Ok(Some(found)) => found,
            Err(stop) => return Err(stop),
        };
        let unwanted = |file: &Located| if file.is_folder() { ["A-D", "A:-D"] } else { ["AD", "A:D"] };
        files.retain(|file| !unwanted(file).iter().any(|switch| operands.has(switch)));
        if operands.has("B") {
            for file in &files {
                output.extend(listed(file.file_name(), b'.').iter().filter(|&&byte| byte != b' ').chain(LINE_END));
            }
            return Ok(FILE_NOT_FOUND.filter(|_| files.is_empty()));
        }

        let folder = self.files.names.ask(|disks| disks.shown_folder(&pattern))?;
        output.extend(
            [b"\r\n Volume in drive ", &folder[..1], b" has no label\r\n Directory of  ", &folder, b"\r\n\r\n"]
                .concat(),
        );
        if files.is_empty() {
            return Ok(FILE_NOT_FOUND);
        }
        let is_wide = operands.has("W");
        for row in files.chunks(if is_wide { NAMES_IN_A_WIDE_ROW } else { 1 }) {
            output.extend(
                Vec::from_iter(row.iter().map(|file| listed(file.file_name(), b' ').to_vec())).join(&b"    "[..]),
            );
            if !is_wide {
                output.extend(self.details(&row[0])?);
            }
            output.extend(LINE_END);
        }
        let free = self.files.names.free_bytes(&pattern)?.min(MOST_FREE_BYTES);
        output.extend(format!("{:9} File(s) {free:9} bytes free\r\n", files.len()).bytes());
        Ok(None)
    }

    /// The size, the date and the time.
    fn details(&mut self, file: &Located) -> Result<Vec<u8>> {
        let (size, changed) = Os::status(&file.path).map_or((0, 0), |status| (status.size, status.changed));
        let size = if file.is_folder() { format!(" {:8}", "<DIR>") } else { format!("{size:9}") };
        let time = Pc::of(self.devices).0.clock.local_time(changed)?;
        let (month, day, year, minute) = (time.month(), time.month_day(), time.year() % 100, time.minute());
        let (hour, half) = ((time.hour() + 11) % 12 + 1, if time.hour() < 12 { 'a' } else { 'p' });
        Ok(format!("{size}  {month:2}-{day:02}-{year:02}  {hour:2}:{minute:02}{half}").into_bytes())
    }
}
