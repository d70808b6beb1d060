//! `bascom xref`: where each line, variable and function is used.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use driver::infer;
use driver::program::Parsed;
use front::syntax::{Keyword, Piece, pieces};
use host::console;

use crate::cli::arguments::Xref;
use crate::shared::{Failure, files};

/// Words of a statement that the lexer takes for names, with the keyword that begins the statement.
const PLAIN_WORDS: [(Keyword, &str); 5] = [
    (Keyword::Option, "BASE"),
    (Keyword::Field, "AS"),
    (Keyword::Name, "AS"),
    (Keyword::Open, "AS"),
    (Keyword::Chain, "ALL"),
];

type Uses<K> = BTreeMap<K, BTreeSet<u16>>;

pub fn run(Xref { spelling, file }: Xref) -> Result<(), Failure> {
    let file = files::read_named(&file)?;
    let Parsed { source, options, .. } = spelling.compiler().call(|session| infer::parse_alone(session, &file))?;
    let pieces = pieces(source.text(), &options);
    let (mut defined, mut lines, mut names) = (BTreeSet::new(), Uses::new(), Uses::new());
    let (mut line, mut statement) = (0, None);
    for (index, (piece, span)) in pieces.iter().enumerate() {
        let spelt = |name: &str, sign: &Option<_>| format!("{name}{}", String::from_iter(sign.map(abi::Type::sign)));
        let name = match piece {
            Piece::Head(number) => {
                (line, statement) = (number.unwrap_or(line), None);
                defined.extend(*number);
                continue;
            }
            Piece::LineNumber(target) => {
                lines.entry(*target).or_default().insert(line);
                continue;
            }
            Piece::Name(name, sign) if !is_plain_word(statement, name) => {
                let next = pieces.get(index + 1).map(|(_, span)| source.slice(*span));
                let is_array = matches!(next, Some(b"(" | b"[")) || statement == Some(Keyword::Erase);
                spelt(name, sign) + if is_array { "()" } else { "" }
            }
            Piece::Function(name, sign) => format!("FN{}", spelt(name, sign)),
            _ => {
                statement = match piece {
                    Piece::Keyword(Keyword::Then | Keyword::Else) => None,
                    Piece::Keyword(keyword) => statement.or(Some(*keyword)),
                    _ => statement.filter(|_| source.slice(*span) != b":"),
                };
                continue;
            }
        };
        names.entry(name).or_default().insert(line);
    }
    // `ON ERROR GOTO 0` and `RESUME 0` name no line.
    lines.retain(|target, _| *target != 0 || defined.contains(&0));
    let label =
        |target: u16| if defined.contains(&target) { target.to_string() } else { format!("{target} (undefined)") };
    let lines = table("Line", lines.into_iter().map(|(target, uses)| (label(target), uses)).collect());
    console::print(format!("{lines}\n{}", table("Name", names.into_iter().collect())));
    Ok(())
}

fn is_plain_word(statement: Option<Keyword>, name: &str) -> bool {
    use Keyword::{Defdbl, Defint, Defsng, Defstr, Save};
    matches!(statement, Some(Defdbl | Defint | Defsng | Defstr))
        || statement.is_some_and(|keyword| PLAIN_WORDS.contains(&(keyword, name)))
        || matches!((statement, name), (Some(Save), "A" | "P") | (Some(Keyword::Run | Keyword::Load), "R"))
}

fn table(heading: &str, rows: Vec<(String, BTreeSet<u16>)>) -> String {
    let width = rows.iter().map(|(label, _)| label.len()).fold(heading.len(), usize::max);
    let mut text = format!("{heading:width$}  Used in\n");
    for (label, uses) in rows {
        _ = writeln!(text, "{label:width$}  {}", Vec::from_iter(uses.iter().map(u16::to_string)).join(" "));
    }
    text
}
