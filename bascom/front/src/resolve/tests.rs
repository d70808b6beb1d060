use std::path::Path;

use super::{Occurrence, Role, Symbol, TypedName};
use crate::dialect::{Dialect, Options};

fn describe(occurrence: &Occurrence) -> String {
    let typed = |name: &TypedName| format!("{}{}", name.name, name.ty.sign());
    let symbol = match &occurrence.symbol {
        Symbol::Line(number) => number.to_string(),
        Symbol::Scalar(name) => typed(name),
        Symbol::Array(name) => typed(name) + "()",
        Symbol::Function(name) => format!("FN{}", typed(name)),
        Symbol::Parameter(_, name) => format!("({})", typed(name)),
        Symbol::Routine(name) => name.clone(),
        Symbol::CommonBlock(name) => format!("/{name}/"),
    };
    let mark = match occurrence.role {
        Role::Definition => ":",
        Role::Target => "=",
        Role::Use => "",
        Role::Unparsed => "?",
    };
    symbol + mark
}

fn occurrences(dialect: Dialect, text: &str) -> Vec<Occurrence> {
    let open = &mut |name: &str, _: &Path| Ok((name.into(), b"15 DEFSTR S:S=T\n".to_vec()));
    let options = Options { dialect, ..Options::default() };
    crate::analyse(Path::new("MAIN"), text.as_bytes(), open, options).unwrap().occurrences()
}

#[track_caller]
fn check(dialect: Dialect, text: &str, expected: &str) {
    assert_eq!(Vec::from_iter(occurrences(dialect, text).iter().map(describe)).join(" "), expected);
}

#[test]
fn names_have_the_types_of_their_place() {
    check(Dialect::Bascom, "10 A=1:DEFINT A:DIM A(2):A(A)=A!", "10: A!= A%(): A%()= A% A!");
    check(Dialect::Mbasic, "10 IF X THEN DEFINT A\n20 READ A", "10: X! 20: A%= A!=");
}

#[test]
fn a_parameter_hides_a_variable() {
    check(Dialect::Bascom, "10 DEF FNA(X)=X+Y:X=FNA(X)", "10: FNA!: (X!): (X!) Y! X!= FNA! X!");
}

#[test]
fn the_words_of_a_statement_are_no_variables() {
    check(Dialect::Bascom, "10 %INCLUDE DEFS\n20 CALL WORK(S)", "10: 15: S$= T! 20: WORK S$=");
    check(Dialect::Bascom, "10 COMMON /POOL/ N", "10: /POOL/ N!");
    check(Dialect::Gw, "10 DEF SEG:LINE -(X,1),,BF:OPEN F$ FOR OUTPUT AS 1:GET (0,0)-(1,1),P", "10: X! F$ P!()=");
}

#[test]
fn lines_are_found_wherever_they_are_named() {
    check(Dialect::Mbasic, "10 ON ERROR GOTO 0:IF ERL=20 THEN 30 ELSE RESUME 0", "10: 20 30");
    check(Dialect::Mbasic, "10 CHAIN MERGE F$,5,DELETE 20-30:LIST 40-50", "10: F$ 20 30 40? 50?");
}

#[test]
fn faulty_and_lost_text_is_read_by_its_words() {
    check(Dialect::Mbasic, "10 PRINT A;(B(1) GOTO 20:C=1", "10: A! B!()? 20? C!=");
    check(Dialect::Mbasic, "10 GOTO 20\n10 A=1", "10: 20? 10: A!=");
}

#[test]
fn an_occurrence_has_its_place() {
    let found = occurrences(Dialect::Mbasic, "20 GOTO 10\n10 AB$=\"\"");
    let places = found.iter().map(|it| (it.line, it.span.range(), it.has_sign));
    assert_eq!(
        Vec::from_iter(places),
        [(20, 0..2, false), (20, 8..10, false), (10, 11..13, false), (10, 14..17, true)]
    );
}
