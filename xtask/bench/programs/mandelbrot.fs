\ The twin of mandelbrot.retro.
variable row  variable column
: c-real ( F: -- r ) column @ s>d d>f 20e f/ 1.5e f- ;
: c-imaginary ( F: -- r ) row @ s>d d>f 20e f/ 1e f- ;
: inside? ( -- f ) ( F: x y -- x y ) fover fdup f* fover fdup f* f+ 4e f< ;
: step ( F: x y -- x y )
  fover fover f* 2e f* c-imaginary f+ frot fdup f* frot fdup f* f- c-real f+ fswap ;
: steps ( -- n ) 0e 0e 0 begin step 1+ dup 50 < inside? and 0= until fdrop fdrop ;
: grid ( n -- n ) 40 0 do i row ! 40 0 do i column ! steps + loop loop ;
: main 0 rounds 0 ?do grid loop . cr ;
main
