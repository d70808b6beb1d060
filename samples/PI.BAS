10 ' A thousand decimals of pi, by Machin's formula: 16 ATN(1/5) - 4 ATN(1/239).
20 ' A long number is an array of four-digit groups; group 0 is the whole part.
30 DEFINT G, I, K, S: DEFDBL C, D, P, Q, R, T, X
40 GROUPS = 252: DIM PI(252), TERM(252)
50 X = 5: TERM(0) = 16 * X: SIGN = 1: GOSUB 200
60 X = 239: TERM(0) = 4 * X: SIGN = -1: GOSUB 200
70 FOR I = GROUPS TO 1 STEP -1
80   CARRY = INT(PI(I) / 10000): PI(I) = PI(I) - CARRY * 10000: PI(I - 1) = PI(I - 1) + CARRY
90 NEXT I
100 PRINT "pi ="; STR$(PI(0)); "."
110 FOR I = 1 TO 250
120   PRINT " "; RIGHT$(STR$(PI(I) + 10000), 4);: IF I MOD 10 = 0 THEN PRINT
130 NEXT I
140 END
200 ' Add the series for ATN(1/X) to PI; TERM shrinks until nothing is left of it
210 K = 1: SKIP = 0: DIVISOR = X * X
220 WHILE SKIP <= GROUPS
230   R1 = 0: R2 = 0
240   FOR I = SKIP TO GROUPS
250     R1 = R1 * 10000 + TERM(I): TERM(I) = INT(R1 / DIVISOR): R1 = R1 - TERM(I) * DIVISOR
260     R2 = R2 * 10000 + TERM(I): Q = INT(R2 / K): R2 = R2 - Q * K
270     PI(I) = PI(I) + SIGN * Q
280   NEXT I
290   IF TERM(SKIP) = 0 THEN SKIP = SKIP + 1: IF SKIP <= GROUPS THEN 290
300   K = K + 2: SIGN = -SIGN
310 WEND
320 RETURN
