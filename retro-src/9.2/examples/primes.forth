| Prints the primes below 100, by the sieve of Eratosthenes.
|
|     retro --dialect 9.2 primes.forth
|
| The sieve has a byte for each number, which is 0 until the number turns out to be a multiple.

100 constant limit
create sieve  limit allot

: prime? ( n -- f ) sieve + c@ 0 = ;

| A prime strikes out its multiples from its square on, since the smaller ones have a smaller
| factor. The loop is the call at the end, which the compiler turns into a jump.

: strike ( prime multiple -- )
  dup limit < not if 2drop ;then
  1 over sieve + c!  over + strike ;

: visit ( n -- ) dup prime? if dup . dup dup * strike ;then drop ;

| `for` counts down, so the number to visit is the limit less the counter.

: primes ( -- ) sieve limit 0 fill  limit 2 - for limit r - visit next cr ;

primes
