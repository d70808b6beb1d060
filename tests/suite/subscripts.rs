//! Without /D a stray subscript never reaches another element or variable.

use crate::support::Disk;

/// Runs the statements with I% and J% read from the keyboard, where the optimiser cannot know them.
fn outcome(declarations: &str, statements: &str, [i, j]: [i32; 2]) -> String {
    let text = format!(
        "10 {declarations}\n20 ON ERROR GOTO 50:INPUT I%,J%\n30 {statements}\n40 END\n50 PRINT \"error\";ERR:END\n"
    );
    let disk = Disk::with(&[("P.BAS", text)]);
    let [plain, optimised] = ["--no-optimise", ""].map(|option| {
        let command = format!("bascom run --quiet --dialect bascom --unchecked {option} P.BAS");
        disk.run_with_keys(&command, format!("{i},{j}\n")).succeeds()
    });
    assert_eq!(plain, optimised, "{statements}");
    plain.lines().last().unwrap().trim().into()
}

#[test]
fn a_subscript_that_would_wrap_round_is_an_error() {
    for (declarations, element, subscripts) in [
        ("DIM A(10)", "A(I%)", [256, 0]),
        ("DIM A(10)", "A(I%)", [32767, 0]),
        ("DIM A(10)", "A(I%)", [-1, 0]),
        ("DIM A(10)", "A(I%)", [-256, 0]),
        ("DIM A(10)", "A(259)", [0, 0]),
        ("DIM A%(1000)", "A%(I%+J%)", [1000, 24]),
        ("DIM A#(1000)", "A#(I%*1!)", [1024, 0]),
        ("OPTION BASE 1:DIM A(10)", "A(I%)", [0, 0]),
        ("OPTION BASE 1:DIM A(10)", "A(I%)", [257, 0]),
        ("DIM A(10,10)", "A(I%,J%)", [11, 0]),
        ("DIM A(10,10)", "A(I%,J%)", [-1, 1]),
        ("DIM A(10,10)", "A(I%,J%)", [3, 23]),
        ("DIM A(3,3,3)", "A(0,I%,J%)", [4, 0]),
        ("DIM A(10):COMMON A()", "A(I%)", [256, 0]),
        ("DIM A(10,10):COMMON A()", "A(I%,J%)", [11, 0]),
        ("DIM A%(10),B%(10):X=VARPTR(A%(0))+VARPTR(B%(0))", "A%(I%)", [11, 0]),
    ] {
        for statement in [format!("{element}=1"), format!("PRINT {element}")] {
            assert_eq!(outcome(declarations, &statement, subscripts), "error 9", "{declarations}:{statement}");
        }
    }
    assert_eq!(outcome("DIM A$(10)", "A$(I%)=\"x\"", [11, 0]), "error 9");
}

#[test]
fn a_subscript_just_past_the_end_has_a_place_of_its_own() {
    assert_eq!(outcome("DIM A(10),B(10)", "A(I%)=7:PRINT A(I%);A(0);A(10);B(0)", [11, 0]), "7  0  0  0");
    assert_eq!(outcome("DIM A(10,10)", "A(I%,J%)=7:PRINT A(I%,J%);A(1,0);A(0,0)", [0, 11]), "7  0  0");
    assert_eq!(outcome("OPTION BASE 1:DIM A(10)", "A(I%)=7:PRINT A(I%);A(1)", [256, 0]), "7  0");
}

#[test]
fn a_filling_loop_stops_at_the_first_stray_subscript() {
    for limit in ["I%", "300"] {
        let text = format!(
            "10 DIM A%(10),B%(10):ON ERROR GOTO 30:INPUT I%\n20 FOR K%=5 TO {limit}:A%(K%)=1:NEXT\n\
             30 PRINT ERR;K%;A%(4);A%(5);B%(0):END\n"
        );
        let run =
            Disk::with(&[("P.BAS", text)]).run_with_keys("bascom run --dialect bascom --unchecked P.BAS", "300\n");
        assert!(run.succeeds().ends_with(" 9  256  0  1  0 \n"), "{}", run.output());
    }
}

#[test]
fn a_sum_that_wraps_is_reported_as_the_program_sees_it() {
    let disk = Disk::with(&[("P.BAS", "10 DIM A(10):INPUT I%\n20 FOR K%=1 TO 3:PRINT A(I%+K%):NEXT\n")]);
    let errors = disk.run_with_keys("bascom run --dialect bascom --unchecked P.BAS", "32767\n").fails_with(1);
    assert!(errors.contains("the subscript is -32768, outside 0 to 10"), "{errors}");
}
