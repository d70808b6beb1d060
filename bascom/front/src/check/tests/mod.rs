//! What whole-program cases cannot show: which form the analyses choose, the limits, and the regrouped order.

mod builtins;
mod regrouping;

use abi::Dialect;
use baslib::Number;

use super::{Checked, build, check};
use crate::dialect::{Arrival, Options};
use crate::kernel::{Action, Argument, Expression, ExpressionKind, Part, Routine, Shape};
use crate::source::Source;
use crate::syntax::parse;

fn checked(text: &str, options: &Options) -> Checked {
    let source = Source::from_text("TEST.BAS", text);
    check(&source, &parse(&source, options), options)
}

fn mbasic() -> Options {
    Options { dialect: Dialect::Mbasic, ..Options::default() }
}

/// Numbers the lines of a program that has `|` between them, from 1.
fn numbered(lines: &str) -> String {
    lines.split('|').zip(1..).map(|(line, number)| format!("{number} {line}\n")).collect()
}

fn is_test_for_array(part: Part) -> bool {
    matches!(part, Part::Expression(Expression { kind: ExpressionKind::Exists(_), .. }))
}

fn is_undefined_function(part: Part) -> bool {
    let Part::Action(Action::Call(Routine::Raise, arguments)) = part else { return false };
    let undefined = Number::Integer(abi::error::UNDEFINED_FUNCTION.into());
    matches!(&arguments[0], Argument::Value(error) if build::constant(error) == Some(undefined))
}

/// The dynamic machinery that an interpreter's program pays for.
fn machinery(lines: &str, options: &Options) -> String {
    let program = checked(&numbered(lines), options).program;
    let arrays = program.variables.values().filter(|variable| matches!(variable.shape, Shape::Dynamic { .. }));
    let mut found: Vec<_> = arrays.filter_map(|array| array.name.clone()).collect();
    for action in &program.actions {
        let has = |wanted: fn(Part) -> bool| {
            let mut is_there = false;
            Part::Action(action).walk(&mut |part| is_there |= wanted(part));
            is_there
        };
        let signs = [
            ("loop", matches!(action, Action::Call(Routine::OpenFor | Routine::OpenWhile, _))),
            ("types", matches!(action, Action::Switch { .. })),
            ("guard", has(is_test_for_array)),
            ("choice", !matches!(action, Action::Call(..)) && has(is_undefined_function)),
        ];
        found.extend(signs.iter().filter(|(_, is_there)| *is_there).map(|(name, _)| name.to_string()));
    }
    found.join(" ")
}

fn assert_machinery(programs: &[(&str, &str)]) {
    for (lines, expected) in programs {
        assert_eq!(machinery(lines, &mbasic()), *expected, "in {lines}");
    }
}

#[test]
fn arrays_are_fixed_where_that_cannot_show() {
    assert_machinery(&[
        ("DIM A(5):A(1)=B(2,2)", ""),
        ("GOSUB 3|A(1)=1:END|DIM A(5):RETURN", ""),
        ("ON ERROR GOTO 3:DIM A(5)|A(9)=1:END|RESUME 2", ""),
        ("CLEAR:DIM A(5):A(1)=1:RUN", ""),
        ("DIM A(N):A(1)=1", "A"),
        ("IF X THEN DIM A(5)|A(1)=1", "A guard"),
        ("DIM A(5):CLEAR:A(1)=1", "A guard"),
        ("DIM A(5):ERASE A:DIM A(6):A(1)=1", "A"),
        ("A(1)=1:A(1,1)=2", "A guard guard"),
        ("OPTION BASE 1:DIM A(5):A(1)=B(1)", ""),
        ("A(1)=1:OPTION BASE 1", "A guard guard"),
    ]);
}

#[test]
fn types_and_functions_are_static_where_one_declaration_arrives() {
    assert_machinery(&[
        ("DEFINT A-Z:DEFDBL D|A=D:GOTO 1", ""),
        ("ON ERROR GOTO 3:DEFINT A-Z|A=1/B:END|A=ERR:RESUME 2", ""),
        ("IF X% THEN DEFINT A-C|A=B+C+D", "types"),
        ("IF X% THEN DEFINT A-C|D=A!", ""),
        ("DEF FNA(X)=X:Y=FNA(1):DEF FNA(X)=-X:Y=FNA(1)", ""),
        ("IF X THEN DEF FNA(X)=X|Y=FNA(1)", "choice"),
    ]);
}

