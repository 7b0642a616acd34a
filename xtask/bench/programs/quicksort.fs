\ The twin of quicksort.retro.
5000 constant size
create items size cells allot
variable seed  7 seed !  variable pivot
: random ( -- n ) seed @ 171 * 30269 mod dup seed ! ;
: fill-up ( -- ) items size cells bounds do random i ! cell +loop ;
: exchange ( a a -- ) 2dup @ swap @ rot ! swap ! ;
: partition ( first last -- wall )
  dup @ pivot ! tuck over ?do i @ pivot @ < if dup i exchange cell+ then cell +loop tuck exchange ;
: sort ( first last -- )
  2dup >= if 2drop exit then
  2dup partition tuck cell+ swap recurse cell - recurse ;
: main 0 rounds 0 ?do fill-up items dup size 1- cells + sort items 1000 cells + @ + loop . cr ;
main
