//! `--double-functions`. Unless a test says otherwise, its values are what GWBASIC.EXE 3.22 printed when started with /D.

use crate::support::{Disk, Run};

fn run(options: &str, statements: &str) -> Run {
    Disk::with(&[("P.BAS", format!("10 X#=2:{statements}\n"))]).run(&format!("bascom run --quiet {options} P.BAS"))
}

/// The value, or the number of the error.
fn outcome(options: &str, expression: &str) -> String {
    let statements = format!("ON ERROR GOTO 20:PRINT {expression}:END\n20 PRINT \"error\";ERR:END");
    run(options, &statements).succeeds().trim().into()
}

const GW: &str = "--dialect gw --double-functions";

#[test]
fn a_double_operand_gives_a_double() {
    for (expression, expected) in [
        ("SQR(X#)", "1.414213562373095"),
        ("ATN(1#)", ".7853981633974483"),
        ("EXP(1#)", "2.718281828459045"),
        ("LOG(X#)", ".6931471805599453"),
        ("SIN(1#)", ".8414709848078965"),
        ("COS(1#)", ".5403023058681397"),
        ("TAN(1#)", "1.557407724654902"),
        ("X#^.5", "1.414213562373095"),
        ("2^.5#", "1.414213562373095"),
        ("1.1^X#", "1.210000052452088"),
        ("1.1#^-7", ".5131581182307067"),
        ("3#^30", "205891132094649"),
    ] {
        assert_eq!(outcome(GW, expression), expected, "{expression}");
        assert_eq!(outcome("--dialect mbasic --double-functions", expression)[..14], expected[..14], "{expression}");
        let [ours, theirs] =
            [&outcome(&format!("{GW} --ieee"), expression), expected].map(|x| x.parse::<f64>().unwrap());
        assert!((ours / theirs - 1.0).abs() < 2e-15, "{expression} is {ours} with --ieee");
    }
}

#[test]
fn all_else_stays_single() {
    assert_eq!(outcome(GW, "SQR(2);EXP(1);SIN(1!)"), "1.414214  2.718282  .841471");
    assert_eq!(outcome("--dialect gw", "SQR(X#)"), "1.414214");
}

#[test]
fn the_edges_are_the_originals() {
    for (expression, expected) in [
        ("SQR(-X#)", "error 5"),
        ("LOG(0#)", "error 5"),
        ("EXP(88.02#)", "1.685001520581653D+38"),
        ("EXP(89#)", "error 6"),
        ("EXP(-88#);EXP(-89#);EXP(-1D+20)", "6.054601895401186D-39  0  0"),
        ("SIN(4*ATN(1#));COS(4*ATN(1#))", "1.144235632622153D-17 -1"),
        ("SIN(1D+12)", "-.6112387023709237"),
        ("SIN(-1D+15)", "error 5"),
        ("(-X#)^3;(-X#)^-3;0#^0;0#^X#", "-8 -.125  1  0"),
        ("(-X#)^.5#", "error 5"),
        ("(-1#)^10000000001#", "-1"),
        ("(-1#)^1D+20", "error 5"),
        ("0#^-1", "error 11"),
        ("X#^127", "error 6"),
        (".5#^-200", "error 6"),
        ("1.0001#^32767;1.0001#^32768#", "26.48387814365058  26.48652653146464"),
    ] {
        assert_eq!(outcome(GW, expression), expected, "{expression}");
    }
    assert!(run(GW, "PRINT EXP(X#*50)").fails_with(1).ends_with("Overflow in 10\n"));
}
