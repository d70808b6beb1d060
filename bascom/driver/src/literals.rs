//! The strings in a program's text, and which of them go into the names of files.

use std::collections::{HashMap, HashSet};

use abi::Type;
use front::builtins::Keyword;
use front::dialect::Machine;
use front::lexer::Name;
use front::source::{Source, Span};
use front::syntax::{Expression, Form, StatementKind, Tree, Variable};

#[derive(Clone, Copy)]
pub(crate) struct Literal<'a> {
    pub text: &'a [u8],
    pub span: Span,
}

impl Literal<'_> {
    pub fn of(expression: &Expression) -> Option<Literal<'_>> {
        let Form::Text(text) = &expression.form else { return None };
        Some(Literal { text, span: expression.span })
    }

    pub fn begins_with_drive(&self) -> bool {
        matches!(self.text, [letter, b':', rest @ ..] if letter.is_ascii_alphabetic() && !rest.starts_with(b" "))
    }
}

/// The items of DATA too.
pub(crate) fn all<'a>(source: &'a Source, tree: &'a Tree) -> impl Iterator<Item = Literal<'a>> {
    tree.kinds().flat_map(|kind| {
        let items = if let StatementKind::Data(items) = kind { &items[..] } else { &[] };
        let items = items.iter().map(|&span| {
            let item = source.slice(span).trim_ascii();
            let quoted = item.strip_prefix(b"\"").and_then(|rest| rest.split(|&byte| byte == b'"').next());
            Literal { text: quoted.unwrap_or(item), span }
        });
        kind.expressions().into_iter().flat_map(Expression::parts).filter_map(Literal::of).chain(items)
    })
}

/// The operands with which a statement names data files.
pub(crate) fn data_file_operands(kind: &StatementKind) -> Vec<&Expression> {
    match kind {
        StatementKind::OpenAs(open) => vec![&open.name],
        StatementKind::Command(Keyword::Kill | Keyword::Name, _) => kind.expressions(),
        _ => Vec::from_iter(kind.argument_of(Keyword::Open, 2)),
    }
}

fn file_operands(kind: &StatementKind, machine: Machine) -> Vec<&Expression> {
    match kind {
        StatementKind::Command(Keyword::Files, _) if machine == Machine::Cpm => kind.expressions(),
        StatementKind::RunFile { .. } | StatementKind::Editing { .. } => kind.expressions(),
        StatementKind::Chain(chain) => vec![&chain.name],
        _ => data_file_operands(kind),
    }
}

/// Those that stand in the name of a file, or that assignments may bring there.
pub(crate) fn in_file_names(tree: &Tree, machine: Machine) -> Vec<Literal<'_>> {
    let may_be_string = |variable: &Variable| variable.sign.is_none_or(|sign| sign == Type::Text);
    let mut assigned: HashMap<(Name, Option<Type>), Vec<&Expression>> = HashMap::new();
    for kind in tree.kinds() {
        if let StatementKind::Assign(target, value) = kind
            && may_be_string(&target.variable)
        {
            assigned.entry((target.variable.name, target.variable.sign)).or_default().push(value);
        }
    }
    let mut waiting: Vec<_> = tree.kinds().flat_map(|kind| file_operands(kind, machine)).collect();
    let mut literals = Vec::new();
    while let Some(expression) = waiting.pop() {
        match &expression.form {
            Form::Text(_) => literals.extend(Literal::of(expression)),
            Form::Read(read) => {
                waiting.extend(assigned.remove(&(read.variable.name, read.variable.sign)).into_iter().flatten())
            }
            form => waiting.extend(form.operands()),
        }
    }
    literals.sort_by_key(|literal| literal.span);
    literals
}

/// [`abi::Program::file_names`], by which the runtime knows what the program holds to be on which drive.
pub fn file_names(source: &Source, tree: &Tree, machine: Machine) -> Vec<u8> {
    let whole_names: Vec<_> = tree.kinds().flat_map(data_file_operands).collect();
    if whole_names.is_empty() {
        return Vec::new();
    }
    let on_drives: Vec<_> = all(source, tree).filter(Literal::begins_with_drive).collect();
    // A name such as `D$+":"+F$` gets its drive during the run.
    let lone_colon = in_file_names(tree, machine).into_iter().find(|literal| literal.text.starts_with(b":"));
    if on_drives.is_empty() && lone_colon.is_none() {
        return Vec::new();
    }
    let mut seen = HashSet::new();
    let literals = on_drives.into_iter().chain(lone_colon).chain(whole_names.into_iter().filter_map(Literal::of));
    literals.filter(|literal| seen.insert(literal.text)).flat_map(|literal| [literal.text, b"\0"].concat()).collect()
}
