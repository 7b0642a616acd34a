\ The twin of strings.retro.
create text 64 allot  create mirror 64 allot
: digits ( n -- a u ) 0 <# #s #> ;
: append ( a u -- ) dup >r text count + swap move text c@ r> + text c! ;
: joined ( n -- a u ) s" the quick brown fox " text place digits append text count ;
: upper ( a u -- a u ) 2dup bounds ?do i c@ toupper i c! loop ;
: reversed ( a u -- a u ) tuck 0 ?do 2dup + i - 1- c@ mirror i + c! loop drop mirror swap ;
: index-of ( a u c -- n ) over >r scan nip r> swap - ;
: score ( a u -- n ) 2dup [char] Q index-of over + -rot s" 7 XOF NWORB KCIUQ EHT" str= + ;
: main 0 rounds 0 ?do 20 0 do i joined upper reversed score + loop loop . cr ;
main
