# Reading the input

Under extend, the host brings each line. When the image runs by itself, the *reader* fetches lines
through `key`, as the interpreter's `Refill`.

A line that does not fit in `tib` is read to its end and then dropped whole, since half a line could
mean anything. Blanks beyond the end do no harm. `Ended` is set once `key` has run out.

An editor on Windows may start a file with a *byte-order mark*, three bytes that are no part of the
text. `skip-mark` starts the line afresh when they are all that it holds so far.

~~~
private
variable Overlong
variable Ended

: keep-byte ( n c -- n' )
  over 1024 <if over tib + c! 1+ ;then
  32 <>if Overlong on then ;

$bfbbef constant byte-order-mark
: skip-mark ( n -- n' ) dup 3 =if tib @ $ffffff and byte-order-mark =if drop 0 then then ;

: read-bytes ( -- n )
  0 repeat
    >r key r> swap
    dup 0 <if drop Ended on ;then
    dup 10 =if drop ;then
    unblank keep-byte skip-mark
  again ;
~~~

`Reading` tells the host that the bytes are for the reader, so that it can show a prompt.
`Refilling` also covers `ui`. The line's end is kept in `tib` if there is room, for programs that
look at the byte which `>in` points to.

* `ui` ( -- ) A vector that runs before each line is read. At first it does nothing.
  > [[ ." ready" ]] is ui ui bye => ready

~~~
public
: ui ( -- ) vector ;

private
variable Refilling

: read-line ( -- n )
  forget-token
  Refilling on  ui  Told off
  Overlong off  Reading on  read-bytes  Reading off  Refilling off
  @Overlong if drop 0 s" the line is longer than 1024 bytes, and was skipped" say complain then
  dup 1024 <if 10 over tib + c! then ;

: refill ( -- f ) @Ended if false ;then  read-line tib swap start-text  true ;
public
~~~
