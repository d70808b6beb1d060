//! A listing for the PC that has been saved as UTF-8, as it would be in a code page of DOS.

use abi::CodePage;

use crate::lexer::{LiteralKind, literals};
use crate::text::Span;

pub struct Converted {
    pub text: Vec<u8>,
    pub page: CodePage,
    /// The first character of a string or of DATA that the page lacks, and its place in `text`.
    pub missing: Option<(char, Span)>,
    /// Nothing is left as UTF-8.
    pub is_whole: bool,
}

/// The byte for a character. No picture stands for a code that would end the line.
fn code(page: CodePage, character: char) -> Option<u8> {
    page.code(character).filter(|code| character.is_ascii() || !matches!(code, b'\r' | b'\n'))
}

/// The first page that has all these characters.
pub fn page_for(characters: impl Iterator<Item = char> + Clone) -> Option<CodePage> {
    CodePage::all().find(|&page| characters.clone().all(|character| code(page, character).is_some()))
}

/// None unless the clean text is UTF-8 and more than ASCII, as the bytes of a code page hardly ever are by chance.
/// Without a `page`, one is chosen that serves. A literal that the page cannot hold stays as it is, as does all code.
pub fn convert(text: &[u8], page: Option<CodePage>) -> Option<Converted> {
    let unicode = str::from_utf8(text).ok().filter(|text| !text.is_ascii())?;
    let found: Vec<_> = literals(text).filter(|(kind, _)| *kind != LiteralKind::Include).collect();
    let is_needed = |kind| matches!(kind, LiteralKind::String | LiteralKind::Data);
    let needed = found.iter().filter(|(kind, _)| is_needed(*kind)).flat_map(|(_, span)| unicode[span.range()].chars());
    let page = page.or_else(|| page_for(needed)).unwrap_or_default();

    let (mut converted, mut missing, mut copied) = (Vec::with_capacity(text.len()), None, 0);
    for (kind, span) in found {
        let literal = &unicode[span.range()];
        converted.extend(&text[std::mem::replace(&mut copied, span.range().end)..span.range().start]);
        match literal.char_indices().find(|&(_, character)| code(page, character).is_none()) {
            None => converted.extend(literal.chars().filter_map(|character| code(page, character))),
            Some((at, character)) => {
                let start = converted.len() + at;
                missing =
                    missing.or(is_needed(kind).then(|| (character, Span::new(start, start + character.len_utf8()))));
                converted.extend(literal.as_bytes());
            }
        }
    }
    converted.extend(&text[copied..]);
    Some(Converted { is_whole: to_unicode(&converted, page) == unicode, text: converted, page, missing })
}

pub fn to_unicode(text: &[u8], page: CodePage) -> String {
    text.iter().map(|&code| page.character(code)).collect()
}
