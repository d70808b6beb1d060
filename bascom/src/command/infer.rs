//! Works out from a program's text which dialect it is in and which switches it needs, and says why.
//!
//! Most of it is by trial: of two ways to parse the text, the one that finds fewer faults is right. A sound program is
//! parsed once.

use std::collections::HashSet;

use super::session::{Failure, Session};
use super::stages::{File, Parsed, Program};
use crate::diagnostic::Diagnostic;
use crate::dialect::{Dialect, Options};
use crate::kernel::Arithmetic;
use crate::source::Span;
use crate::syntax::{Keyword, Kind, Resume, Variable};

/// Why a program is not one for the BASIC-80 interpreter.
pub struct Evidence {
    pub dialect: Dialect,
    pub span: Span,
    pub reason: &'static str,
}

impl Evidence {
    pub fn of_bascom(span: Span, reason: &'static str) -> Evidence {
        Evidence { dialect: Dialect::Bascom, span, reason }
    }

    fn of_gw(span: Span, reason: &'static str) -> Evidence {
        Evidence { dialect: Dialect::Gw, span, reason }
    }

    pub fn note(&self) -> Diagnostic {
        let name = if self.dialect == Dialect::Gw { "gw" } else { "bascom" };
        Diagnostic::note(self.span, format!("taking --dialect {name}, because {}", self.reason))
    }
}

/// An interpreter that the user has named is followed to the letter, errors and all.
fn may_adapt(session: &Session, options: &Options) -> bool {
    session.settings.dialect.is_none() || options.rules().needs_switches
}

/// The places of the mistakes that the parser found, whether or not a run would stop at them.
fn faults(parsed: &Parsed) -> impl Iterator<Item = Span> {
    let loose =
        parsed.tree.diagnostics.iter().filter(|diagnostic| diagnostic.code.is_some() && !diagnostic.consequence);
    let statements = parsed.tree.statements.iter().filter(|statement| {
        statement.fault.is_some() || matches!(&statement.kind, Kind::DefFn(function) if function.body.is_err())
    });
    loose.map(|diagnostic| diagnostic.primary.span).chain(statements.map(|statement| statement.span))
}

/// The first fault of one reading that another does not have, if that other has fewer.
fn mended(before: &Parsed, after: &Parsed) -> Option<Span> {
    let line_of = |parsed: &Parsed, span: Span| parsed.source.line_index(span.start);
    let left: Vec<_> = faults(after).map(|span| line_of(after, span)).collect();
    let first = faults(before).next().filter(|_| left.len() < faults(before).count())?;
    let left: HashSet<_> = left.into_iter().collect();
    Some(faults(before).find(|&span| !left.contains(&line_of(before, span))).unwrap_or(first))
}

fn unnumbered_lines(parsed: &Parsed) -> impl Iterator<Item = Span> {
    let lines = parsed.tree.statements.iter().filter(|statement| matches!(statement.kind, Kind::Line(None)));
    // A line whose number is too high has none either, but its digits are in its span.
    lines.map(|line| line.span).filter(|span| span.range().is_empty())
}

/// Parses a file with the switches that it needs.
pub fn parse(session: &Session, file: &File, options: Options) -> Result<Parsed, Failure> {
    let mut parsed = file.parse(session, options)?;
    let needs_switches = parsed.options.rules().needs_switches;
    let mut notes = Vec::new();
    let unnumbered = unnumbered_lines(&parsed).next();
    if let Some(span) = unnumbered.filter(|_| needs_switches) {
        parsed = file.parse(session, Options { free_numbering: true, ..parsed.options })?;
        notes.push(Diagnostic::note(span, "taking /C, because this line has no number"));
    }
    if may_adapt(session, &parsed.options) && !parsed.options.crunched && faults(&parsed).next().is_some() {
        let crunched = file.parse(session, Options { crunched: true, ..parsed.options.clone() })?;
        if let Some(span) = mended(&parsed, &crunched).filter(|_| !is_rather_a_slip(&parsed, &crunched)) {
            let switch = if needs_switches { "/4" } else { "--crunched" };
            notes.push(Diagnostic::note(span, format!("taking {switch}, because keywords here have no blanks")));
            parsed = crunched;
        }
    }
    if needs_switches {
        if let Some(span) = parsed.find(|kind| matches!(kind, Kind::Resume(Resume::Retry | Resume::Next))) {
            (parsed.options.traps, parsed.options.resumes) = (true, true);
            notes.push(Diagnostic::note(span, "taking /X, because of this RESUME"));
        } else if let Some(span) = parsed.find(|kind| matches!(kind, Kind::OnError(_))) {
            parsed.options.traps = true;
            notes.push(Diagnostic::note(span, "taking /E, because of this ON ERROR GOTO"));
        }
    }
    parsed.diagnostics.extend(notes);
    Ok(parsed)
}

