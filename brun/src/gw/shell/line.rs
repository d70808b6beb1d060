//! A command line of DOS, taken apart.

use alloc::vec::Vec;

use crate::line::split_at_first;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    /// `B:`
    ChangeDrive(u8),
    ChangeFolder,
    ClearScreen,
    Copy,
    Delete,
    Directory,
    Echo,
    MakeFolder,
    More,
    RemoveFolder,
    Rename,
    Type,
}

const VERBS: [(&str, Verb); 16] = [
    ("CD", Verb::ChangeFolder),
    ("CHDIR", Verb::ChangeFolder),
    ("CLS", Verb::ClearScreen),
    ("COPY", Verb::Copy),
    ("DEL", Verb::Delete),
    ("DIR", Verb::Directory),
    ("ECHO", Verb::Echo),
    ("ERASE", Verb::Delete),
    ("MD", Verb::MakeFolder),
    ("MKDIR", Verb::MakeFolder),
    ("MORE", Verb::More),
    ("RD", Verb::RemoveFolder),
    ("REN", Verb::Rename),
    ("RENAME", Verb::Rename),
    ("RMDIR", Verb::RemoveFolder),
    ("TYPE", Verb::Type),
];

/// The words that the host's shell knows too, in small letters.
const SHARED_WORDS: [&str; 8] = ["cd", "dir", "echo", "mkdir", "more", "rename", "rmdir", "type"];

#[derive(Debug, PartialEq, Eq)]
pub struct Redirection {
    pub target: Vec<u8>,
    pub appends: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Command<'a> {
    pub verb: Verb,
    /// All that follows the verb, but for the redirections.
    pub operands: Vec<u8>,
    pub redirection: Option<Redirection>,
    /// The rest of the line, behind a `|`.
    pub piped_to: Option<&'a [u8]>,
}

/// Whether a line has what only the host's shell understands: lists, quotes, variables, options or its paths.
pub fn has_host_syntax(line: &[u8]) -> bool {
    let begins_path = |word: &[u8]| word.len() > 2 && word.contains(&b'/') && !is_switches(word);
    line.iter().any(|byte| b";&$`'\"".contains(byte))
        || line.windows(2).any(|pair| matches!(pair, b" -" | b"||"))
        || line.windows(3).any(|part| part == b" 2>")
        || line.split(|byte| b" <>".contains(byte)).skip(1).any(begins_path)
}

/// `NAME/W/P`
fn is_switches(word: &[u8]) -> bool {
    word.split(|&byte| byte == b'/').skip(1).all(|switch| matches!(switch, [_] | [_, b':', ..]))
}

/// Takes `>FILE` and `>>FILE` out of a command. The name behind a `<` stays as an operand if `keeps_input`.
pub fn without_redirections(mut text: &[u8], keeps_input: bool) -> (Vec<u8>, Option<Redirection>) {
    let (mut rest, mut redirection) = (Vec::new(), None);
    while let Some(at) = text.iter().position(|byte| b"<>".contains(byte)) {
        let appends = text[at..].starts_with(b">>");
        let behind = text[at + 1 + usize::from(appends)..].trim_ascii_start();
        let (target, later) = behind.split_at(behind.iter().take_while(|byte| !b" <>".contains(byte)).count());
        rest.extend(&text[..at]);
        match text[at] {
            b'>' => redirection = Some(Redirection { target: target.to_vec(), appends }),
            _ if keeps_input => rest.extend([b" ", target].concat()),
            _ => {}
        }
        text = later;
    }
    rest.extend(text);
    (rest, redirection)
}

impl Command<'_> {
    /// None for a command that is the host's.
    pub fn parse(line: &[u8]) -> Option<Command<'_>> {
        let line = line.trim_ascii_start();
        let (word, rest) = line.split_at(line.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count());
        let verb = match (word, rest.trim_ascii_end()) {
            ([letter], b":") => Verb::ChangeDrive(letter.to_ascii_uppercase()),
            (_, [next, ..]) if !b" \t/\\.,;=+<>|".contains(next) => return None,
            _ => VERBS.iter().find(|(known, _)| known.as_bytes().eq_ignore_ascii_case(word))?.1,
        };
        if SHARED_WORDS.iter().any(|shared| shared.as_bytes() == word) && has_host_syntax(line) {
            return None;
        }
        let (own, piped_to) = split_at_first(rest, b'|');
        let (operands, redirection) = without_redirections(own, verb == Verb::More);
        Some(Command { verb, operands, redirection, piped_to })
    }
}

/// The names among the operands, without the switches.
pub fn words(operands: &[u8]) -> Vec<&[u8]> {
    let words = operands.split(|byte| b" \t,;=".contains(byte));
    let names = words.map(|word| if is_switches(word) { split_at_first(word, b'/').0 } else { word });
    names.filter(|name| !name.is_empty()).collect()
}

pub fn has_switch(operands: &[u8], letter: u8) -> bool {
    let words = operands.split(|byte| b" \t,;=+".contains(byte)).filter(|word| is_switches(word));
    words.flat_map(|word| word.windows(2)).any(|pair| pair.eq_ignore_ascii_case(&[b'/', letter]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verb_needs_no_blank_after_it() {
        let verbs = ["dir/w", "CD..", "cd\\", "ECHO.", "b:", "DIRT", "copy2 a", "del-all"];
        let expected = [Verb::Directory, Verb::ChangeFolder, Verb::ChangeFolder, Verb::Echo, Verb::ChangeDrive(b'B')];
        let verbs = Vec::from_iter(verbs.iter().filter_map(|line| Command::parse(line.as_bytes())).map(|it| it.verb));
        assert_eq!(verbs, expected);
    }

    #[test]
    fn the_hosts_own_way_of_speaking_stays_the_hosts() {
        for line in ["echo $HOME", "cd a && ls", "mkdir -p a", "echo x >/tmp/y", "dir 2>log"] {
            assert_eq!(Command::parse(line.as_bytes()), None, "{line}");
        }
        assert!(Command::parse(b"ECHO $5 & up").is_some() && Command::parse(b"dir *.bas/w/p").is_some());
    }

    #[test]
    fn a_redirection_may_stand_anywhere() {
        let command = Command::parse(b"COPY >> LOG A/B B<NUL | more").unwrap();
        assert_eq!(words(&command.operands), [b"A", b"B"]);
        assert_eq!(command.redirection, Some(Redirection { target: b"LOG".to_vec(), appends: true }));
        assert_eq!(command.piped_to, Some(&b" more"[..]));
    }
}
