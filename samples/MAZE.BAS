10 ' Digs a maze by walking at random and backing out of dead ends, then shows the way through.
20 DEFINT A-Z
30 W = 19: H = 9
40 DIM M$(18), STACKX(171), STACKY(171), DX(3), DY(3), CHOICE(3)
50 FOR D = 0 TO 3: READ DX(D), DY(D): NEXT D
60 DATA 1,0, 0,1, -1,0, 0,-1
70 INPUT "Which maze (any number)"; SEED: RANDOMIZE SEED
80 FOR Y = 0 TO 2 * H: M$(Y) = STRING$(2 * W + 1, "#"): NEXT Y
90 X = 2: Y = 1: MID$(M$(Y), X) = " ": DEPTH = 1: STACKX(1) = X: STACKY(1) = Y
100 WHILE DEPTH > 0
110   X = STACKX(DEPTH): Y = STACKY(DEPTH): N = 0
120   IF X = 2 * W AND Y = 2 * H - 1 AND NOT SOLVED THEN GOSUB 400
130   FOR D = 0 TO 3
140     NX = X + 2 * DX(D): NY = Y + 2 * DY(D)
150     IF NX < 2 OR NX > 2 * W OR NY < 1 OR NY > 2 * H THEN 170
160     IF MID$(M$(NY), NX, 1) = "#" THEN CHOICE(N) = D: N = N + 1
170   NEXT D
180   IF N = 0 THEN DEPTH = DEPTH - 1: GOTO 220
190   D = CHOICE(INT(RND * N)): NX = X + 2 * DX(D): NY = Y + 2 * DY(D)
200   MID$(M$(Y + DY(D)), X + DX(D)) = " ": MID$(M$(NY), NX) = " "
210   DEPTH = DEPTH + 1: STACKX(DEPTH) = NX: STACKY(DEPTH) = NY
220 WEND
230 MID$(M$(1), 1) = ".": MID$(M$(2 * H - 1), 2 * W + 1) = "."
240 TRAIL$ = "  ": GOSUB 300
250 LINE INPUT "Press Enter for the way through. "; A$
260 TRAIL$ = "()": GOSUB 300
270 END
300 ' Draw the maze, with TRAIL$ on the way through
310 FOR Y = 0 TO 2 * H
320   FOR X = 1 TO 2 * W + 1
330     C$ = MID$(M$(Y), X, 1): IF C$ = "." THEN PRINT TRAIL$; ELSE PRINT C$; C$;
340   NEXT X: PRINT
350 NEXT Y
360 RETURN
400 ' The walk has reached the exit, so the stack holds the way there
410 SOLVED = -1: MID$(M$(1), 2) = "."
420 FOR I = 2 TO DEPTH
430   MID$(M$(STACKY(I)), STACKX(I)) = "."
440   MID$(M$((STACKY(I) + STACKY(I - 1)) \ 2), (STACKX(I) + STACKX(I - 1)) \ 2) = "."
450 NEXT I
460 RETURN
