#!/usr/bin/env retro
| Every definition here is right, and the checker must say nothing of any.

: square dup * ;
: hyp2 ( a b -- c ) square swap square + ;
: show ( s -- ) type cr ;
: hello ( -- ) s" hi ( there" show ;
: abs ( n - n ) dup 0 <if negate then ;
: sum ( n -- sum ) 0 swap for r + next ;
: grid ( w h -- ) for dup for '* emit next cr next drop ;
: find ( "name" -- xt true | a n false ) wsparse lookup ;
: run ( "name" -- ) find if execute ;then 2drop ;
: known? ( a n -- f ) lookup if drop true ;then 2drop false ;
: fib ( n -- m ) dup 2 <if ;then dup 1- fib swap 2 - fib + ;
: down ( n -- ) repeat 0; dup . 1- again ;
: gcd ( a b -- n ) 0; tuck mod gcd ;
: twice ( n -- 2n ) 2 : times ( a b -- c ) * ;
macro : unless ( f -- ) 0 literal, x: =if ; forth
: check ( f -- ) unless ." no" then ;
: greet ( -- ) vector ." hi" ;
: plus ( n -- ) later + ;
: apply ( x xt -- y ) execute ;
: inc ( n -- n+1 ) ['] 1+ apply ;
: pick ( f -- n ) [[ 1 ]] [[ 2 ]] t/f ;
: spread ( n -- ... ) for r next ;
: three ( -- a b c ) 3 for r next ;
: ask ( -- c ) key ;
: ask2 ( -- c c ) ask key ;
variable v
: bump ( -- ) 1 +v  @v . ;
: ev ( -- n ) s" 1 2 +" eval ;
: say ( n -- ; prints it ) . ;
: search ( a n c -- f ) -rot for 2dup c@ =if 2drop rdrop true ;then 1+ next 2drop false ;
loc: : helper ( -- n ) 1 ; here ] helper ; ;loc is one
: two ( -- n ) one one + ;
