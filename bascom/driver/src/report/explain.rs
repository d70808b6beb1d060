//! `bascom explain`, which reads from the manual so that the two cannot differ.

const MANUAL: &str = include_str!("../../../../docs/messages.md");

/// Each code, and its section: the title, and then the rest.
pub fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    MANUAL.split("\n### ").skip(1).filter_map(|section| section.split("\n## ").next()?.split_once(": "))
}

/// The section for a code, which may be typed in lower case and without its slash.
pub fn explanation(code: &str) -> Option<String> {
    let bare = |code: &str| code.trim_start_matches('/').to_ascii_uppercase();
    let (code, text) = sections().find(|(known, _)| bare(known) == bare(code))?;
    Some(format!("{code}: {}\n", text.trim_end()))
}
