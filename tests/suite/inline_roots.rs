//! SQR of a single gives BASLIB's result where it is inline.

use crate::support::Disk;

/// Adds up the roots of every single from 1 to 4, exactly; the other binades repeat these. Then come the edges.
const PROGRAM: &str = "\
10 X=1:D=1/8388608!
20 WHILE X<4:T#=T#+SQR(X):X=X+D:IF X=2 THEN D=D+D
30 WEND:PRINT T#-INT(T#);INT(T#)
40 FOR I%=1 TO 6:READ X:R=SQR(X):PRINT CDBL(R):NEXT
50 DATA 0,1E-38,1E38,.25,.2499999,-1E-38
";

#[test]
fn every_root_is_baslibs() {
    let disk = Disk::with(&[("P.BAS", PROGRAM)]);
    for dialect in ["bascom", "gw"] {
        let ir = disk.run(&format!("bascom build --dialect {dialect} --emit ir P.BAS")).output();
        assert!(ir.contains("Hardware SquareRoot"), "{ir}");
        let [plain, inline] = ["--no-optimise", ""].map(|switch| {
            let run = disk.run(&format!("bascom run --quiet --dialect {dialect} {switch} P.BAS"));
            run.output() + &run.errors()
        });
        assert!(plain.to_lowercase().contains("illegal function call"), "{plain}");
        assert_eq!(inline, plain, "in {dialect}");
    }
}
