10 ' Four in a row, against an alpha-beta search. BASIC has no recursion, so each ply has its own array elements.
20 DEFINT A-Z
30 DIM B(80), TOP(7), ORDER(7), STRIDE(3), TRIED(12), ALPHA(12), BETA(12), SCORE(12)
40 ' The board has a rim: the square in column C and row R is B(9 * C + R). You are 1 and the program is -1.
50 FOR I = 1 TO 7: READ ORDER(I): TOP(I) = 9 * I + 1: NEXT I: DATA 4, 3, 5, 2, 6, 1, 7
60 FOR I = 0 TO 3: READ STRIDE(I): NEXT I: DATA 1, 8, 9, 10
70 INPUT "How many moves shall I look ahead (1 to 10)"; HORIZON
80 IF HORIZON < 1 OR HORIZON > 10 THEN 70
100 GOSUB 700
110 INPUT "Your column (0 to give up)"; C
120 IF C = 0 THEN PRINT "Another time, then.": END
130 IF C < 1 OR C > 7 THEN 110
140 IF TOP(C) > 9 * C + 6 THEN PRINT "That one is full.": GOTO 110
150 SIDE = 1: GOSUB 600: IF WON THEN GOSUB 700: PRINT "You win!": END
160 SIDE = -1: PLY = 1: ALPHA(1) = -9999: BETA(1) = 9999: SCORE(1) = 0: SEEN# = 0: GOSUB 300
170 C = BEST: PRINT "I play"; C; "after looking at"; SEEN#; "positions."
180 GOSUB 600: IF WON THEN GOSUB 700: PRINT "I win.": END
190 ROUNDS = ROUNDS + 1: IF ROUNDS < 21 THEN 100
200 GOSUB 700: PRINT "A draw.": END
300 ' VALUE is what the position is worth to SIDE, who is to move
310 TRIED(PLY) = 0
320 WHILE TRIED(PLY) < 7 AND ALPHA(PLY) < BETA(PLY)
330   TRIED(PLY) = TRIED(PLY) + 1: C = ORDER(TRIED(PLY))
340   IF TOP(C) > 9 * C + 6 THEN 430
350   GOSUB 600: SEEN# = SEEN# + 1
360   IF WON THEN VALUE = 1000 - PLY: GOTO 410
370   VALUE = SCORE(PLY) + WORTH: IF PLY = HORIZON OR 2 * ROUNDS + 1 + PLY = 42 THEN 410
380   ALPHA(PLY + 1) = -BETA(PLY): BETA(PLY + 1) = -ALPHA(PLY): SCORE(PLY + 1) = -VALUE
390   PLY = PLY + 1: SIDE = -SIDE: GOSUB 300
400   PLY = PLY - 1: SIDE = -SIDE: VALUE = -VALUE: C = ORDER(TRIED(PLY))
410   TOP(C) = TOP(C) - 1: B(TOP(C)) = 0
420   IF VALUE > ALPHA(PLY) THEN ALPHA(PLY) = VALUE: IF PLY = 1 THEN BEST = C
430 WEND
440 VALUE = ALPHA(PLY): RETURN
600 ' SIDE drops a piece in column C. It is WORTH more near the middle and in long rows.
610 P = TOP(C): B(P) = SIDE: TOP(C) = P + 1: WON = 0: WORTH = 3 - ABS(C - 4)
620 FOR D = 0 TO 3
630   N = 1: S = STRIDE(D)
640   Q = P + S: WHILE B(Q) = SIDE: N = N + 1: Q = Q + S: WEND
650   Q = P - S: WHILE B(Q) = SIDE: N = N + 1: Q = Q - S: WEND
660   WORTH = WORTH + (N - 1) * (N - 1): IF N >= 4 THEN WON = -1
670 NEXT D
680 RETURN
700 ' Show the board
710 PRINT
720 FOR R = 6 TO 1 STEP -1
730   PRINT " |";: FOR I = 1 TO 7: PRINT " "; MID$("O.X", B(9 * I + R) + 2, 1);: NEXT I: PRINT " |"
740 NEXT R
750 PRINT "   1 2 3 4 5 6 7": PRINT
760 RETURN
