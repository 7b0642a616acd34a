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
lines `b0` and `Keyboard` are cleared, or a saved image would show the machine that it was made on.

~~~
: host-line ( ... a n -- ... )
  blocks-ready @ 0 =if lay-out-blocks  blocks-ready on then
  @b0 0 =if <buffer> !b0 then
  forget-token eval
  @b0 <buffer> =if b0 off then
  -1 !Keyboard ;
~~~

## Hiding the private words

The private words now leave the dictionary. Their headers stay where they are, for a host to name
them by. `hide-private` follows the links from the newest header, and where one leads to a marked
header, makes it lead past. The index is emptied for that, and fills again at the next search.

~~~
: hide-private ( link -- )
  repeat
    dup @ 0 =if drop ;then
    dup @ :doc @ if dup @ :link @ over ! hide-private ;then
    @ :link
  again ;

: finish ( -- ) 0 unfile-back-to  Last hide-private ;

public self
: : ( "name" -- ) top-up prior : ;
forth

here !Heap-start
~host-line >cell !Take-line  finish
~~~
