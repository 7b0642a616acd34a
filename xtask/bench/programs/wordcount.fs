\ The twin of wordcount.retro.
create line 258 allot
variable #words  0 #words !  variable #vowels  0 #vowels !  variable inside
: vowel? ( c -- f ) s" aeiou" rot scan nip 0<> ;
: note ( c -- )
  dup vowel? if 1 #vowels +! then
  bl <> dup inside @ 0= and if 1 #words +! then inside ! ;
: count-file ( -- )
  s" lines.txt" r/o open-file throw >r
  begin line 256 r@ read-line throw while inside off line swap bounds ?do i c@ note loop repeat drop
  r> close-file throw ;
: main rounds 0 ?do count-file loop #words @ . #vowels @ . cr ;
main
