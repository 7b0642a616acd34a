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
: constant ( n "name" -- ) ['] .data define ;
: create ( "name" -- ) here constant ;

1 negate constant true
0 constant false
~~~

## Two bytes

* `w@` ( a -- n ) Fetches two bytes, as a number from 0 to 65,535.
  > create m -1 , m w@ => 65535
* `w!` ( n a -- ) Stores the low 16 bits of a number in two bytes.
  > variable m $12345 m w! m @ hex . => 2345

~~~
: w@ ( a -- n ) dup c@  swap 1+ c@ 8 << or ;
: w! ( n a -- ) 2dup c!  swap 8 >> swap 1+ c! ;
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
: allot ( n -- )
  dup 0 <if
    dup here + Heap-start @ < s" `allot` cannot give back more than was taken" ?fail
  then
  here + claim ;

: , ( n -- ) here 4 allot ! ;
: 1, ( n -- ) here 1 allot c! ;
: 2, ( n -- ) here 2 allot w! ;
: 3, ( n -- ) dup 2, 16 >> 1, ;

: variable: ( n "name" -- ) create , ;
: variable ( "name" -- ) 0 variable: ;
~~~

## Flags in variables

* `on` ( a -- ) Stores true.
  > variable a a on a @ => -1
* `off` ( a -- ) Stores false.
  > 5 variable: a a off a @ => 0
* `toggle` ( a -- ) Stores true if the cell held false, and otherwise false.
  > variable a a toggle a @ a toggle a @ => -1 0

~~~
: on ( a -- ) true swap ! ;
: off ( a -- ) false swap ! ;
: toggle ( a -- ) dup @ 0 = swap ! ;
~~~

## Odd addresses

Four bytes at an odd address lie across two cells. A store changes the top of the first and the
bottom of the second. `bits-up` tells how far into its cell an address lies, and `merge` stores just
the bits that a mask selects. A negative address reaches `c@` or `cell@`, and traps there.

~~~
private
variable Spare

: bits-up ( a -- n ) 3 and 8 * ;
: in-first ( n a -- n' ) bits-up << ;
: in-second ( n a -- n' ) 32 swap bits-up - >> ;
: merge ( n mask cell -- ) >r  swap r cell@ xor and  r cell@ xor  r> cell! ;

: store-first ( n a -- ) >r  r in-first  true r in-first  r> 2 >> merge ;
: store-second ( n a -- ) >r  r in-second  true r in-second  r> 2 >> 1+ merge ;

: fetch-slowly ( a -- a' ) dup 0 <if c@ then  fetch-across Spare !  Spare ;
: store-slowly ( n a -- n a' ) 2dup store-first  over swap store-second  Spare ;

' fetch-slowly ' odd-fetch aim
' store-slowly ' odd-store aim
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
: fill-bytes ( x a n -- x a' ) 0; for 2dup c! 1+ next ;
: fill-cells ( x a n -- x a' ) 0; swap 2 >> swap for 2dup cell! 1+ next cells ;
: four-times ( c -- x ) 255 and 16843009 * ;
: leading-bytes ( a n -- n' ) swap negate 3 and min ;

public
: fill ( a n c -- )
  four-times -rot natural       | x a n
  2dup leading-bytes tuck - >r  | x a leading, and the rest of n is set aside
  fill-bytes  r 4 / fill-cells  r> 3 and fill-bytes  2drop ;

: copy ( from to n -- to n ) duplicate ;
: unpack ( a -- a' n ) dup 1+ swap c@ ;
~~~

## The stack as a whole

* `reset` ( ... -- ) Empties the data stack.
  > 1 2 3 reset 4 => 4

~~~
: reset ( ... -- ) repeat depth 0; 2drop again ;
~~~
