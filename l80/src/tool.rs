//! What the commands `l80` and `lib80` share: their arguments, their prompt and their numbers.

use std::fmt::Display;
use std::ops::ControlFlow;

use host::{Status, console};

/// The command string that the arguments make. `--help` and `--version` are answered here, and end the run.
pub(crate) fn command_string(tool: &str, help: &str) -> ControlFlow<Status, String> {
    let arguments: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    match arguments.iter().map(String::as_str).find(|word| word.starts_with('-')) {
        None => return ControlFlow::Continue(arguments.join(" ")),
        Some("--help" | "-h") => console::print(help),
        Some("--version" | "-V") => console::print(format!("{tool} {}\n", env!("CARGO_PKG_VERSION"))),
        Some(option) => {
            return ControlFlow::Break(complain(
                format!("Command Error: {option} is no option; try --help"),
                Status::WrongCommand,
            ));
        }
    }
    ControlFlow::Break(Status::Success)
}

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
