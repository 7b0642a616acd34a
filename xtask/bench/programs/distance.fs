\ The twin of distance.retro.
: first s" the quick brown fox jumps over the lazy dog again" ;
: second s" a quiet crowd of ox bumps into the hazy fog at dawn" ;
create row 100 cells allot  variable diagonal
: start ( -- ) second nip 1+ 0 do i row i cells + ! loop ;
: cost ( a differs? -- n ) diagonal @ swap - swap 2@ over diagonal ! min 1+ min ;
: entry ( a differs? -- a ) over swap cost swap cell+ tuck ! ;
: line ( c -- ) row @ diagonal ! 1 row +! row second bounds do over i c@ <> entry loop 2drop ;
: distance ( -- n ) start first bounds do i c@ line loop row second nip cells + @ ;
: main 0 rounds 0 ?do distance + loop . cr ;
main
