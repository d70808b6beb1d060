9000 ' The two random files stay open across CHAIN, but each program lays out their records anew.
9010 FIELD #1, 24 AS F.TITLE$, 8 AS F.BALANCE$
9020 FIELD #2, 2 AS F.DEBIT$, 2 AS F.CREDIT$, 8 AS F.AMOUNT$, 20 AS F.MEMO$
9030 RETURN
9100 ' Write account A; record 1 holds the name of the firm and the two counts.
9110 LSET F.TITLE$ = TITLE$(A): LSET F.BALANCE$ = MKD$(BALANCE#(A)): PUT #1, A + 1
9120 LSET F.TITLE$ = FIRM$: LSET F.BALANCE$ = MKI$(ACCOUNTS) + MKI$(ENTRIES): PUT #1, 1
9130 RETURN
