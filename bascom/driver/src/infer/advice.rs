//! Notes on options that a program can do without, but that its user may want.

use front::analysis::Parsed;
use front::diagnostic::Diagnostic;
use front::kernel::Arithmetic;
use front::syntax::StatementKind;

pub fn inexact_power(parsed: &Parsed) -> Option<Diagnostic> {
    let span = parsed.tree.first_power.filter(|_| parsed.options.arithmetic() == Arithmetic::Bascom)?;
    Some(Diagnostic::note(span, "`^` is as inexact as in 1981, when 3^2 was 9.00003; --ieee is accurate"))
}

pub fn delay_loop(parsed: &Parsed) -> Option<Diagnostic> {
    let statements =
        || parsed.tree.statements.values().filter(|statement| !matches!(statement.kind, StatementKind::LineStart(_)));
    let mut pairs = statements().zip(statements().skip(1)).filter(|_| !parsed.options.pace);
    let (head, _) = pairs
        .find(|(head, next)| matches!((&head.kind, &next.kind), (StatementKind::For(_), StatementKind::Next(_))))?;
    Some(Diagnostic::note(head.span, "this empty loop was a delay; --pace runs the program at its old speed"))
}
