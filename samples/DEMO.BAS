10 ' A short tour: strings, integers, floating point and PRINT USING.
20 DEFINT I-N
30 DIM SIEVE%(8000)
40 READ TITLE$
50 PRINT TITLE$: PRINT STRING$(LEN(TITLE$), "="): PRINT
100 ' Two waves, out of step
110 FOR ROW = 3 TO -3 STEP -1
120   L$ = SPACE$(64)
130   FOR I = 1 TO 64
140     IF CINT(3 * COS(I / 5)) = ROW THEN MID$(L$, I) = "."
150     IF CINT(3 * SIN(I / 5)) = ROW THEN MID$(L$, I) = "*"
160   NEXT I
170   PRINT L$
180 NEXT ROW
200 ' The sieve of Eratosthenes
210 FOR I = 2 TO 8000
220   IF SIEVE%(I) THEN 250
230   N = N + 1: LAST = I
240   FOR J = I TO 8000 STEP I: SIEVE%(J) = -1: NEXT J
250 NEXT I
260 PRINT: PRINT "There are"; N; "primes below 8000, and"; LAST; "is the last."
300 ' Compound interest, in double precision
310 PRINT: PRINT "$1,000 put aside in 1981, at 7% a year:": PRINT
320 SUM# = 1000
330 FOR IYEAR = 1982 TO 2031
340   SUM# = SUM# * 1.07#
350   IF IYEAR MOD 10 <> 1 THEN 370
360   PRINT USING "  #### $$##,###.##  &"; IYEAR; SUM#; STRING$(SUM# / 750, "#")
370 NEXT IYEAR
400 DATA "Hello from 1981"
