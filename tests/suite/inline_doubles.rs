//! The inline code for the originals' doubles gives BASLIB's bits, rounding flag and errors, at every edge.

use std::fmt::Write;

use fastrand::Rng;

use crate::support::Disk;

const DIALECTS: [&str; 3] = ["bascom", "mbasic", "gw"];
const PAIRS: usize = 4000;

/// The exponent is that of Microsoft Binary Format. The mantissa often starts or ends with a run of zeros or ones.
fn double(random: &mut Rng, exponent: i32) -> u64 {
    let mut bits = random.u64(..);
    for _ in 0..2 {
        let run = u64::MAX >> random.u32(8..64);
        bits = [bits | run, bits & !run, bits | !run, bits & run, bits, bits][random.usize(..6)];
    }
    (exponent.clamp(0, 255) as u64) << 56 | u64::from(random.bool()) << 55 | bits & u64::MAX >> 9
}

/// Pairs of doubles, each as the four integers of its bytes. The second is mostly a little smaller than the first.
fn operands(seed: u64) -> String {
    let (mut random, mut text) = (Rng::with_seed(seed), String::new());
    for _ in 0..PAIRS {
        let border = [0, 57, 66, 128, 143, 184, 190, 254][random.usize(..8)];
        let exponents = [border + random.i32(-2..=2), random.i32(126..146), random.i32(120..190), random.i32(0..256)];
        let gaps = [random.i32(-1..10), random.i32(0..60), random.i32(54..59), random.i32(-256..256)];
        let (exponent, gap) = (exponents[random.usize(..4)], gaps[random.usize(..4)]);
        for bits in [exponent, exponent - gap].map(|exponent| double(&mut random, exponent)) {
            (0..4).for_each(|word| _ = write!(text, "{}\r\n", (bits >> (16 * word)) as i16));
        }
    }
    text
}

/// Runs the statement on each pair, as `X` and `Y`, and prints `X` and a quotient that shows BASCOM's flag. Turns with
/// ordinary operands come between, or the attempts at a sum would be given up.
fn program(statement: &str) -> String {
    format!(
        "10 DEFDBL A-H,P-Z:DEFINT I-N:DIM A(9),B(9),C(1),Q(9),R(9)
         20 OPEN \"I\",1,\"PAIRS\":ON ERROR GOTO 200
         30 FOR J=0 TO 8:A(J)=1500:B(J)=3:NEXT:C(0)=3:C(1)=CVD(STRING$(7,85)+CHR$(129))
         40 FOR I=1 TO {PAIRS}:GOSUB 100:A(9)=Z:GOSUB 100:B(9)=Z
         50 FOR J=0 TO 9:X=A(J):Y=B(J):F=C(I AND 1)*C(1)
         60 {statement}
         70 Q(J)=C(1)/C(0):R(J)=X:NEXT
         80 Z$=MKD$(R(9))+MKD$(Q(9)):FOR J=1 TO 9 STEP 2:PRINT CVI(MID$(Z$,J));:NEXT:PRINT
         90 NEXT:PRINT \"DONE\":END
         100 Z$=\"\":FOR J=1 TO 4:INPUT#1,K:Z$=Z$+MKI$(K):NEXT:Z=CVD(Z$):RETURN
         200 PRINT ERR;ERL;:RESUME 70\n"
    )
    .replace("         ", "")
}

/// `sign` is what the IR shows of the inline code.
fn compare(statements: &[&str], dialects: &[&str], sign: &str) {
    for (seed, statement) in (0..).zip(statements) {
        let disk = Disk::with(&[("P.BAS", &program(statement)), ("PAIRS", &operands(seed))]);
        for dialect in dialects {
            let ir = disk.run(&format!("bascom build --dialect {dialect} --emit ir P.BAS")).output();
            assert!(ir.contains(sign), "{statement} is not inline in {dialect}:\n{ir}");
            let [plain, inline] = ["--no-optimise", ""]
                .map(|switch| disk.run(&format!("bascom run --quiet --dialect {dialect} {switch} P.BAS")).output());
            assert!(plain.contains("DONE"), "{statement} stops early in {dialect}");
            for (line, (plain, inline)) in plain.lines().zip(inline.lines()).enumerate() {
                assert_eq!(inline, plain, "{statement} in {dialect}, at line {line} of the output");
            }
            assert_eq!(inline.len(), plain.len(), "{statement} in {dialect}");
        }
    }
}

#[test]
fn sums_that_the_first_term_leads() {
    compare(&["A(J)=A(J)+Y:X=A(J):A(J)=1500", "A(J)=A(J)-Y:X=A(J):A(J)=1500", "X=X-.1#"], &DIALECTS, "ExponentMoves");
}

#[test]
fn sums_that_the_second_term_leads() {
    compare(&["A(J)=Y-A(J):X=A(J):A(J)=1500", "X=.5#-X"], &DIALECTS, "SecondExponentMoves");
}

/// BASCOM would multiply by the reciprocal of a divisor that is written as a constant.
#[test]
fn quotients_by_constants() {
    let statements = ["3#", "100#", "-.1#", "8#", "1.0000000000000001#"].map(|divisor| format!("D={divisor}:X=X/D"));
    compare(&statements.each_ref().map(String::as_str), &DIALECTS, "unless Exponent");
}

#[test]
fn products_with_powers_of_two() {
    compare(&["X=X*2", "X=X*8"], &["bascom"], "Hardware Scale");
    compare(&["X=X*.5#", "D=-4#:X=D*X", "D=1#:X=X*D", "D=281474976710656#:X=D*X"], &DIALECTS, "Hardware Multiply");
}

#[test]
fn whole_parts() {
    compare(&["X=INT(X)", "X=FIX(X)"], &DIALECTS, "unless Exponent");
}

#[test]
fn conversions() {
    compare(&["X=CINT(X)", "X=CINT(ABS(X))"], &DIALECTS, "InlineToInteger");
    compare(&["D=CVI(MKD$(Y))+1#:F=F*F:X=CINT(D)", "D=SGN(Y):F=F*F:X=CINT(D)"], &["bascom"], "InlineToInteger");
    compare(&["X=CSNG(X)"], &DIALECTS, "! = Convert");
}
