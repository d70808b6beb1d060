10 REM Calls routines written in C. From this folder:
20 REM   gcc -O2 -ffreestanding -fno-stack-protector -I../../include -c crc.c
30 REM   bascom =CHECKSUM && l80 CHECKSUM,crc,CHECKSUM/N/G
40 COMMON /TALLY/ TEXTS%, LETTERS!
50 FOR I% = 1 TO 3
60   READ TEXT$
70   CALL CRC32(TEXT$, SUM#)
80   CALL SHOUT(TEXT$)
90   PRINT USING "########## &"; SUM#; TEXT$
100 NEXT
110 PRINT "C has seen"; TEXTS%; "texts of"; LETTERS!; "characters in all."
120 DATA "123456789", "Hello, world", "The quick brown fox jumps over the lazy dog"
