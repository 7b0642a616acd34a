# Finishing

## Room for more headers

Whoever extends this image with words of their own needs headers that are saved with it, and the
kernel's room holds only so many. When fewer than about a hundred would still fit, `:` takes a new
room from the heap. Between two definitions is the one place where that cannot split a table or a
word. A running image has all the room it needs at the top of memory.

* `:` ( "name" -- ) Makes a header and starts compiling. The name can be used at once, so a word may
  call itself. Inside a definition, it names a second way in.
  > : twice dup + : show . ; 4 twice 4 show => 8 4

~~~
private
: top-up ( -- )
  @Started @state or if;
  @Vacant-end @Vacant - 4096 > if;
  here >cell cells !Vacant  16384 allot  here !Vacant-end ;
~~~

## Lines that a host brings

Extend, the compiler and the debugger do not start the image, but bring it one line at a time. Such
a program may use the blocks too, so `host-line` lays them out. The flag `blocks-ready` lies at the
top of memory, as the blocks do, and is false whenever the image has just been loaded. Between two
lines `b0` is cleared, or a saved image would show the size of memory.

~~~
: host-line ( a n -- )
  blocks-ready @ 0 =if lay-out-blocks  blocks-ready on then
  @b0 0 =if <buffer> !b0 then
  eval
  @b0 <buffer> =if b0 off then ;
~~~

## Hiding the private words

The private words now leave the dictionary. Their headers stay where they are, for a host to name
them by. `hide-private` follows the links from `last`, and where one leads to a marked header, makes
it lead past.

~~~
: hide-private ( link -- )
  repeat
    dup @ 0 =if drop ;then
    dup @ :doc @ if dup @ :link @ over ! hide-private ;then
    @ :link
  again ;

public self
: : top-up prior : ;
forth

here !Heap-start
~host-line ~take-line aim  last hide-private
~~~
