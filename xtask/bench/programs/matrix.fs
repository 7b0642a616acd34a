\ The twin of matrix.retro.
40 constant n
: matrix create n n * cells allot ;
matrix left  matrix right  matrix product
: at ( row column matrix -- a ) >r swap n * + cells r> + ;
: fill-up ( -- ) n 0 do n 0 do j i + j i left at ! j i - j i right at ! loop loop ;
: multiply ( -- )
  n 0 do n 0 do
    0 n 0 do k i left at @ i j right at @ * + loop j i product at !
  loop loop ;
: trace ( -- n ) 0 n 0 do i i product at @ abs + loop ;
: main fill-up 0 rounds 0 ?do multiply trace + 1000003 mod loop . cr ;
main
