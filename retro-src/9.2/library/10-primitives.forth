# Primitives

A *primitive* is a word that is only a few opcodes long. For now the compiler calls these words like
any others. Two chapters on, it learns to copy their opcodes instead, and it knows them by their
addresses: everything from `dup` to the end of this chapter is a primitive. That is why these words
alone are spelt in opcodes throughout: a call among them would be copied too.

Two words must come before that range. `@` and `!` are quick at a multiple of 4, and call one of
these for any other address. The chapter on memory aims them.

~~~
private
: odd-fetch ( a -- a' ) vector ;
: odd-store ( n a -- n a' ) vector ;
public
~~~

## The stack

* `dup` ( x -- x x ) Copies the top value.
  > 1 dup => 1 1
* `drop` ( x -- ) Removes the top value.
  > 1 2 drop => 1
* `swap` ( x y -- y x ) Exchanges the top two values.
  > 1 2 swap => 2 1
* `nip` ( x y -- y ) Removes the value under the top one.
  > 1 2 nip => 2
* `2drop` ( x y -- ) Removes two values.
  > 1 2 3 2drop => 1
* `over` ( x y -- x y x ) Copies the second value to the top.
  > 1 2 over => 1 2 1
* `tuck` ( x y -- y x y ) Copies the top value to below the second.
  > 1 2 tuck => 2 1 2
* `2dup` ( x y -- x y x y ) Copies the top two values.
  > 1 2 2dup => 1 2 1 2
* `rot` ( x y z -- y z x ) Moves the third value to the top.
  > 1 2 3 rot => 2 3 1
* `-rot` ( x y z -- z x y ) Moves the top value to third place.
  > 1 2 3 -rot => 3 1 2

~~~
inline
: dup ( x -- x x ) DU ;
: drop ( x -- ) DR ;
: swap ( x y -- y x ) SW ;
: nip ( x y -- y ) SW DR ;
: 2drop ( x y -- ) DR DR ;

forth
: over ( x y -- x y x ) PU DU PO SW ;
: tuck ( x y -- y x y ) DU PU SW PO ;
: 2dup ( x y -- x y x y ) PU DU PO DU PU SW PO ;
: rot ( x y z -- y z x ) PU SW PO SW ;
: -rot ( x y z -- z x y ) SW PU SW PO ;
~~~

## Arithmetic

Numbers have 32 bits and a sign, and wrap round when they overflow.

* `+` ( x y -- z ) Adds.
  > 7 3 + => 10
* `-` ( x y -- z ) Subtracts y from x.
  > 7 3 - => 4
* `*` ( x y -- z ) Multiplies.
  > 7 3 * => 21
* `/mod` ( x y -- remainder quotient ) Divides x by y, toward zero.
  > 17 5 /mod => 2 3
* `/` ( x y -- z ) Divides x by y, toward zero.
  > -7 2 / => -3
* `mod` ( x y -- z ) Gives the remainder of x divided by y, which has the sign of x.
  > -7 2 mod => -1
* `negate` ( x -- y ) Changes the sign.
  > 7 negate => -7
* `1+` ( x -- y ) Adds one.
  > 7 1+ => 8
* `1-` ( x -- y ) Subtracts one.
  > 7 1- => 6

~~~
: + ( x y -- z ) AD ;
: - ( x y -- z ) SU ;
: * ( x y -- z ) MU ;
: /mod ( x y -- remainder quotient ) DI ;
: / ( x y -- z ) DI SW DR ;
: mod ( x y -- z ) DI DR ;
: negate ( x -- y ) 0 SW SU ;

inline
: 1+ ( x -- y ) 1 AD ;
: 1- ( x -- y ) 1 SU ;
~~~

## Bits

The machine's shift keeps the sign, so `>>` masks off the bits that it brought in. The mask comes
from shifting the sign bit alone in the same way. The kernel reads no negative numbers, so the two
that are needed here get names.

* `and` ( x y -- z ) Keeps the bits that are set in both numbers.
  > 12 10 and => 8
* `or` ( x y -- z ) Keeps the bits that are set in either number.
  > 12 10 or => 14
* `xor` ( x y -- z ) Keeps the bits that are set in just one of the numbers.
  > 12 10 xor => 6
* `not` ( x -- y ) Flips every bit. That reverses a flag, but leaves other true values true.
  > true not 5 not => 0 -6
* `<<` ( x n -- y ) Shifts left. Only the low 5 bits of n count.
  > 1 4 << => 16
* `>>` ( x n -- y ) Shifts right, bringing in zeros. Only the low 5 bits of n count.
  > -1 28 >> => 15

~~~
: and ( x y -- z ) AN ;
: or ( x y -- z ) OR ;
: xor ( x y -- z ) XO ;

private
1 negate ' .data define minus-one

public forth
: not ( x -- y ) minus-one XO ;
: << ( x n -- y ) 31 AN  minus-one MU SH ;

private
1 31 << ' .data define sign-bit

public
: >> ( x n -- y )
  31 AN DU PU SH        | x shifted with its sign, and n is set aside
  sign-bit PO SH DU AD  | that, and the bits which were brought in
  minus-one XO AN ;
~~~

## Comparisons

* `=` ( x y -- f ) Tells whether two numbers are equal.
  > 1 1 = 1 2 = => -1 0
* `<>` ( x y -- f ) Tells whether two numbers differ.
  > 1 2 <> => -1
* `<` ( x y -- f ) Tells whether x is less than y.
  > -1 1 < => -1
* `>` ( x y -- f ) Tells whether x is greater than y.
  > -1 1 > => 0

~~~
: = ( x y -- f ) EQ ;
: <> ( x y -- f ) NE ;
: < ( x y -- f ) LT ;
: > ( x y -- f ) GT ;
~~~

## Addresses

A cell takes four bytes. The names with `word` in them are about two bytes, as on the x86.

* `cells` ( x -- y ) Gives the number of bytes in x cells.
  > 3 cells => 12
* `cell+` ( a -- a' ) Adds the size of a cell.
  > 8 cell+ => 12
* `cell-` ( a -- a' ) Subtracts the size of a cell.
  > 8 cell- => 4
* `word+` ( a -- a' ) Adds 2.
  > 8 word+ => 10
* `word-` ( a -- a' ) Subtracts 2.
  > 8 word- => 6
* `:link` ( d -- a ) Gives the address of a header's link to the header before it. A link of 0 ends
  the dictionary.
  > : old ; : new ; last @ :link @ :name unpack type => old
* `:xt` ( d -- a ) Gives the address at which a header keeps its xt. For a constant, that is the
  value.
  > 77 constant k last @ :xt @ => 77
* `:class` ( d -- a ) Gives the address at which a header keeps the xt of its class.
  > variable a last @ :class @ ' .data = => -1
* `:doc` ( d -- a ) Gives the address of a field that is free for a program's own notes. It starts
  as 0.
  > : w ; last @ :doc @ => 0
* `:name` ( d -- a ) Gives the address of a header's name, which is a count byte and then the bytes.
  > : tiger ; last @ :name c@ => 5

~~~
: cells ( x -- y ) 4 MU ;
: cell+ ( a -- a' ) 4 AD ;
: cell- ( a -- a' ) 4 SU ;
: word+ ( a -- a' ) 2 AD ;
: word- ( a -- a' ) 2 SU ;

: :link ( d -- a ) ;
: :xt ( d -- a ) 4 AD ;
: :class ( d -- a ) 8 AD ;
: :doc ( d -- a ) 12 AD ;
: :name ( d -- a ) 16 AD ;
~~~

## Fetching and storing

An address is *odd* if it is negative or no multiple of 4, which is to say that it has one of the
bits in `odd-bits`. For such an address, `@` and `!` call a word that does the work the slow way.
That word hands back the address of a spare cell, on which the quick code then runs as usual.

* `@` ( a -- n ) Fetches the four bytes at any address, the lowest first.
  > 9 variable: a a @ => 9
* `!` ( n a -- ) Stores four bytes at any address.
  > variable a 5 a ! a @ => 5
* `execute` ( xt -- ) Runs the code at an xt, whatever the class of its word.
  > 2 3 ' + execute => 5

~~~
private
sign-bit 3 or ' .data define odd-bits
public

: @ ( a -- n ) DU odd-bits AN [ ' odd-fetch >cell ] literal CC  2 SH FE ;
: ! ( n a -- ) DU odd-bits AN [ ' odd-store >cell ] literal CC  2 SH ST ;
: execute ( ... xt -- ... ) 3 AD 2 SH JU ;
~~~

## For the library

`cell@` and `cell!` take the machine's own addresses. Fetching from cell -1 gives the depth of the
data stack, and from cell -2 that of the address stack. `count-down` is the heart of `next`: it
lowers the counter on the address stack, and tells whether to go round again.

~~~
private
: cell@ ( cell -- n ) FE ;
: cell! ( n cell -- ) ST ;
: depth ( -- n ) minus-one FE ;
: nesting ( -- n ) [ 2 negate ] literal FE ;

: within ( n low limit -- f )
  PU PU DU PO LT 0 EQ  | n, and whether it is at least low; the limit is set aside
  SW PO LT AN ;

: count-down ( -- f ) PO DU 1 SU PU 1 GT ;
public
~~~
