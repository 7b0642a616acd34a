| The twin of sieve.retro, in RetroForth 9.2.
5000 constant size
create flags size cells allot
: flag ( n -- a ) cells flags + ;
: clear ( -- ) flags size for true over ! cell+ next drop ;
: strike ( n -- ) dup repeat false over flag ! over + dup size < not if 2drop ;then again ;
: visit ( count n -- count n ) dup flag @ if dup strike swap 1+ swap then ;
: primes ( -- n ) clear 0 2 size 2 - for visit 1+ next drop ;
: main 0 ROUNDS 0; for primes + next ;
main . cr
