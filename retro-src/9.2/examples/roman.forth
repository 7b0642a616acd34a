| Teaches the interpreter to read Roman numerals, and to take a sum in the order in which it is
| spoken. It prints MCMXCIV + XII = MMVI, and then a product.
|
|     retro --dialect 9.2 roman.forth
|
| A row of the table is a value and a counted string. The largest value comes first.

: row, ( value "letters" -- ) , wsparse dup 1, here swap dup allot move ;

create table
  1000 row, M   900 row, CM   500 row, D   400 row, CD
   100 row, C    90 row, XC    50 row, L    40 row, XL
    10 row, X     9 row, IX     5 row, V     4 row, IV    1 row, I
  0 ,

: letters ( row -- a n ) cell+ unpack ;
: next-row ( row -- row' ) letters + ;

| Writing takes each value out of the number for as long as it fits.

: write-rows ( n row -- )
  dup @ 0 =if 2drop ;then
  2dup @ <if next-row write-rows ;then
  dup letters type  tuck @ - swap write-rows ;

: roman. ( n -- ) table write-rows space ;

| Reading takes each row's letters off the front of the token for as long as they match.
| Only `roman>` is needed afterwards, so its helpers stand in a scope.

loc:
  variable text  variable left

  : same? ( a1 a2 n -- f )
    for over c@ over c@ <>if 2drop rdrop false ;then  1+ swap 1+ next 2drop true ;
  : ahead? ( a n -- f ) dup @left >if 2drop false ;then  @text swap same? ;
  : take ( n -- ) dup +text -left ;

  : read-rows ( sum row -- sum' )
    dup @ 0 =if drop ;then
    dup letters ahead? not if next-row read-rows ;then
    dup letters nip take  tuck @ + swap read-rows ;

  here ] ( a n -- value f ) !left !text  0 table read-rows  @left 0 = ;
;loc is roman>

| The interpreter gives `word?` every token that it does not know. `literal?` makes a numeral
| work inside a definition too.

here is word? ] ( a n -- f )
  2dup roman> if nip nip literal? true ;then
  drop type ."  is no numeral" cr false ;

| `later` makes the rest of `plus` wait until `=>` has been reached, with both numbers on the stack.

: plus later + ;
: => later ;

: year ( -- n ) MCMXCIV ;
year roman. ." + " XII roman. ." = "  year plus XII => roman. cr
XIV roman. ." * " III roman. ." = "  XIV III * roman. cr
