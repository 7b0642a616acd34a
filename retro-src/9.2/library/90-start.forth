# Starting

A host starts the image at cell 0, and starts it there again for each further file, and after a
trap or an interrupt.

## The first time

The top of memory is not saved in the image, so it is laid out now. New headers go there from here
on. Any blocks that were used while the image was built are gone, and so is their file's name.

Blanking the blocks is most of the work of starting. So it is done a line at a time, by eight stores
in a row, which takes a third of the instructions of `fill`.

~~~
private macro
: blank-8-cells ( -- ) 8 for c: dup blanks literal, c: swap c: cell! c: 1+ next ;

forth
: blank-buffer ( -- ) <buffer> >cell  most-blocks 16 * for blank-8-cells next drop ;

: lay-out-blocks ( -- )
  <buffer> !b0  most-blocks !<#blocks>  0 !current-block
  blank-buffer
  Name-length off  Watched off ;

: lay-out ( -- )
  upper-room tib >  here heap-limit >  or s" there is too little memory to start" ?fail
  upper-room !Vacant  tib !Vacant-end
  lay-out-blocks
  Started on ;
~~~

## After a trap

Definitions and blocks are kept. What is put right is whatever would keep the user from typing the
next line. A definition that was left open gets a return, so that calling it does not run off its
end. If the trap came from `ui` or `key`, it would come again at once, so they go back to their
defaults. Unless the input had simply `Ended`, the host has just shown a message.

~~~
: end-definition ( -- )
  state off  @Defining 0; drop  Defining off
  here 8 + heap-limit <if op: RE then ;

: recover ( -- )
  @Refilling if ~ui unaim  ~key unaim then
  @Ended 0 =if Told on then
  Refilling off  Reading off  Ended off  Said off  Quotations off
  32 !whitespace
  @base 2 <if decimal then
  end-definition ;
~~~

## Leaving

Text in the blocks ends with the run. That is worth a warning at `bye`. It is at the end of the
input too, if a person is typing or a block file has been named; otherwise a program was only using
the blocks to run some text.

* `bye` ( -- ) Ends the run, with a warning if the blocks hold text that is not saved.
  > 1 . bye 2 . => 1

~~~
public
: bye ( -- ) @Started if blocks-in-memory s" `bye` discards" check-unsaved then halt ;

private
: end-input ( -- )
  forget-token
  @state if s" the input ends inside a definition" say warn then
  @Attended @Name-length or if blocks-in-memory s" the input ends with" check-unsaved then ;
~~~

## The run

A host leaves one entry on the address stack. If there are more, a program has come here by running
the xt 0.

~~~
: start ( ... -- ... )
  nesting 1 > s" a jump to address 0" ?fail
  @Started ~recover ~lay-out t/f
  tib 0 start-text  ~refill interpret
  end-input halt ;

~start >cell 1 cell!
public
~~~
