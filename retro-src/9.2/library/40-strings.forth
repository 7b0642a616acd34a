# Strings

A string is an address and a length. `s"` makes one that lasts, inside a definition. The words here
make passing copies.

Above the heap's limit lie a few buffers. They have no fixed address, because they depend on the
size of memory.

    heap-limit     +2048         +7164   +7168        +8192          tib
    +--------------+-------------+-------+------------+--------------+
    | room for pad | zt's buffer | ready | block file | headers ...  |
    +--------------+-------------+-------+------------+--------------+

~~~
private
: zt-buffer ( -- a ) heap-limit 2048 + ;
: blocks-ready ( -- a ) heap-limit 7164 + ;
: file-name-buffer ( -- a ) heap-limit 7168 + ;
: upper-room ( -- a ) heap-limit 8192 + ;
~~~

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
: move-from-end ( from to n -- ) for over r + 1- c@  over r + 1- c! next 2drop ;
: slide ( from to n -- ) >r 2dup < r 0 > and if r> move-from-end ;then r> move ;

public
: pad h0 @ 1024 + ;

: >pad
  dup zt-buffer pad - > s" the string does not fit in the pad" ?fail
  >r pad r slide pad r> ;

: " '" parse >pad ;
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
: z" " terminate ;

: zt
  dup 4096 > s" `zt` takes at most 4096 bytes" ?fail
  zt-buffer swap copy terminate ;
~~~
