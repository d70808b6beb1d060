//! How the linker and the librarian write errors, addresses and tables.

use std::fmt::Display;

use host::{Status, console};

/// Prints an error as the originals do, and passes its status on.
pub(crate) fn complain(error: impl Display, status: Status) -> Status {
    console::note(format!("?{error}"));
    status
}

/// How addresses are typed and shown: `/H` and `/O`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Radix {
    #[default]
    Hexadecimal = 16,
    Octal = 8,
}

impl Radix {
    pub fn parse(self, digits: &str) -> Option<u16> {
        u16::from_str_radix(digits, self as u32).ok()
    }

    pub fn show(self, address: impl Into<u64>) -> String {
        match self {
            Self::Hexadecimal => format!("{:04X}", address.into()),
            Self::Octal => format!("{:06o}", address.into()),
        }
    }
}

/// Lines of `per_line` entries, each entry followed by a tab.
pub(crate) fn columns(entries: impl IntoIterator<Item = String>, per_line: usize, line_end: &str) -> String {
    let entries = Vec::from_iter(entries);
    entries.chunks(per_line).map(|line| format!("{}\t{line_end}", line.join("\t"))).collect()
}
