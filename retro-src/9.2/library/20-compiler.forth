# A better compiler

The kernel compiles every word as a call, and ends every definition with a return. This chapter
improves on both, and the rest of the library is the first to gain.

## Tail calls

A call just before a return may as well be a jump. Then a word that ends by calling itself is a
loop, and uses no stack. `retract` takes the latest opcode out of its bundle, so that another can
have its place.

The language promises a jump whatever the word called, and `0;` can tell the difference: jumped to,
it leaves the caller of the word that it ends. `compile` is about to turn `0;` into the opcode `zr`,
so `;;` has to turn that back.

The new `;` cannot end its own definition, so that is done by `;;` and `[`.

* `;;` ( -- ) Compiles an exit from the word, and goes on compiling. A call just before it becomes a
  jump.
  > : w 1 ;; 2 ; w => 1
* `;` ( -- ) Compiles an exit as `;;` does, and stops compiling.
  > : down 0; 1- down ; 100000 down 7 => 7
* `;then` ( -- ) Compiles an exit, and then ends a conditional.
  > : w if 1 ;then 2 ; true w false w => 1 2

~~~
private
: latest? ( opcode -- f ) Latest @ = ;
: latest-bits ( -- n ) Latest @ Place @ << ;
: retract ( -- ) Bundle @ cell@ latest-bits xor  Bundle @ cell!  Place @ Filled ! ;

public macro
: ;; ( -- )
  ['] CA latest? if retract op: JU exit then
  ['] ZR latest? if retract ['] 0; >cell literal, op: JU exit then
  op: RE ;

: ; ( -- ) x: ;;  0 Defining !  x: [ ;; [
: ;then ( hole -- ) x: ;; x: then ;
forth
~~~

## Copying primitives

A primitive is compiled by reading its code and packing each opcode afresh, so the opcodes of
neighbouring words share bundles. The reading stops at a return. It also stops at the jump in
`execute`, which has to become a call in the middle of another word.

The loop keeps two things: the last cell that it has read, and the opcodes that are left of the
current bundle. It first forgets `Latest`, because `:link` has no opcodes at all, and a call before
it must not pass for the last thing in the word.

~~~
private
: first-opcode ( opcodes -- opcode ) 255 AN ;
: other-opcodes ( opcodes -- opcodes' ) 8 SH ;
: next-cell ( cell -- cell' n ) 1+ dup cell@ ;
: copy-opcode ( cell opcode -- cell' ) dup ['] LI =if drop next-cell literal, ;then op, ;

: copy-code ( xt -- )
  0 Latest !  >cell dup cell@
  repeat
    dup 0 =if drop next-cell then
    dup first-opcode
    dup ['] RE =if drop 2drop ;then
    dup ['] JU =if drop 2drop op: CA ;then
    swap >r copy-opcode r> other-opcodes
  again ;

: primitive? ( xt -- f ) ['] dup ['] count-down 1+ within ;

: compile-inline ( xt -- )
  dup primitive? if copy-code ;then
  dup ['] 0; =if drop op: ZR ;then
  call, ;

' compile-inline ' compile aim
~~~

## Known addresses

* `+!` ( n a -- ) Adds n to the cell at an address.
  > 5 variable: a 3 a +! a @ => 8
* `-!` ( n a -- ) Subtracts n from the cell at an address.
  > 5 variable: a 3 a -! a @ => 2

~~~
public
: +! ( n a -- ) dup >r @ + r> ! ;
: -! ( n a -- ) dup >r @ swap - r> ! ;
~~~

Most fetches and stores go to a variable, whose address has just been compiled as a literal. If that
address is not odd, the compiler can turn it into a cell's address on the spot. `total @` is then
two opcodes, in place of nine.

~~~
private
: latest-literal ( -- a ) h0 @ cell- ;
: known-address? ( -- f ) ['] LI latest?  latest-literal @ odd-bits and 0 =  and ;
: address>cell ( -- cell ) latest-literal @ >cell  dup latest-literal ! ;

: compile-best ( xt -- )
  known-address? if
    dup ['] @ =if drop address>cell drop op: FE ;then
    dup ['] ! =if drop address>cell drop op: ST ;then
    dup ['] +! =if drop address>cell op: FE op: AD literal, op: ST ;then
    dup ['] -! =if drop address>cell op: FE op: SW op: SU literal, op: ST ;then
  then
  compile-inline ;

' compile-best ' compile aim
~~~

## Choosing without `if`

These words jump to the xt, so it returns straight to their caller.

* `t` ( f xt -- ) Runs the xt unless the flag is 0.
  > 1 2 < [[ 7 ]] t => 7
* `f` ( f xt -- ) Runs the xt if the flag is 0.
  > 1 2 > [[ 7 ]] f => 7
* `t/f` ( f xt1 xt2 -- ) Runs the first xt unless the flag is 0, and the second if it is.
  > false [[ 1 ]] [[ 2 ]] t/f => 2
* `literal?` ( n -- n | ) Compiles n as a literal while compiling, and otherwise leaves it.
  > self : ten 10 literal? ; forth : w ten ; ten w => 10 10

~~~
public
: t ( ... f xt -- ... ) swap if execute ;then drop ;
: f ( ... f xt -- ... ) swap if drop ;then execute ;
: t/f ( ... f xt1 xt2 -- ... ) rot if drop execute ;then nip execute ;

: literal? ( n -- n | ) .data ;
~~~
