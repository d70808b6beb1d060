//! What only `bascom check` reports: unreachable lines, variables that are read but never set, and [`failures`].

mod failures;

use std::collections::{BTreeSet, HashSet};

use abi::Routine;
use abi::routines::Effect;
use cranelift_entity::SecondaryMap;
pub use failures::certain_failures;
use front::analysis::{Analysis, Parsed};
use front::check::Checked;
use front::diagnostic::{Diagnostic, Severity};
use front::kernel::{Action, Expression, ExpressionKind, Label, Part, Program, Shape, Target, VariableId};
use front::source::Source;
use front::syntax::{Statement, StatementKind, Tree};

pub fn warnings(Analysis { parsed, checked }: &Analysis) -> Vec<Diagnostic> {
    // A faulty statement neither leads on nor sets anything, and it has its message already.
    if checked
        .diagnostics
        .iter()
        .any(|diagnostic| diagnostic.code.is_some_and(|code| code.severity() == Severity::Error))
    {
        return Vec::new();
    }
    let mut warnings = unreachable_lines(&parsed.source, &parsed.tree, &checked.program);
    warnings.extend(unset_variables(parsed, checked));
    warnings.sort_by_key(|warning| warning.primary.span);
    warnings
}

/// One warning for each run of lines. An included file serves other programs too, so its lines may go unused.
fn unreachable_lines(source: &Source, tree: &Tree, program: &Program) -> Vec<Diagnostic> {
    let reached = reached_positions(program);
    let mut runs: Vec<(&Statement, &Statement)> = Vec::new();
    let mut in_run = false;
    for line in tree
        .statements
        .as_values_slice()
        .chunk_by(|_, next| !matches!(next.kind, StatementKind::LineStart(_) | StatementKind::EndOfText))
    {
        let Some(first) = line.iter().find(|statement| does_something(&statement.kind)) else { continue };
        let is_reached = source.is_included(first.span)
            || reached.range(first.span.start..=line[line.len() - 1].span.end.max(first.span.start)).next().is_some();
        match runs.last_mut() {
            _ if is_reached => {}
            Some((_, last)) if in_run => *last = first,
            _ => runs.push((first, first)),
        }
        in_run = !is_reached;
    }
    let warnings = runs.into_iter().map(|(first, last)| match first.line == last.line {
        true => Diagnostic::warning(first.span, "nothing leads to this line"),
        false => Diagnostic::warning(first.span, format!("nothing leads to lines {} to {}", first.line, last.line)),
    });
    warnings.collect()
}

/// Declarations act where they stand, an END is often put in for good measure, and a loop needs its end in any case.
fn does_something(kind: &StatementKind) -> bool {
    !matches!(
        kind,
        StatementKind::LineStart(_)
            | StatementKind::EndOfText
            | StatementKind::Data(_)
            | StatementKind::Dim(_)
            | StatementKind::DefFn(_)
            | StatementKind::DefType(..)
            | StatementKind::OptionBase(_)
            | StatementKind::Common { .. }
            | StatementKind::Erase(_)
            | StatementKind::Trace(_)
            | StatementKind::Next(_)
            | StatementKind::Wend
    ) && !kind.is_ending()
}

/// The places in the text of the statements that a run can reach, if any condition can go either way.
fn reached_positions(program: &Program) -> BTreeSet<u32> {
    let mut places: SecondaryMap<Label, Option<usize>> = SecondaryMap::new();
    for (index, action) in program.actions.iter().enumerate() {
        if let Action::Label(label) = action {
            places[*label] = Some(index);
        }
    }
    let mut is_reached = vec![false; program.actions.len()];
    let mut positions = BTreeSet::new();
    let mut starts: Vec<_> = program.line_entries.iter().filter_map(|&(_, label)| places[label]).chain([0]).collect();
    while let Some(start) = starts.pop() {
        for (action, is_reached) in program.actions[start..].iter().zip(&mut is_reached[start..]) {
            if std::mem::replace(is_reached, true) {
                break;
            }
            Part::Action(action)
                .walk(&mut |part| starts.extend(destinations(part).iter().filter_map(|&it| places[it])));
            if let Action::At(site) = action {
                positions.insert(program.sites[*site].position);
                starts.extend(program.sites[*site].next.filter(|_| program.traps_errors).and_then(|it| places[it]));
            }
            let ends = |routine: &Routine| matches!(routine.signature().effect, Effect::Ends | Effect::Chains);
            if matches!(action, Action::Jump(_) | Action::Return(_))
                || matches!(action, Action::Call(routine, _) if ends(routine))
            {
                break;
            }
        }
    }
    positions
}

fn unset_variables(parsed: &Parsed, Checked { program, mentions, .. }: &Checked) -> Vec<Diagnostic> {
    let (mut read, mut written) = (BTreeSet::new(), BTreeSet::new());
    for action in &program.actions {
        Part::Action(action).walk(&mut |part| match part {
            Part::Expression(Expression { kind: ExpressionKind::Read(place), .. }) => _ = read.insert(place.variable),
            Part::Written(place) => _ = written.insert(place.variable),
            _ => {}
        });
    }
    // Where a DEFINT acts as it runs, one name in the text can stand for variables of several types.
    let retypes = parsed.options.rules().runs_declarations
        && parsed.kinds().any(|kind| matches!(kind, StatementKind::DefType(..)));
    let identity = |id: VariableId| {
        let variable = &program.variables[id];
        (&variable.name, variable.shape == Shape::Scalar, (!retypes).then_some(variable.ty))
    };
    let in_common = program.commons.iter().flat_map(|common| &common.members);
    let mut settled: HashSet<_> = written.iter().chain(in_common).map(|&id| identity(id)).collect();
    let unset = read.into_iter().filter(|&id| settled.insert(identity(id)));
    let warnings = unset.filter_map(|id| {
        let variable = &program.variables[id];
        let name = variable.name.as_ref().filter(|_| !variable.shared && !variable.guest)?;
        let what = if variable.shape == Shape::Scalar { "" } else { "the array " };
        let sign = Some(variable.ty.sign()).filter(|&sign| sign == '$').map(String::from).unwrap_or_default();
        Some(Diagnostic::warning(mentions[id], format!("{what}`{name}{sign}` is read but never set")))
    });
    warnings.collect()
}

/// The labels to which a part of an action may send the run.
fn destinations(part: Part<'_>) -> &[Label] {
    match part {
        Part::Action(Action::Switch { targets, .. }) => targets,
        Part::Action(
            Action::Jump(Target::Label(label))
            | Action::Gosub(Target::Label(label))
            | Action::Return(Some(label))
            | Action::Branch { to: label, .. },
        )
        | Part::Expression(Expression { kind: ExpressionKind::EntryOf(label), .. }) => std::slice::from_ref(label),
        _ => &[],
    }
}