#[test]
fn loops_are_branches_unless_the_stack_would_show() {
    assert_machinery(&[
        ("FOR I=1 TO N:FOR J=1 TO N:IF X THEN 3|NEXT J|GOSUB 4:NEXT I:END|FOR K=1 TO N:RETURN:NEXT", ""),
        ("WHILE X:FOR I=1 TO N:NEXT:WEND", ""),
        ("FOR I=1 TO 3:GOSUB 1:NEXT", ""),
        ("FOR I=1 TO N:GOSUB 1:NEXT", "loop"),
        ("FOR I=1 TO 3|NEXT:GOTO 2", "loop"),
        ("FOR I=1 TO 2:FOR J=1 TO 2:IF X THEN 3|NEXT|NEXT", "loop loop"),
        ("FOR I=1 TO 2:WHILE X:NEXT:WEND", "loop loop"),
        ("ON ERROR GOTO 2:FOR I=1 TO N:NEXT:END|RESUME NEXT", ""),
        ("ON ERROR GOTO 2:FOR I=1 TO 1/N:IF X THEN END ELSE NEXT:END|RESUME NEXT", "loop"),
    ]);
}

#[test]
fn a_chained_program_assumes_nothing_about_its_entries() {
    let options = Options { arrival: Arrival::Chained, entry_lines: vec![2], ..mbasic() };
    assert_eq!(machinery("DEFINT A:FOR I=1 TO 2|A=B(1):NEXT", &options), "B types guard guard");
}

/// The codes of the diagnostics that get a message.
fn messages(text: &str, options: &Options) -> String {
    let diagnostics = checked(text, options).diagnostics;
    let shown = diagnostics.iter().filter(|diagnostic| !diagnostic.consequence);
    shown.filter_map(|diagnostic| diagnostic.code?.letters()).collect::<Vec<_>>().join(" ")
}

#[test]
fn one_mistake_gives_one_message() {
    for (lines, expected) in [
        ("FOR I=1 TO|NEXT I", "SN"),
        ("FOR I=1 TO 2|NEXT J", "FN"),
        ("FOR I=1 TO 2:FOR J=1 TO 2|NEXT I|NEXT J", "FN"),
        ("IF A=( THEN FOR I=1 TO 2 ELSE 2|NEXT", "SN"),
        ("WHILE A$|WEND", "TM"),
        ("ON ERROR GOTO 2:ON ERROR GOTO 0|RESUME NEXT", "/E"),
        ("DIM A(N)|A(1)=2", "BS"),
        ("DEF FNA(X)=X+|PRINT FNA(1)", "SN"),
        ("DEF FNA(X)|DEF FNB(X)=X", "SN"),
        ("PRINT FNA(1);-A$:B=1/0", "UF TM /0"),
    ] {
        assert_eq!(messages(&numbered(lines), &Options::default()), expected, "in {lines}");
    }
}

/// Runs on a stack like the command's, as a test's own is small.
fn deep_messages(lines: String, options: Options) -> String {
    let thread = std::thread::Builder::new().stack_size(64 << 20);
    thread.spawn(move || messages(&numbered(&lines), &options)).unwrap().join().unwrap()
}

#[test]
fn nesting_and_expansion_have_limits() {
    let nested = |depth| format!("A={}B{}", "(".repeat(depth), ")".repeat(depth));
    let functions = |count: usize, body: &str| {
        let definitions = (1..count).map(|n| format!("|DEF FNA{n}={}", body.replace('@', &format!("FNA{}", n - 1))));
        format!("DEF FNA0=B{}|A=FNA{}", definitions.collect::<String>(), count - 1)
    };
    for options in [Options::default(), mbasic()] {
        for (lines, expected) in [
            (nested(900), ""),
            (format!("A=B{}", format!("+(B{})", "+B".repeat(200)).repeat(200)), "TC"),
            (nested(10_000), "TC"),
            (format!("A=B{}", "+B".repeat(10_000)), "TC"),
            (format!("{}END", "IF A THEN ".repeat(5_000)), ""),
            (functions(100, "@+1"), ""),
            (functions(150, "@+1+1+1+1+1+1+1+1+1+1"), "TC"),
            (functions(20, "@+@"), "TC"),
        ] {
            let start = lines[..40].to_owned();
            assert_eq!(deep_messages(lines, options.clone()), expected, "in {start}");
        }
    }
}

#[test]
fn variables_must_fit_their_memory() {
    let messages = |lines| messages(&numbered(lines), &Options::default());
    assert_eq!(messages("DIM A#(8000,8000),B#(8000,8000)"), "OM");
    assert_eq!(messages("DIM A%(20000),B%(20000):P=VARPTR(A%(0))"), "");
    assert_eq!(messages("DIM A%(20000),B%(20000):P=VARPTR(A%(0)):P=VARPTR(B%(0))"), "OM");
}
