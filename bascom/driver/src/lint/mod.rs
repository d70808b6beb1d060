//! What only `bascom check` reports: unreachable lines, variables that are read but never set, and [`failures`].

mod failures;

use std::collections::{BTreeSet, HashSet};

use abi::Routine;
use abi::routines::Effect;
pub use failures::certain_failures;

use front::check::Checked;
use front::diagnostic::{Diagnostic, Severity};
use front::index::IdVec;
use front::kernel::{Action, Argument, Expression, ExpressionKind, Label, Place, Program, Shape, Target, VariableId};
use front::source::Source;
use front::syntax::{Kind, Statement, Tree};

pub fn warnings(source: &Source, tree: &Tree, checked: &Checked) -> Vec<Diagnostic> {
    // A faulty statement neither leads on nor sets anything, and it has its message already.
    if checked
        .diagnostics
        .iter()
        .any(|diagnostic| diagnostic.code.is_some_and(|code| code.severity() == Severity::Error))
    {
        return Vec::new();
    }
    let mut warnings = unreachable_lines(source, tree, &checked.program);
    warnings.extend(unset_variables(tree, checked));
    warnings.sort_by_key(|warning| warning.primary.span);
    warnings
}

/// One warning for each run of lines. An included file serves other programs too, so its lines may go unused.
fn unreachable_lines(source: &Source, tree: &Tree, program: &Program) -> Vec<Diagnostic> {
    let reached = reached_positions(program);
    let mut runs: Vec<(&Statement, &Statement)> = Vec::new();
    let mut in_run = false;
    for line in tree.statements.chunk_by(|_, next| !matches!(next.kind, Kind::Line(_) | Kind::EndOfText)) {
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
fn does_something(kind: &Kind) -> bool {
    !matches!(
        kind,
        Kind::Line(_)
            | Kind::EndOfText
            | Kind::Data(_)
            | Kind::Dim(_)
            | Kind::DefFn(_)
            | Kind::DefType(..)
            | Kind::OptionBase(_)
            | Kind::Common { .. }
            | Kind::Erase(_)
            | Kind::Trace(_)
            | Kind::Next(_)
            | Kind::Wend
            | Kind::Command(Routine::End | Routine::Stop, _)
    )
}

/// The places in the text of the statements that a run can reach, if any condition can go either way.
fn reached_positions(program: &Program) -> BTreeSet<u32> {
    let mut places: IdVec<Label, Option<usize>> = IdVec::filled(None, program.label_count);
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
            let mut uses = Uses::default();
            uses.action(action);
            if let Action::At(site) = action {
                positions.insert(program.sites[*site].position);
                uses.labels.extend(program.sites[*site].next.filter(|_| program.traps_errors));
            }
            starts.extend(uses.labels.into_iter().filter_map(|label| places[label]));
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

fn unset_variables(tree: &Tree, Checked { program, mentions, .. }: &Checked) -> Vec<Diagnostic> {
    let mut uses = Uses::default();
    program.actions.iter().for_each(|action| uses.action(action));
    // Where a DEFINT acts as it runs, one name in the text can stand for variables of several types.
    let retypes = program.semantics.left_to_right
        && tree.statements.iter().any(|statement| matches!(statement.kind, Kind::DefType(..)));
    let identity = |id: VariableId| {
        let variable = &program.variables[id];
        (&variable.name, variable.shape == Shape::Scalar, (!retypes).then_some(variable.ty))
    };
    let in_common = program.commons.iter().flat_map(|common| &common.members);
    let mut settled: HashSet<_> = uses.written.iter().chain(in_common).map(|&id| identity(id)).collect();
    let unset = uses.read.into_iter().filter(|&id| settled.insert(identity(id)));
    let warnings = unset.filter_map(|id| {
        let variable = &program.variables[id];
        let name = variable.name.as_ref().filter(|_| !variable.shared && !variable.guest)?;
        let what = if variable.shape == Shape::Scalar { "" } else { "the array " };
        let sign = Some(variable.ty.sign()).filter(|&sign| sign == '$').map(String::from).unwrap_or_default();
        Some(Diagnostic::warning(mentions[id], format!("{what}`{name}{sign}` is read but never set")))
    });
    warnings.collect()
}

/// What some actions mention.
#[derive(Default)]
struct Uses {
    read: BTreeSet<VariableId>,
    written: BTreeSet<VariableId>,
    labels: Vec<Label>,
}

impl Uses {
    fn action(&mut self, action: &Action) {
        match action {
            Action::At(_) | Action::Label(_) | Action::Erase(_) => {}
            Action::Jump(Target::Label(label)) | Action::Gosub(Target::Label(label)) => self.labels.push(*label),
            Action::Jump(Target::Computed(value)) | Action::Gosub(Target::Computed(value)) | Action::Discard(value) => {
                self.expression(value);
            }
            Action::Return(label) => self.labels.extend(label),
            Action::Branch { condition, to, .. } => {
                self.expression(condition);
                self.labels.push(*to);
            }
            Action::Switch { selector, targets } => {
                self.expression(selector);
                self.labels.extend(targets);
            }
            Action::Assign(place, value) | Action::Justify { place, value, .. } => {
                self.write(place);
                self.expression(value);
            }
            Action::Swap(first, second) => [first, second].into_iter().for_each(|place| self.write(place)),
            Action::Overwrite { place, start, length, value } => {
                self.write(place);
                self.expressions([start, value].into_iter().chain(length));
            }
            Action::Poke { address, value } => self.expressions([address, value]),
            Action::Dimension(_, bounds) => self.expressions(bounds),
            Action::Call(_, arguments) => self.arguments(arguments),
        }
    }

    fn expression(&mut self, expression: &Expression) {
        use ExpressionKind::*;
        match &expression.kind {
            Constant(_) | External(_) | Exists(_) | Attention => {}
            Read(place) => {
                self.read.insert(place.variable);
                self.expressions(&place.subscripts);
            }
            AddressOf(place) => self.write(place),
            EntryOf(label) => self.labels.push(*label),
            Unary(_, operand) => self.expression(operand),
            Binary(_, a, b) | Compare(_, a, b) | Left(a, b) | Right(a, b) => self.expressions([&**a, b]),
            Middle { text: a, start: b, length: c } | Find { text: a, wanted: b, start: c } => {
                self.expressions([&**a, b].into_iter().chain(c.as_deref()));
            }
            Join(parts) => self.expressions(parts),
            Call(_, arguments) => self.arguments(arguments),
            After(actions, value) => {
                actions.iter().for_each(|action| self.action(action));
                self.expression(value);
            }
        }
    }

    fn expressions<'a>(&mut self, expressions: impl IntoIterator<Item = &'a Expression>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn arguments(&mut self, arguments: &[Argument]) {
        for argument in arguments {
            match argument {
                Argument::Value(value) => self.expression(value),
                Argument::Variable(place) => self.write(place),
            }
        }
    }

    fn write(&mut self, place: &Place) {
        self.written.insert(place.variable);
        self.expressions(&place.subscripts);
    }
}