/// One or two missing blanks are no reason to cut names so short that two variables become one.
fn is_rather_a_slip(plain: &Parsed, crunched: &Parsed) -> bool {
    let counted = plain.options.rules().crunched_name_length;
    let mut beginnings = HashSet::new();
    let merges_names = !assigned_names(plain).iter().all(|name| beginnings.insert(&name[..name.len().min(counted)]));
    merges_names && faults(plain).count() < faults(crunched).count() + 3
}

/// Checks a program, and again with NEXT paired by its variable if a loop needs that.
pub fn check(session: &Session, parsed: Parsed) -> Program {
    let Program { mut parsed, checked } = parsed.check(session);
    let may_pair = may_adapt(session, &parsed.options) && parsed.options.rules().stacks_loops;
    let Some(span) = checked.unpaired.filter(|_| may_pair && !parsed.options.next_by_variable) else {
        return Program { parsed, checked };
    };
    parsed.options.next_by_variable = true;
    parsed.diagnostics.push(Diagnostic::note(span, "taking --next-by-variable, because FOR and NEXT do not pair here"));
    parsed.check(session)
}

/// Looks at a program that was parsed as mbasic. `assigned` has the names that any program of its system sets.
pub fn other_dialect(session: &Session, file: &File, parsed: &Parsed, assigned: &HashSet<&str>) -> Option<Evidence> {
    let trial = |dialect| parse(session, file, session.settings.options(dialect)).ok();
    let is_unset = |name: &String| !assigned.contains(name.as_str());
    match (parsed.source.saved_by, parsed.source.first_include) {
        (Some(Dialect::Gw), _) => Some(Evidence::of_gw(Span::default(), "GW-BASIC saved this file")),
        (_, Some(span)) => Some(Evidence::of_bascom(span, "of this %INCLUDE")),
        (Some(_), None) => sign_of_bascom(parsed, is_unset, || trial(Dialect::Bascom)),
        (None, None) => sign_of_gw(parsed, is_unset, || trial(Dialect::Gw))
            .or_else(|| sign_of_bascom(parsed, is_unset, || trial(Dialect::Bascom))),
    }
}

fn sign_of_gw(
    parsed: &Parsed,
    is_unset: impl Fn(&String) -> bool,
    trial: impl Fn() -> Option<Parsed>,
) -> Option<Evidence> {
    // TIMER and DATE$ are good names in BASIC-80, so only a program that never sets them means the functions.
    let reserved: HashSet<_> =
        Keyword::of_dialect(Dialect::Gw).map(|word| word.spelling().trim_end_matches('$')).collect();
    let suspects: Vec<_> =
        parsed.tree.names.iter().filter(|name| is_unset(name) && reserved.contains(name.as_str())).collect();
    let gw = (faults(parsed).next().is_some() || !suspects.is_empty()).then(trial)??;
    if let Some(span) = mended(parsed, &gw) {
        return Some(Evidence::of_gw(span, "this statement is GW-BASIC's"));
    }
    let function = suspects.iter().find(|name| !gw.tree.names.contains(name)).filter(|_| is_no_worse(&gw, parsed))?;
    Some(Evidence::of_gw(first_use(parsed, function), "this uses a function of GW-BASIC"))
}

