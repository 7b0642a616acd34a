\ The twin of bubble.retro.
300 constant size
create items size cells allot
variable seed  1 seed !
: random ( -- n ) seed @ 75 * 74 + 65537 mod dup seed ! ;
: item ( n -- a ) cells items + ;
: fill-up ( -- ) size 0 do random i item ! loop ;
: order ( a -- ) dup 2@ < if dup 2@ swap rot 2! else drop then ;
: sort ( -- ) size 1- 0 do size 1- i - 0 do i item order loop loop ;
: main 0 rounds 0 ?do fill-up sort 100 item @ + loop . cr ;
main
