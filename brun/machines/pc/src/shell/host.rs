//! The commands that go to the system's own shell.

use alloc::vec::Vec;

use brun_core::errors::{Reason, Result, Stop, code, fail};
use disk::{Device, Meaning};
use platform::prelude::*;
use platform::process::{Child, ShellCommand};
use platform::{Error, File};

use super::Shell;
use super::copy::LARGEST_FILE;
use super::line::{Redirected, is_compound};
use crate::Pc;

/// The names of the commands; of a line that only the shell can take apart, at most the first.
fn command_names(line: &[u8]) -> Vec<&[u8]> {
    let stages = line.split(|&byte| byte == b'|').take(if is_compound(line) { 1 } else { usize::MAX });
    let words = stages.filter_map(|stage| stage.trim_ascii_start().split(|byte| b" \t<>;&".contains(byte)).next());
    let is_plain =
        |word: &&[u8]| !word.iter().any(|byte| b"=$`'\"(){}*?#".contains(byte)) && !matches!(word, [b'~' | b'!', ..]);
    words.filter(is_plain).collect()
}

impl Shell<'_> {
    /// Where the screen is drawn, a command's output is caught and printed on it. Otherwise it has standard output. An
    /// empty line starts the user's own shell.
    pub(super) fn run_on_host(&mut self, line: &[u8], input: Option<&[u8]>) -> Result {
        let is_dialogue = line.trim_ascii().is_empty();
        // Where it can be done, `<` and `>` mean by a name what OPEN does.
        let Redirected { text, input: source, output: redirection } = match is_compound(line) {
            true => Redirected { text: line.to_vec(), ..Redirected::default() },
            false => Redirected::parse(line),
        };
        let from_file = source.map(|name| self.read_input(&name)).transpose()?;
        let (_, folder) = self.files.names.folder_named(b"")?;
        if text.contains(&0) {
            return fail(code::ILLEGAL_FUNCTION_CALL);
        }
        let command =
            ShellCommand { folder: &folder, line: (!is_dialogue).then_some(&text), required: &command_names(&text) };

        let (pc, console) = Pc::of(self.devices);
        let is_caught = redirection.is_some() || !is_dialogue && pc.monitor.is_drawn();
        let input = from_file.as_deref().or(input).map(Os::file_holding).transpose()?;
        let caught = is_caught.then(|| Os::file_holding(b"")).transpose()?;
        if !is_caught {
            pc.monitor.release_terminal(console)?;
        }
        console.keyboard.give_back_unread();
        let was_taken = Os::has_taken_terminal();
        Os::give_terminal_back();
        let child =
            Child { input: input.as_ref(), output: caught.as_ref(), environment: Some(pc.environment.entries()) };
        let status = Os::run_in_shell(command, child);
        if was_taken {
            console.keyboard.take_terminal();
        }

        let read = |caught: File| caught.seek(0).and_then(|()| caught.read_to_end(LARGEST_FILE));
        let output = caught.map(read).transpose()?.unwrap_or_default();
        if output.len() >= LARGEST_FILE {
            return fail(code::OUT_OF_MEMORY);
        } else if redirection.is_none() {
            self.print(Device::Console, &output)?;
        }
        let mut is_file = |target: &[u8]| matches!(self.files.names.meaning(target), Ok(Meaning::File(_)));
        match (status, redirection) {
            (Err(error @ Error::CannotStart), _) if !is_dialogue => {
                Err(Stop::because(code::FILE_NOT_FOUND, Reason::System(error)))
            }
            // The program would go on to put the empty file in the place of its data.
            (Ok(None | Some(1..)), Some(redirection)) if output.is_empty() && is_file(&redirection.target) => {
                Err(Reason::CommandFailed.into())
            }
            (Ok(_), Some(redirection)) => self.redirect(&redirection, &output),
            // As under DOS, a command that merely fails is no error of the program's.
            (Ok(_) | Err(Error::CannotStart | Error::Interrupted), _) => Ok(()),
            (Err(error), _) => Err(error.into()),
        }
    }
}
