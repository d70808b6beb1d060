//! The lines and names in text that is not in the tree, such as the rest of a faulty statement. It is read word by
//! word, as an interpreter's RENUM reads all text.

use abi::Type;
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;

use super::{Occurrence, Role, Symbol, TypedName, Typing};
use crate::builtins::Keyword;
use crate::dialect::Options;
use crate::lexer::{Lexeme, lexemes};
use crate::source::Source;
use crate::syntax::{Statement, StatementId, Tree};

/// Adds the numbers in front of lines, those that ERL is compared with, and all that stands in unparsed text.
pub fn add_from_words(
    found: &mut Vec<Occurrence>,
    source: &Source,
    tree: &Tree,
    options: &Options,
    typing: &PrimaryMap<StatementId, Typing>,
) {
    let known: FxHashSet<u32> = found.iter().map(|occurrence| occurrence.span.start).collect();
    let mut statements = Vec::from_iter(tree.statements.iter());
    statements.sort_by_key(|(_, statement)| statement.span.start);
    let words = lexemes(source.text(), options);
    let (mut line_is_parsed, mut keywords) = (false, Keywords::default());
    for (index, &(ref lexeme, span)) in words.iter().enumerate() {
        let latest = statements[..statements.partition_point(|(_, it)| it.span.start <= span.start)].last();
        let is_passed_over = latest.is_some_and(|(_, it)| span.start < it.span.end && is_incomplete(it));
        let is_unparsed = (is_passed_over || !line_is_parsed) && !known.contains(&span.start);
        let guess = |name: &str, sign: Option<Type>, symbol: fn(TypedName) -> Symbol| {
            let typing = latest.map_or(Typing::DEFAULT, |&(id, _)| typing[id]);
            let ty = sign.unwrap_or_else(|| typing.of_letter((name.as_bytes()[0] - b'A').into()));
            let symbol = symbol(TypedName { name: name.to_owned(), ty });
            Occurrence { has_sign: sign.is_some(), ..Occurrence::new(symbol, Role::Unparsed, span) }
        };
        let line = |number: u16, role: Role| Occurrence::new(Symbol::Line(number), role, span);
        match *lexeme {
            Lexeme::Head(number) => {
                line_is_parsed = latest.is_some_and(|(_, statement)| statement.span.start == span.start);
                keywords = Keywords::default();
                found.extend(number.map(|number| line(number, Role::Definition)));
            }
            Lexeme::Keyword(keyword) => keywords.add(keyword),
            Lexeme::Symbols if source.slice(span) == b":" => keywords = Keywords::default(),
            Lexeme::LineNumber(number) if keywords.last == Some(Keyword::Erl) => found.push(line(number, Role::Use)),
            Lexeme::LineNumber(0) if keywords.make_zero_no_line() => {}
            Lexeme::LineNumber(number) if is_unparsed => found.push(line(number, Role::Unparsed)),
            Lexeme::Function(ref name, sign) if is_unparsed => found.push(guess(name, sign, Symbol::Function)),
            Lexeme::Name(ref name, sign) if is_unparsed && !keywords.have_part(name) => {
                let next = words.get(index + 1).map(|&(_, span)| source.slice(span));
                let is_array = matches!(next, Some(b"(" | b"[")) || keywords.first == Some(Keyword::Erase);
                found.push(guess(name, sign, if is_array { Symbol::Array } else { Symbol::Scalar }));
            }
            _ => {}
        }
    }
}

fn is_incomplete(statement: &Statement) -> bool {
    statement.is_faulty() || statement.has_unread_text
}

/// Those of the statement so far.
#[derive(Default)]
struct Keywords {
    first: Option<Keyword>,
    last_but_one: Option<Keyword>,
    last: Option<Keyword>,
}

impl Keywords {
    fn add(&mut self, keyword: Keyword) {
        self.first = if matches!(keyword, Keyword::Then | Keyword::Else) { None } else { self.first.or(Some(keyword)) };
        self.last_but_one = self.last.replace(keyword);
    }

    fn make_zero_no_line(&self) -> bool {
        matches!(
            (self.last_but_one, self.last),
            (_, Some(Keyword::Resume)) | (Some(Keyword::Error), Some(Keyword::Goto))
        )
    }

    /// Whether a word that is not reserved belongs to the syntax of the statement.
    fn have_part(&self, word: &str) -> bool {
        match self.first {
            Some(Keyword::Defdbl | Keyword::Defint | Keyword::Defsng | Keyword::Defstr) => true,
            Some(Keyword::Option) => word == "BASE",
            Some(Keyword::Field | Keyword::Name | Keyword::Open) => word == "AS",
            Some(Keyword::Chain) => word == "ALL",
            Some(Keyword::Save) => matches!(word, "A" | "P"),
            Some(Keyword::Run | Keyword::Load) => word == "R",
            _ => false,
        }
    }
}
