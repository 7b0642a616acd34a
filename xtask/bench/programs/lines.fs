\ The twin of lines.retro.
create line 258 allot
: lengths ( n -- n )
  s" lines.txt" r/o open-file throw >r
  begin line 256 r@ read-line throw while + repeat drop
  r> close-file throw ;
: main 0 rounds 0 ?do lengths loop . cr ;
main
