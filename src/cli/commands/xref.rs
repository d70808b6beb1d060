//! `bascom xref`: where each line, variable and function is used.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use driver::infer;
use front::resolve::{Occurrence, Role, Symbol, TypedName};
use host::console;

use crate::cli::arguments::Xref;
use crate::shared::{Failure, files};

type Uses<K> = BTreeMap<K, BTreeSet<u16>>;

pub fn run(Xref { spelling, file }: Xref) -> Result<(), Failure> {
    let file = files::read_named(&file)?;
    let analysis = spelling.compiler().call(|session| infer::analyse_alone(session, &file))?;
    let (mut defined, mut lines, mut names) = (BTreeSet::new(), Uses::new(), Uses::new());
    for Occurrence { symbol, role, line, has_sign, .. } in analysis.occurrences() {
        let as_written = |TypedName { name, ty }| format!("{name}{}", String::from_iter(has_sign.then(|| ty.sign())));
        let name = match symbol {
            Symbol::Line(number) if role == Role::Definition => {
                defined.insert(number);
                continue;
            }
            Symbol::Line(target) => {
                lines.entry(target).or_default().insert(line);
                continue;
            }
            Symbol::Scalar(name) | Symbol::Parameter(_, name) => as_written(name),
            Symbol::Array(name) => as_written(name) + "()",
            Symbol::Function(name) => format!("FN{}", as_written(name)),
            Symbol::Routine(name) | Symbol::CommonBlock(name) => name,
        };
        names.entry(name).or_default().insert(line);
    }
    // `ERL=0` asks whether there has been an error.
    lines.retain(|target, _| *target != 0 || defined.contains(&0));
    let label =
        |target: u16| if defined.contains(&target) { target.to_string() } else { format!("{target} (undefined)") };
    let lines = table("Line", lines.into_iter().map(|(target, uses)| (label(target), uses)).collect());
    console::print(format!("{lines}\n{}", table("Name", names.into_iter().collect())));
    Ok(())
}

fn table(heading: &str, rows: Vec<(String, BTreeSet<u16>)>) -> String {
    let width = rows.iter().map(|(label, _)| label.len()).fold(heading.len(), usize::max);
    let mut text = format!("{heading:width$}  Used in\n");
    for (label, uses) in rows {
        _ = writeln!(text, "{label:width$}  {}", Vec::from_iter(uses.iter().map(u16::to_string)).join(" "));
    }
    text
}
