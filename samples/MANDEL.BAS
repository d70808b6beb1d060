10 ' The Mandelbrot set.
20 DEFINT C, N, R
30 SHADES$ = " .,:;=+*%#"
40 FOR ROW = -12 TO 12
50   FOR COLUMN = -39 TO 38
60     X0 = COLUMN / 27 - .7: Y0 = ROW / 10.5
70     X = 0: Y = 0: N = 0
80     WHILE N < 100 AND X * X + Y * Y <= 4
90       T = X * X - Y * Y + X0: Y = 2 * X * Y + Y0: X = T
100      N = N + 1
110    WEND
120    IF N = 100 THEN PRINT "@"; ELSE IF N > 19 THEN PRINT "#"; ELSE PRINT MID$(SHADES$, N \ 2 + 1, 1);
130  NEXT COLUMN
140  PRINT
150 NEXT ROW
