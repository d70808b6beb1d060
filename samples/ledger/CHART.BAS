1 ' Lists the accounts and opens new ones.
2 %INCLUDE COMDEF
100 GOSUB 9000: PRINT
110 FOR A = 1 TO ACCOUNTS: PRINT USING "### &"; A; TITLE$(A): NEXT A
120 IF ACCOUNTS = 40 THEN PRINT "The ledger is full.": CHAIN "MENU"
130 LINE INPUT "New account (Enter for the menu): "; T$: IF T$ = "" THEN CHAIN "MENU"
140 ACCOUNTS = ACCOUNTS + 1: A = ACCOUNTS: TITLE$(A) = T$: GOSUB 9100
150 PRINT "That is account"; A: GOTO 120
8999 %INCLUDE BOOKS
