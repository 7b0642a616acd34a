\ The twin of arrays.retro.
: fill-up 500 0 do i , loop ;
create numbers 500 , fill-up
: items ( a -- end start ) dup cell+ swap @ cells bounds ;
: map { a xt -- a } here a @ , a items ?do i @ xt execute , cell +loop ;
: filter { a xt -- a }
  here 0 , a items ?do i @ xt execute if i @ , 1 over +! then cell +loop ;
: reversed { a -- a } here a @ , a @ 0 ?do a a @ i - cells + @ , loop ;
: reduce { a n xt -- n } n a items ?do i @ xt execute cell +loop ;
: square dup * ;
: odd? 1 and 1 = ;
: total numbers ['] square map ['] odd? filter reversed 0 ['] + reduce ;
: main 0 rounds 0 ?do here total swap here - allot 1000 mod + loop . cr ;
main
