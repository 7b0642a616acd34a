\ The twin of queens.retro.
9 constant n
: flags create here over cells allot swap cells erase ;
n flags columns  n n + flags risings  n n + flags fallings
variable solutions  0 solutions !
: column ( r c -- a ) nip cells columns + ;
: rising ( r c -- a ) + cells risings + ;
: falling ( r c -- a ) - n + cells fallings + ;
: free? ( r c -- f ) 2dup column @ >r 2dup rising @ >r falling @ r> or r> or 0= ;
: flip ( a -- ) dup @ invert swap ! ;
: toggle ( r c -- ) 2dup column flip 2dup rising flip falling flip ;
: put ( r -- )
  dup n = if drop 1 solutions +! exit then
  n 0 do dup i free? if dup i toggle dup 1+ recurse dup i toggle then loop drop ;
: main rounds 0 ?do 0 put loop solutions @ . cr ;
main
