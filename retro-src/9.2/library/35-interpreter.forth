# The interpreter

This chapter replaces the kernel's interpreter with the real one, which tries each token in four
ways:

1. as a word, which goes to its class;
2. as a number, which goes to `.data`;
3. as a prefix and a word;
4. as a last resort, by giving it to `word?`.

## Prefixes

A prefix is one character in front of a word's name.

| written | does the same as |
|---|---|
| `@total` | `total @` |
| `!total` | `total !` |
| `+total` | `total +!` |
| `-total` | `total -!` |
| `~dup` | `' dup`, or in a definition `['] dup` |
| `` `if `` | `x: if` |

Each prefix has a word that takes the xt. `case` leaves its caller with an xt if two bytes agree.

~~~
private
: on-variable ( ... xt operation -- ... ) >r by-class r> .forth ;
: fetching ( ... xt -- ... ) ['] @ on-variable ;
: storing ( ... xt -- ... ) ['] ! on-variable ;
: adding ( ... xt -- ... ) ['] +! on-variable ;
: subtracting ( ... xt -- ... ) ['] -! on-variable ;
: calling ( ... xt -- ... ) state @ if compile ;then by-class ;

: case ( c c' xt -- c | xt ) >r over =if drop r> rdrop ;then rdrop ;

: prefix ( c -- xt | 0 )
  char @ ['] fetching case
  char ! ['] storing case
  char + ['] adding case
  char - ['] subtracting case
  char ~ ['] .data case
  char ` ['] calling case
  drop 0 ;

: prefixed ( ... a n -- ... )
  over c@ prefix 0 =if unknown ;then
  2dup behead lookup not if 2drop unknown ;then
  nip swap c@ prefix execute ;
~~~

## Lines

The interpreter works through a *text*, which ends at `Text-end`, one line at a time. When the text
runs out, the word in `Refill` may fetch another, and tells whether it did. `more?` makes sure that
there is a line to read.

* `lnparse` ( "text" -- a n ) Takes the rest of the line.
  > : shout lnparse type ; shout 1 2 + => 1 2 +

~~~
variable Text-end
variable Refill

: read-between ( from to -- ) Line-end !  >in ! ;
: start-line ( a -- ) Text-end @ read-between  10 parse-to  over + read-between ;
: start-text ( a n -- ) over + Text-end !  start-line ;

: more? ( -- f )
  >in @ Line-end @ <if true ;then
  Line-end @ Text-end @ <if Line-end @ 1+ start-line true ;then
  Refill @ execute ;

public
: lnparse ( "text" -- a n ) 10 parse ;
~~~

## Telling the host

Each token is noted in `Token`, so that a host can name it if something goes wrong. The word in
`Locate` is given its address, and the editor puts one there that tells which block that is in.

~~~
private
' drop variable: Locate

: note-token ( a n -- ) Token-length !  dup Token !  Locate @ execute ;
: forget-token ( -- ) Token off  Token-length off  Block-byte on ;
~~~

## Words that wait

When the interpreter runs a word that calls `later`, the interpreter is the caller. It goes on with
the next token, and the rest of the word *waits* on the address stack. That is enough to make an
infix operator:

    : + later prior + ;
    10 + 20 .

Here `+` waits until 20 has been read. While it does, the address stack looks like this:

    ... | into supervise | the rest of + | into tokens | <- top, while a token runs
       Floor

So the way to resume every waiting word is simply to return from `tokens`. The newest runs first and
returns into the next, and the last returns into `supervise`. `tokens` does that when the text ends,
and `token` makes it do so after a number, by dropping its own return address.

~~~
: token ( ... a n -- ... )
  dup 0 =if 2drop ;then
  2dup note-token
  lookup if by-class ;then
  >number if .data rdrop ;then
  prefixed ;

: tokens ( ... -- ... ) repeat more? 0; drop wsparse token again ;
~~~

`supervise` calls `tokens` until the text is used up. `Floor` is the depth of the address stack at
which it runs. If it finds the stack deeper than that, a word has used `later` to swap places with
it. That word is lifted off, and put back above the next call, where waiting words belong.

~~~
variable Floor

: tokens-above ( ... return-address -- ... ) >r tokens ;

: supervise ( ... -- ... )
  nesting Floor @ >if r> tokens-above supervise ;then
  more? if tokens supervise ;then ;

: interpret ( ... refill -- ... ) Refill !  nesting Floor !  supervise ;
~~~

## Evaluating a string

`eval` keeps the outer text and its token on the address stack, below the floor.

* `eval` ( a n -- ) Interprets a string, in the current `state`, and then goes back to the line it
  came from. Byte 10 in the string ends a line.
  > : w s" 2 3 *" eval 1+ ; w => 7
* `{` ( "text" -- ) Keeps the text up to `}`, and compiles code that gives it to `eval`. So its
  words are looked up each time it runs.
  > : w { late } ; : late 1 ; w : late 2 ; w => 1 2

~~~
: no-more ( -- f ) false ;

public
: eval ( ... a n -- ... )
  >in @ >r  Line-end @ >r  Text-end @ >r  Refill @ >r  Floor @ >r
  Token @ >r  Token-length @ >r  Block-byte @ >r
  start-text  ['] no-more interpret
  r> Block-byte !  r> Token-length !  r> Token !
  r> Floor !  r> Refill !  r> Text-end !  r> Line-end !  r> >in ! ;

macro
: { ( "text" -- ) char } parse-to $, c: eval ;
forth
~~~

From the next line on, this interpreter reads the book.

~~~
' eval >cell Take-line !
~~~
