# Strings

A string is an address and a length. `s"` makes one that lasts, inside a definition. The words here
make passing copies.

## The pad

The pad floats above the heap, so a string in it lasts until the next one is put there, or until the
heap has grown over it. When the heap has grown a little, a string from the old pad overlaps the new
one from below, and must be copied from its end. `slide` picks the safe direction.

* `pad` ( -- a ) Gives the address of scratch space, 1,024 bytes above `here`.
  > pad here - => 1024
* `>pad` ( a n -- a' n ) Copies a string to the pad.
  > wsparse tiger >pad drop pad = => -1
* `"` ( "text" -- a n ) Copies the text up to the next `"` to the pad. In a definition it reads the
  text when the word runs; `s"` is the one that compiles a string.
  > " two words" type => two words

~~~
private
: move-from-end ( from to n -- ) for over r + 1- c@  over r + 1- c! next 2drop ;
: slide ( from to n -- )
  dup 1 <if drop 2drop ;then
  >r 2dup <if r> move-from-end ;then
  r> move ;

public
: pad ( -- a ) h0 @ 1024 + ;

: >pad ( a n -- a' n )
  dup zt-buffer pad - > s" the string does not fit in the pad" ?fail
  >r pad r slide pad r> ;

: " ( "text" -- a n ) '" parse >pad ;
~~~

## Strings that end in a zero

* `z"` ( "text" -- a ) Copies the text up to the next `"` to the pad, with a 0 after it.
  > z" ab" 2 + c@ => 0
* `zt` ( a n -- a' ) Makes a copy of a string with a 0 after it. The copy lasts until the next `zt`,
  and may have up to 4,096 bytes.
  > " abc" 1- zt dup 1+ c@ swap 2 + c@ => 98 0

~~~
private
: terminate ( a n -- a ) natural over + 0 swap c! ;

public
: z" ( "text" -- a ) " terminate ;

: zt ( a n -- a' )
  dup 4096 > s" `zt` takes at most 4096 bytes" ?fail
  zt-buffer swap copy terminate ;
~~~
