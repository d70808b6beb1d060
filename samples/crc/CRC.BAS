10 ' Calls a Z80 routine, as programs did in 1981: bascom run CRC.BAS CRC16.MAC
20 READ TEXT$
30 WHILE TEXT$ <> ""
40   CALL CRC16(TEXT$, SUM%)
50   PRINT RIGHT$("000" + HEX$(SUM%), 4); "  "; TEXT$
60   READ TEXT$
70 WEND
80 DATA 123456789, The quick brown fox, The quick brown fix, ""
