| The twin of recursion.retro, in RetroForth 9.2.
: fib ( n -- n ) dup 2 <if ;then dup 1 - fib swap 2 - fib + ;
: main 0 ROUNDS 0; for 20 fib + next ;
main . cr
