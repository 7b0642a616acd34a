# Numbers as text

* `base` ( -- a ) The variable that holds the base in which numbers are read and written.
  > 3 base ! 12 decimal => 5
* `decimal` ( -- ) Sets the base to 10.
  > hex 10 decimal => 16
* `hex` ( -- ) Sets the base to 16.
  > 255 hex . => ff
* `octal` ( -- ) Sets the base to 8.
  > 8 octal . => 10
* `binary` ( -- ) Sets the base to 2.
  > 5 binary . => 101

~~~
10 variable: base

: decimal ( -- ) 10 base ! ;
: hex ( -- ) 16 base ! ;
: octal ( -- ) 8 base ! ;
: binary ( -- ) 2 base ! ;
~~~

## Reading

A number is an optional minus sign, and then either a quote and one character, or digits. A mark
before the digits chooses their base:

| written | means |
|---|---|
| `$ff` | 255, in base 16 |
| `#255` | 255, in base 10 |
| `&17` | 15, in base 8 |
| `%101` | 5, in base 2 |
| `'A` | 65, the byte itself |

`marked?` tells whether a string starts with a byte, and takes it off if so. `digit` gives the value
of a digit or a letter, and for any other byte a value too large for every base.

~~~
private
variable Radix

: behead ( a n -- a' n' ) 1- swap 1+ swap ;
: marked? ( a n c -- a' n' f ) >r over c@ r> =  over 0 > and  dup if >r behead r> then ;

: radix ( a n -- a' n' base )
  char $ marked? if 16 ;then
  char # marked? if 10 ;then
  char & marked? if 8 ;then
  char % marked? if 2 ;then
  base @ ;

: digit ( c -- n )
  dup char 0 char 9 1+ within if char 0 - ;then
  32 or  dup char a char z 1+ within if char a - 10 + ;then
  drop 2147483647 ;

: digits ( a n -- x f )
  dup 1 <if drop false ;then
  0 -rot for
    dup c@ digit  dup Radix @ < not if 2drop rdrop false ;then
    rot Radix @ * +  swap 1+
  next drop true ;

: unsigned ( a n -- x f )
  dup 2 =if char ' marked? if drop c@ true ;then then
  radix Radix ! digits ;
~~~

* `>number` ( a n -- x true | a n false ) Reads a string as a number, the way the interpreter does.
  > " -$1f" >number => -31 -1

~~~
public
: >number ( a n -- x true | a n false )
  2dup char - marked? >r
  unsigned if nip nip r> if negate then true ;then
  rdrop drop false ;
~~~

## Writing

Division yields the last digit first, so `numeral` fills a buffer from its end. It works with the
negative of the number, because the most negative number has no positive twin.

~~~
private
36 allot  create Numeral-end
variable Numeral

: prepend ( c -- ) 1 Numeral -!  Numeral @ c! ;
: >digit ( n -- c ) dup 10 <if char 0 + ;then 10 - char a + ;
: prepend-digits ( -n -- ) repeat Radix @ /mod swap negate >digit prepend 0; again ;

: numeral ( n base -- a n )
  dup 2 < s" a number cannot be written in a base below 2" ?fail
  Radix !  Numeral-end Numeral !
  dup dup 0 >if negate then prepend-digits
  0 <if char - prepend then
  Numeral @ Numeral-end over - ;
public
~~~
