//! The inline operations on singles, alone and in lanes, give BASLIB's bits for the operands that try them hardest.

use crate::support::Disk;

/// Mantissas are made of bytes that cause ties, carries and borrows; exponents lie up to 27 apart. Rows are short,
/// since a rare operand sends the rest of its row to the plain loop.
const PROGRAM: &str = "\
10 DEFINT I-N:DIM A(12),B(12),C(12),D(12),E(12),F(12),K(15)
20 FOR I=0 TO 15:READ K(I):NEXT:DATA 0,0,0,0,255,255,255,128,1,2,4,8,16,32,64,127
30 FOR N=1 TO 9000:FOR I=0 TO 12
40 M=140:GOSUB 200:X=Y:M=140-INT(RND(1)*28):GOSUB 200:IF RND(1)<.5 THEN SWAP X,Y
50 A(I)=X:B(I)=Y:NEXT
60 FOR I=0 TO 12:C(I)=A(I)+B(I):NEXT
70 FOR I=0 TO 12:D(I)=A(I)-B(I):NEXT
80 FOR I=0 TO 12:E(I)=A(I)*B(I):F(I)=A(I)/B(I):NEXT
90 FOR I=0 TO 12:X=A(I):Y=B(I):Z$=MKS$(C(I))+MKS$(D(I))+MKS$(E(I))+MKS$(F(I))
100 Z$=Z$+MKS$(X+Y)+MKS$(X-Y)+MKS$(X*Y)+MKS$(X/Y)+CHR$(3+(X+Y<2048)+2*(Y-X>=-2048))
110 FOR J=1 TO LEN(Z$):L=(L*3+ASC(MID$(Z$,J))) MOD 8191:NEXT J,I
120 IF N MOD 500=0 THEN PRINT L
130 NEXT:END
200 Y$=\"\":FOR J=1 TO 3:K=K(INT(RND(1)*16)):IF RND(1)<.3 THEN K=INT(RND(1)*256)
210 Y$=Y$+CHR$(K):NEXT:Y=CVS(Y$+CHR$(M)):IF RND(1)<.5 THEN Y=-Y
220 RETURN
";

#[test]
fn inline_singles_round_as_baslib_does() {
    let disk = Disk::with(&[("P.BAS", PROGRAM)]);
    for dialect in ["bascom", "mbasic", "gw"] {
        let ir = disk.run(&format!("bascom build --emit ir --dialect {dialect} P.BAS")).output();
        assert!(
            ["Add", "Subtract", "Multiply", "Divide"].iter().all(|math| ir.contains(&format!("F64x2 {math}"))),
            "{ir}"
        );
        let [plain, optimised] = ["--no-optimise", ""]
            .map(|switch| disk.run(&format!("bascom run --quiet --dialect {dialect} {switch} P.BAS")).output());
        assert_eq!(plain.lines().count(), 18, "{plain}");
        assert_eq!(optimised, plain, "{dialect}");
    }
}
