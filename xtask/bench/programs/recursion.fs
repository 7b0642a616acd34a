\ The twin of recursion.retro.
: fib ( n -- n ) dup 2 < if exit then dup 1 - recurse swap 2 - recurse + ;
: main 0 rounds 0 ?do 20 fib + loop . cr ;
main
