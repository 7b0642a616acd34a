| Solves the towers of Hanoi for three discs, and draws each position.
|
|     retro --dialect 9.2 hanoi.forth
|
| A peg is a count byte, and then the sizes of its discs from the bottom up.

3 constant discs

: peg ( "name" -- ) create 0 1, discs allot ;
peg left  peg middle  peg right

: height ( peg -- n ) c@ ;
: put ( disc peg -- ) dup height 1+ over c!  dup height + c! ;
: lift ( peg -- disc ) dup dup height + c@  swap dup height 1- swap c! ;

| The solver knows nothing of drawing. After each move it calls a vector, which does nothing yet.

: moved ( -- ) vector ;

: shift ( from to -- ) swap lift swap put  moved ;

| The pegs lie evenly spaced in memory, so their addresses add up to three times the middle one.

: third ( peg1 peg2 -- peg3 ) + middle 3 * swap - ;

: tower ( from to n -- )
  dup 0 =if drop 2drop ;then
  1- >r
  2dup over swap third r tower
  2dup shift
  tuck third swap r> tower ;

| Drawing comes afterwards, and `is` hooks it in.

: glyph ( peg level -- c ) over height over <if 2drop '. ;then  + c@ '0 + ;
: show-peg ( peg -- ) space  discs for dup discs 1+ r - glyph emit next drop ;
: show ( -- ) left show-peg middle show-peg right show-peg cr ;

: stack-up ( -- ) discs for r left put next ;

~show is moved
stack-up show  left right discs tower
