\ The twin of sieve.retro.
5000 constant size
create flags size cells allot
: flag ( n -- a ) cells flags + ;
: clear ( -- ) size 0 do true i flag ! loop ;
: strike ( n -- ) dup begin false over flag ! over + dup size >= until 2drop ;
: primes ( -- n ) clear 0 size 2 do i flag @ if i strike 1+ then loop ;
: main 0 rounds 0 ?do primes + loop . cr ;
main
