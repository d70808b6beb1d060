10 REM A jig for the PC's speaker.   BASCOM_SOUND=jig.wav bascom run JIG.BAS
20 RISE$="O3 DF#A >D<AF# GB>D G4<B"
30 FALL$="O4 F#ED <A>DF# EC#<A A4."
40 HOME$="O4 F#ED E<A>C# D4<A >D4."
50 TRIP$="O4 AF#A BGB AF#D E4<A"
60 PLAY "MB MN T170 L8"
70 FOR PART=1 TO 4: READ NAMED$,TUNE$
80   PRINT NAMED$;" ";: PLAY TUNE$
90   REM The music goes on in the background while the program counts it down.
100  LEFT=PLAY(0): IF LEFT=0 THEN 130
110  PRINT CHR$(14);: WHILE PLAY(0)=LEFT: WEND
120  GOTO 100
130  PRINT
140 NEXT
150 DATA "Tune ","XRISE$; XFALL$;","Again","XRISE$; XHOME$;"
160 DATA "Turn ","XTRIP$; XFALL$;","Home ","XTRIP$; XHOME$;"
