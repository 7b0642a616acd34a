# The first words

From here on the book is written in RetroForth 9.2. At this point the language has no comments, no
conditionals and not even `drop`. It does have `op,`, which packs any opcode into the word being
compiled, and that is enough.

## Public and private

The library needs many helpers that are no part of the language. While `private` is in force, each
new header gets a mark in its doc field, and the last chapter takes the marked headers out of the
dictionary. `public` stops the marking, and every chapter ends with it in force. The names of
private variables start with a capital letter.

`aligned!` ( n a -- ) stores a cell at a multiple of 4. Opcode 24 shifts, and 16 stores.

~~~
: aligned! 2 [ 24 op, 16 op, ] ;
: private 1 Doc aligned! ;
: public 0 Doc aligned! ;
~~~

## Choosing a class

Opcode 3 drops the flag that `lookup` gives.

* `'` ( "name" -- xt | a n ) Gives the xt of a word, or the name itself if there is no such word.
  > 3 ' dup execute => 3 3
* `forth` ( -- ) Gives new words the class `.forth`.
  > macro forth : w 1 ; w => 1
* `macro` ( -- ) Gives new words the class `.macro`, so that they run while other words are
  compiled.
  > macro : m ." compiling " ; forth : w m ; => compiling
* `self` ( -- ) Gives new words the class `.self`, so that they always run.
  > self : mode state @ . ; forth mode : w mode ; => 0 -1
* `inline` ( -- ) Gives new words the class `.inline`.
  > inline class @ ' .inline = => -1
* `literal` ( n -- ) Takes a number from the stack while a word is compiled, and makes the word push
  it.
  > 42 : w literal ; w w => 42 42

~~~
public
: ' wsparse lookup [ 3 op, ] ;

: forth  [ ' .forth literal, ]  class aligned! ;
: macro  [ ' .macro literal, ]  class aligned! ;
: self   [ ' .self literal, ]   class aligned! ;
: inline [ ' .inline literal, ] class aligned! ;

macro
: literal literal, ;
~~~

## Comments

A comment is a word that takes some of the line and drops it. Byte 41 is `)`. Byte 10 never occurs
inside a line, so a search for it takes all that is left.

* `(` ( "text" -- ) Skips the text up to a closing parenthesis, or to the end of the line.
  > 1 ( 2 ) 3 => 1 3
* `|` ( "text" -- ) Skips the rest of the line.
  > 1 . | 2 . => 1

~~~
self
: ( 41 parse-to [ 3 op, 3 op, ] ;
: | 10 parse-to [ 3 op, 3 op, ] ;
forth
~~~

## An assembler

`define` makes a word from an xt and a class. It keeps them on the address stack (opcodes 5 and 6)
while it reads the name.

Any word that takes an xt can be a class, and an xt can be any number. So an assembler needs no code
at all: each opcode is a word whose xt is its number, and whose class is `op,`. They have the names
that Muri gives them, in capitals.

~~~
private
: define ( xt class "name" -- ) [ 5 op, 5 op, ] wsparse [ 6 op, 6 op, ] header ;
: opcode ( n "name" -- ) [ ' op, ] literal define ;

 1 opcode LI    2 opcode DU    3 opcode DR    4 opcode SW    5 opcode PU    6 opcode PO
 7 opcode JU    8 opcode CA    9 opcode CC   10 opcode RE   11 opcode EQ   12 opcode NE
13 opcode LT   14 opcode GT   15 opcode FE   16 opcode ST   17 opcode AD   18 opcode SU
19 opcode MU   20 opcode DI   21 opcode AN   22 opcode OR   23 opcode XO   24 opcode SH
25 opcode ZR   27 opcode IE   28 opcode IQ   29 opcode II
~~~

`DU` puts its opcode into the word that is being compiled now. `op: DU` puts that off until this
word runs, which is what a macro needs. `char` compiles the first byte of the next token, since the
kernel reads only decimal numbers.

~~~
macro
: op: ( "opcode" -- ) ' literal, [ ' op, ] literal call, ;
: char ( "token" -- ) wsparse DR c@ literal, ;
forth
~~~

## Vectors

A vector starts with a bundle and the target of its jump. At first that is the cell just behind the
two. `aim` changes it, and `>cell` gives the cell at which an xt's code starts.

    +-------------+--------+---------------- - -
    | .. li ju .. | target | the word's own code
    +-------------+--------+---------------- - -

* `vector` ( -- ) Makes a word one that `is` can aim elsewhere. It must come first in the
  definition.
  > : w vector 1 ; w [[ 2 ]] is w w => 1 2

~~~
: >cell ( xt -- cell ) 3 AD 2 SH ;
: aim ( xt vector -- ) PU >cell PO >cell 1 AD ST ;

public macro
: vector ( -- ) seal 0 op, Bundle 2 SH FE 2 AD literal, op: JU ;
forth
~~~
