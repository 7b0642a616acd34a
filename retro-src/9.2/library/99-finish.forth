# Finishing

## Room for more headers

Whoever extends this image with words of their own needs headers that are saved with it, and the
kernel's room holds only so many. When it runs low, `:` takes a new one from the heap. Between two
definitions is the one place where that cannot split a table or a word. A running image has all the
room it needs at the top of memory.

* `:` ( "name" -- ) Makes a header and starts compiling. The name can be used at once, so a word may
  call itself. Inside a definition, it names a second way in.
  > : twice dup + : show . ; 4 twice 4 show => 8 4

~~~
private
: top-up ( -- )
  @Started @state or if;
  @Vacant-end @Vacant - 2048 > if;
  here >cell cells !Vacant  8192 allot  here !Vacant-end ;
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
last hide-private
~~~
