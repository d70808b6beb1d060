//! A command line of DOS, taken apart.

use alloc::vec::Vec;

use brun_core::text::split_at_first;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    /// `B:`
    ChangeDrive(u8),
    ChangeFolder,
    ClearScreen,
    /// `COMMAND /C`, before another command.
    Command,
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

const VERBS: [(&str, Verb); 17] = [
    ("CD", Verb::ChangeFolder),
    ("CHDIR", Verb::ChangeFolder),
    ("CLS", Verb::ClearScreen),
    ("COMMAND", Verb::Command),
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
pub struct Output {
    pub target: Vec<u8>,
    pub appends: bool,
}

/// A command without its `<` and `>`, and what those say.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Redirected {
    pub text: Vec<u8>,
    pub input: Option<Vec<u8>>,
    pub output: Option<Output>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Command<'a> {
    pub verb: Verb,
    /// All that follows the verb.
    pub operands: Redirected,
    /// The rest of the line, behind a `|`.
    pub piped_to: Option<&'a [u8]>,
}

/// Whether only the host's shell can take a line apart: it has lists, quotes or variables. To DOS a dollar sign and an
/// apostrophe were letters, as in `TEMP.$$$`.
pub fn is_compound(line: &[u8]) -> bool {
    let is_quoted = |quote: u8| line.iter().filter(|&&byte| byte == quote).count() >= 2;
    line.iter().any(|byte| b";&`(".contains(byte))
        || is_quoted(b'"')
        || is_quoted(b'\'')
        || line.windows(2).any(|pair| matches!(pair, b"||" | b"<<" | [b'$', b'{' | b'A'..=b'Z' | b'a'..=b'z']))
        || line.windows(3).any(|part| part == b" 2>")
}

/// Takes the next word off a text. Quotes keep blanks in it.
fn take_word(text: &mut &[u8], ends: &[u8]) -> Vec<u8> {
    let mut is_quoted = false;
    let is_inside = |byte: &&u8| {
        is_quoted ^= **byte == b'"';
        is_quoted || !ends.contains(byte)
    };
    let word;
    (word, *text) = text.split_at(text.iter().take_while(is_inside).count());
    word.iter().copied().filter(|&byte| byte != b'"').collect()
}

impl Redirected {
    /// `2>NUL` and `2>&1`, which came after DOS, are dropped.
    pub fn parse(mut text: &[u8]) -> Redirected {
        let mut parsed = Redirected::default();
        while let Some(at) = text.iter().position(|byte| b"<>".contains(byte)) {
            let (before, sign, appends) = (&text[..at], text[at], text[at..].starts_with(b">>"));
            text = text[at + 1 + usize::from(appends)..].trim_ascii_start();
            let target = take_word(&mut text, b" <>|");
            let is_of_errors = before.ends_with(b" 2") && (target == b"&1" || target.eq_ignore_ascii_case(b"NUL"));
            parsed.text.extend(if is_of_errors { &before[..before.len() - 1] } else { before });
            match sign {
                b'<' => parsed.input = Some(target),
                _ if is_of_errors => {}
                _ => parsed.output = Some(Output { target, appends }),
            }
        }
        parsed.text.extend(text);
        parsed
    }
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
        if verb == Verb::Command {
            let (name, inner) = rest.split_at(rest.windows(2).position(|switch| switch.eq_ignore_ascii_case(b"/C"))?);
            let operands = Redirected { text: inner[2..].to_vec(), ..Redirected::default() };
            let is_plain = name.trim_ascii().is_empty() || name.trim_ascii().eq_ignore_ascii_case(b".COM");
            return is_plain.then_some(Command { verb, operands, piped_to: None });
        }
        let has_option = line.windows(3).any(|part| matches!(part, [b' ', b'-', b'-' | b'a'..=b'z']));
        if SHARED_WORDS.iter().any(|shared| shared.as_bytes() == word) && (has_option || is_compound(line)) {
            return None;
        }
        let (own, piped_to) = split_at_first(rest, b'|');
        Some(Command { verb, operands: Redirected::parse(own), piped_to })
    }
}

/// The operands of a command that works on files.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Operands {
    /// A `+` is one too.
    pub names: Vec<Vec<u8>>,
    switches: Vec<&'static str>,
}

impl Operands {
    /// A slash begins one of the `known` switches; any other separates folders, as it does for OPEN.
    pub fn parse(mut text: &[u8], known: &[&'static str], mut is_file: impl FnMut(&[u8]) -> bool) -> Operands {
        let mut operands = Operands::default();
        while let [first, rest @ ..] = text {
            if b" \t,;=+".contains(first) {
                operands.names.extend((*first == b'+').then(|| b"+".to_vec()));
                text = rest;
                continue;
            }
            let mut name = take_word(&mut text, b" \t,;=+");
            while let Some(slash) = name.iter().rposition(|&byte| byte == b'/')
                && let Some(switch) = known.iter().find(|it| it.as_bytes().eq_ignore_ascii_case(&name[slash + 1..]))
                && !is_file(&name)
            {
                operands.switches.push(switch);
                name.truncate(slash);
            }
            operands.names.extend(Some(name).filter(|name| !name.is_empty()));
        }
        operands
    }

    pub fn has(&self, switch: &str) -> bool {
        self.switches.contains(&switch)
    }

    /// A switch that the command does not know would be taken for a file in the host's root.
    pub fn has_unknown_switch(&self) -> bool {
        self.names.iter().any(|name| matches!(name[..], [b'/', _] | [b'/', _, _] | [b'/', _, b':' | b'-', ..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verb_needs_no_blank_after_it() {
        let verbs = ["dir/w", "CD..", "cd\\", "ECHO.", "b:", "DIRT", "copy2 a", "del-all", "command -v x"];
        let expected = [Verb::Directory, Verb::ChangeFolder, Verb::ChangeFolder, Verb::Echo, Verb::ChangeDrive(b'B')];
        let verbs = Vec::from_iter(verbs.iter().filter_map(|line| Command::parse(line.as_bytes())).map(|it| it.verb));
        assert_eq!(verbs, expected);
    }

    #[test]
    fn the_hosts_own_way_of_speaking_stays_the_hosts() {
        for line in ["echo $HOME", "cd a && ls", "mkdir -p a", "echo 'x'", "dir 2>log"] {
            assert_eq!(Command::parse(line.as_bytes()), None, "{line}");
        }
        for line in ["ECHO $A & up", "dir *.bas/w/p >list.$$$", "echo Don't pay $5"] {
            assert!(Command::parse(line.as_bytes()).is_some(), "{line}");
        }
    }

    #[test]
    fn a_redirection_may_stand_anywhere() {
        let command = Command::parse(b"COPY >> LOG A/B+d/1 \"B C\"<NUL 2>&1 | more").unwrap();
        let operands = Operands::parse(&command.operands.text, &["B"], |_| false);
        assert!(operands.has("B") && operands.names == [&b"A"[..], b"+", b"d/1", b"B C"]);
        assert_eq!(command.operands.output, Some(Output { target: b"LOG".to_vec(), appends: true }));
        assert_eq!((command.operands.input, command.piped_to), (Some(b"NUL".to_vec()), Some(&b" more"[..])));
        assert_eq!(Redirected::parse(b" PAGE 2>F").text, b" PAGE 2");
    }
}
