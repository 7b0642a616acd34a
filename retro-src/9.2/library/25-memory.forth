# Memory

## Naming data

Data needs no code. A header of the class `.data` holds an address or a value where other headers
hold an xt.

* `constant` ( n "name" -- ) Makes a word that pushes n.
  > 12 constant dozen dozen => 12
* `create` ( "name" -- ) Makes a word that pushes the address which `here` gives now.
  > create pair 3 , 4 , pair cell+ @ => 4
* `true` ( -- f ) Gives -1.
  > true => -1
* `false` ( -- f ) Gives 0.
  > false => 0

~~~
: constant ['] .data define ;
: create here constant ;

1 negate constant true
0 constant false
~~~

## Two bytes

* `w@` ( a -- n ) Fetches two bytes, as a number from 0 to 65,535.
  > create m -1 , m w@ => 65535
* `w!` ( n a -- ) Stores the low 16 bits of a number in two bytes.
  > variable m $12345 m w! m @ hex => 2345

~~~
: w@ dup c@ swap 1+ c@ 256 * or ;
: w! 2dup c! swap 8 SH swap 1+ c! ;
~~~

## Growing the heap

A program may give heap back, but not the part below `Heap-start`, which holds the system. Nothing
here aligns: a cell may follow a single byte.

* `allot` ( n -- ) Takes n bytes of the heap, without clearing them. A negative n gives bytes back.
  > here 10 allot here swap - => 10
* `,` ( n -- ) Lays a cell in the heap.
  > here 7 , @ => 7
* `1,` ( n -- ) Lays the low byte of a number in the heap.
  > here 'o 1, 'k 1, 2 type => ok
* `2,` ( n -- ) Lays the low two bytes of a number in the heap.
  > here $6b6f 2, 2 type => ok
* `3,` ( n -- ) Lays the low three bytes of a number in the heap.
  > here $736579 3, 3 type => yes
* `variable:` ( n "name" -- ) Makes a variable that holds n.
  > 9 variable: a a @ => 9
* `variable` ( "name" -- ) Makes a variable that holds 0.
  > variable a a @ => 0

~~~
private
here >cell cells claim
create Heap-start  here cell+ claim  0 Heap-start !

public
: allot
  dup 0 <if
    dup here + Heap-start @ < s" `allot` cannot give back more than was taken" ?fail
  then
  here + claim ;

: , here 4 allot ! ;
: 1, here 1 allot c! ;
: 2, here 2 allot w! ;
: 3, dup 2, 16 >> 1, ;

: variable: create , ;
: variable 0 variable: ;
~~~

## Flags in variables

* `on` ( a -- ) Stores true.
  > variable a a on a @ => -1
* `off` ( a -- ) Stores false.
  > 5 variable: a a off a @ => 0
* `toggle` ( a -- ) Stores true if the cell held false, and otherwise false.
  > variable a a toggle a @ a toggle a @ => -1 0

~~~
: on true swap ! ;
: off false swap ! ;
: toggle dup @ 0 = swap ! ;
~~~

## Odd addresses

Four bytes at an odd address lie across two cells. A store changes the top of the first and the
bottom of the second, and `merge` stores just the bits that a mask selects. A negative address
reaches `c@` or `cell!`, and traps there.

~~~
private
variable Spare

: merge ( n mask cell -- ) >r swap r cell@ xor and r cell@ xor r> cell! ;
: low-part ( n cell bits -- ) swap >r tuck << true rot << r> merge ;
: high-part ( n cell bits -- ) swap >r tuck 32 swap - >> true rot << not r> 1+ merge ;

here ] ( a -- a' ) dup 0 <if c@ then fetch-across Spare ! Spare ;
' odd-fetch aim

here ] ( n a -- n a' )
  2dup dup 2 >> swap 3 and 8 * low-part
  over swap dup 2 >> swap 3 and 8 * high-part  Spare ;
' odd-store aim
~~~

## Many bytes

`fill` stores whole cells where it can, with single bytes before and after them.

* `fill` ( a n c -- ) Stores the byte c in n bytes.
  > create m 5 allot m 5 '- fill m 5 type => -----
* `copy` ( from to n -- to n ) Copies bytes as `move` does, and gives the copy as a string.
  > create m 3 allot " abc" m swap copy type => abc
* `unpack` ( a -- a' n ) Turns a count byte and the bytes after it into a string.
  > here 2 1, 'o 1, 'k 1, unpack type => ok

~~~
: natural ( n -- n|0 ) dup 0 > and ;
: fill-bytes ( x a n -- x a' ) 0; for 2dup c! 1+ next ;
: fill-cells ( x a n -- x a' ) 0; swap 2 >> swap for 2dup cell! 1+ next cells ;

public
: fill
  255 and 16843009 *  -rot natural      | the byte four times over, a, n
  over negate 3 and over min tuck - >r  | the same, but n only up to a whole cell
  fill-bytes  r 4 / fill-cells  r> 3 and fill-bytes  2drop ;

: copy 2dup >r >r move r> r> ;
: unpack dup 1+ swap c@ ;
~~~

## The stack as a whole

* `reset` ( ... -- ) Empties the data stack.
  > 1 2 3 reset 4 => 4

~~~
: reset repeat depth 0; 2drop again ;
~~~
