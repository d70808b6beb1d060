1 ' A small double-entry ledger: four programs that CHAIN to each other. Amounts are kept in cents.
2 %INCLUDE COMDEF
100 IF FIRM$ = "" THEN GOSUB 500
110 PRINT: PRINT FIRM$: PRINT USING "## accounts, #### entries"; ACCOUNTS; ENTRIES: PRINT
120 PRINT "  1  Open accounts": PRINT "  2  Post entries": PRINT "  3  Print the books": PRINT "  4  Go home": PRINT
130 INPUT "Your choice"; CHOICE
140 IF CHOICE = 1 THEN CHAIN "CHART"
150 IF CHOICE = 2 THEN CHAIN "POST"
160 IF CHOICE = 3 THEN CHAIN "REPORT"
170 IF CHOICE <> 4 THEN 130
180 CLOSE: PRINT "The books are closed.": END
500 ' First time through: open the books, or begin new ones
510 OPEN "R", #1, "LEDGER.DAT", 32: OPEN "R", #2, "JOURNAL.DAT", 32: GOSUB 9000
520 IF LOF(1) = 0 THEN 600
530 GET #1, 1: FIRM$ = F.TITLE$: ACCOUNTS = CVI(F.BALANCE$): ENTRIES = CVI(MID$(F.BALANCE$, 3))
540 FOR A = 1 TO ACCOUNTS
550   GET #1, A + 1: TITLE$(A) = F.TITLE$: BALANCE#(A) = CVD(F.BALANCE$)
560 NEXT A
570 RETURN
600 WHILE FIRM$ = "": LINE INPUT "Name of the firm: "; FIRM$: WEND
610 FOR A = 1 TO 4: READ TITLE$(A): ACCOUNTS = A: GOSUB 9100: NEXT A
620 DATA Cash, Capital, Sales, Supplies
630 RETURN
8999 %INCLUDE BOOKS
