10 ' Every program of the system includes this first, so that all agree on COMMON.
20 DEFINT A-Z
30 DIM TITLE$(40), BALANCE#(40)
40 COMMON FIRM$, ACCOUNTS, ENTRIES, TITLE$(), BALANCE#()
