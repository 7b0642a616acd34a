\ The twin of collatz.retro.
: following ( n -- n ) dup 1 and if 3 * 1+ else 2/ then ;
: chain ( n -- n ) 1 swap begin dup 1 <> while following swap 1+ swap repeat drop ;
: longest ( -- n ) 0 5000 1 do i chain max loop ;
: main 0 rounds 0 ?do longest + loop . cr ;
main