fn sign_of_bascom(
    parsed: &Parsed,
    is_unset: impl Fn(&String) -> bool,
    trial: impl Fn() -> Option<Parsed>,
) -> Option<Evidence> {
    let call =
        parsed.find(|kind| matches!(kind, Kind::Call { routine, .. } if is_unset(&parsed.tree.names[routine.name])));
    let bascom = (faults(parsed).next().is_some() || call.is_some()).then(trial)??;
    if let Some(span) = bascom.find(|kind| matches!(kind, Kind::Common { block: Some(_), .. })) {
        return Some(Evidence::of_bascom(span, "this COMMON has a name"));
    }
    if let Some(span) = call.filter(|_| is_no_worse(&bascom, parsed)) {
        return Some(Evidence::of_bascom(span, "this calls a routine by its name"));
    }
    if let Some(span) = unnumbered_lines(&bascom).next() {
        // A few stray lines in a program that the compiler would refuse as well are best reported as just that.
        let lines = bascom.kinds().filter(|kind| matches!(kind, Kind::Line(_))).count();
        let is_meant = faults(&bascom).next().is_none() || unnumbered_lines(&bascom).count() * 2 > lines;
        return is_meant.then(|| Evidence::of_bascom(span, "lines have no numbers"));
    }
    let mut culprits = parsed.tree.statements.iter().filter_map(|it| Some(it.fault.as_ref()?.diagnostic.primary.span));
    let continues = |span: &Span| matches!(parsed.source.text()[span.start as usize..], [b'_', next, ..] if !next.is_ascii_alphanumeric());
    let span = culprits.find(continues).filter(|_| is_no_worse(&bascom, parsed))?;
    Some(Evidence::of_bascom(span, "an underscore continues this line"))
}

fn is_no_worse(one: &Parsed, other: &Parsed) -> bool {
    faults(one).count() <= faults(other).count()
}

/// The first statement whose text has a word.
fn first_use(parsed: &Parsed, word: &str) -> Span {
    let has_word = |&span: &Span| {
        parsed.source.slice(span).windows(word.len()).any(|text| text.eq_ignore_ascii_case(word.as_bytes()))
    };
    parsed.tree.statements.iter().map(|statement| statement.span).find(has_word).unwrap_or_default()
}

/// The names, without their type signs, of the variables to which a program gives values.
pub fn assigned_names(parsed: &Parsed) -> HashSet<&str> {
    let mut names = HashSet::new();
    let mut add = |variable: &Variable| _ = names.insert(parsed.tree.names[variable.name].as_str());
    for kind in parsed.kinds() {
        match kind {
            Kind::Assign(target, _) | Kind::LineInput { target, .. } => add(&target.variable),
            Kind::Read(targets) | Kind::Input { targets, .. } => {
                targets.iter().for_each(|target| add(&target.variable))
            }
            Kind::Field { fields, .. } => fields.iter().for_each(|(_, target)| add(&target.variable)),
            Kind::Common { members, .. } => members.iter().for_each(|member| add(&member.variable)),
            Kind::DefFn(function) => function.parameters.iter().for_each(&mut add),
            Kind::For(head) => add(&head.variable),
            _ => {}
        }
    }
    names
}

pub fn inexact_power(parsed: &Parsed) -> Option<Diagnostic> {
    let span = parsed.tree.first_power.filter(|_| parsed.options.arithmetic() == Arithmetic::Bascom)?;
    Some(Diagnostic::note(span, "`^` is as inexact as in 1981, when 3^2 was 9.00003; --ieee is accurate"))
}

pub fn delay_loop(parsed: &Parsed) -> Option<Diagnostic> {
    let statements = || parsed.tree.statements.iter().filter(|statement| !matches!(statement.kind, Kind::Line(_)));
    let mut pairs = statements().zip(statements().skip(1)).filter(|_| !parsed.options.pace);
    let (head, _) = pairs.find(|(head, next)| matches!((&head.kind, &next.kind), (Kind::For(_), Kind::Next(_))))?;
    Some(Diagnostic::note(head.span, "this empty loop was a delay; --pace runs the program at its old speed"))
}
