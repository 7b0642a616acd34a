# Control

Conditionals and loops are macros: words that run while another word is compiled, and lay code down
in it. They keep what they must remember on the data stack, so they nest.

## The address stack

The address stack holds the place to which each running word will return. A word may keep values
there too, as long as it takes them off before it ends. The private `exit` leaves a word, until
there is a `;;` to do so.

A macro has two stack effects. The list gives that of the code which it lays down, and the comment
in its definition gives its own.

* `>r` ( n -- ) address ( -- n ) Moves a value to the address stack.
  > : w >r 10 r> ; 1 2 w => 1 10 2
* `r>` ( -- n ) address ( n -- ) Moves a value back from the address stack.
  > : w >r 1+ r> ; 1 5 w => 2 5
* `r` ( -- n ) address ( n -- n ) Copies the top of the address stack. In a `for` loop, that is the
  counter.
  > : w for r next ; 3 w => 3 2 1
* `rdrop` ( -- ) address ( n -- ) Drops the top of the address stack. If that is the word's own
  return address, the word returns to its caller's caller.
  > : quit rdrop ; : w 1 quit 2 ; w => 1
* `0;` ( n -- n | ) Drops a 0 and leaves the word that called it. Any other number stays.
  > : w 0; 100 + ; 5 w 0 w => 105
* `later` ( -- ) address ( x y -- y x ) Puts off the rest of this word until its caller has
  finished, or calls `later` in turn.
  > : inner 1 later 3 ; : outer inner 2 ; outer => 1 2 3

~~~
macro
: >r ( -- ) op: PU ;
: r> ( -- ) op: PO ;
: r ( -- ) op: PO op: DU op: PU ;
: rdrop ( -- ) op: PO op: DR ;

private
: exit ( -- ) op: RE ;

public forth
: 0; ( n -- n | ) dup 0 = ZR  2drop rdrop ;
: later ( -- ) r> r> swap >r >r ;
~~~

## Jumping forward

A jump forward is compiled before its target is known. `hole` compiles a stand-in as a literal and
tells where that lies, and `resolve` later fills in the place that the compiler has reached. `skip`
starts a jump over whatever is laid down next, which begins in the cell after the hole.

* `here` ( -- a ) Gives the next free address in the heap. Code that is compiled next can be jumped
  to there.
  > here 1 , here swap - => 4

~~~
: here ( -- a ) seal h0 @ ;

private
: hole ( stand-in -- a ) literal, h0 @ cell- ;
: resolve ( a -- ) here >cell swap ! ;
: skip ( -- a ) seal 0 hole op: JU ;
~~~

## Strings in code

The first thing to jump over is a string, so that the words to come can explain their errors.
`natural` turns a negative length into 0.

    | li ju | after | the bytes ... | li li | address | length |
                                    after

* `$,` ( a n -- ) Compiles code that pushes a lasting copy of a string.
  > macro : name, wsparse $, ; forth : w name, tiger ; w type => tiger
* `s"` ( "text" -- ) Compiles code that pushes the text up to the next `"`.
  > : w s" hello" ; w type => hello

~~~
: reserve ( n -- a ) here tuck + claim ;
: duplicate ( from to n -- to n ) 2dup >r >r move r> r> ;
: string, ( a n -- a' n ) dup reserve swap duplicate ;
: natural ( n -- n' ) dup 0 > and ;
: fail ( a n -- ) mailbox >cell spread drop  mailbox >cell give-up ;

public
: $, ( a n -- ) natural  skip >r string, r> resolve  swap literal, literal, ;
macro
: s" ( "text" -- ) char " parse $, ;
~~~

## Conditionals

Nga has a conditional call, but no conditional jump. So `if` *calls* the code that it guards, and
that code starts by dropping the return address. If the call is not made, a plain jump goes round
it.

    | li cc | body | li ju | end | po dr ... the guarded code ... |
                                 body                             end

Until `then` fills it in, the second hole leads to `unfinished`. That is also how `then` knows a
real hole from any other number. `?fail` comes before `then`, so it calls `resolve` for itself.

* `if` ( f -- ) Runs the code up to `then` unless the value is 0. There is no `else`: end the first
  case with `;then`.
  > : w if 1 then 2 ; true w false w => 1 2 2
* `then` ( -- ) Ends the code that `if` or one of its relatives guards.
  > : abs dup 0 <if negate then ; -3 abs => 3
* `if;` ( f -- ) Leaves the word unless the value is 0.
  > : w if; 3 ; true w false w => 3

~~~
private forth
: unfinished ( -- ) s" an `if` has no `then`" fail ;
' unfinished >cell ' .data define unresolved
: leave ( -- ) rdrop ;

public macro
: if ( -- hole )
  0 hole op: CC
  unresolved hole op: JU
  swap resolve  op: PO op: DR ;

private forth
: ?fail ( f a n -- ) rot if fail [ resolve ] 2drop ;
: ?no-if ( f -- ) s" `then` has no `if`" ?fail ;

public macro
: then ( hole -- ) depth 0 = ?no-if  dup @ unresolved <> ?no-if  resolve ;
: if; ( -- ) [ ' leave >cell ] literal literal, op: CC ;
~~~

## Words that compile other words

`found?` reads a name and looks it up. It gives an unknown name to `word?`, as the interpreter
would.

* `[']` ( "name" -- ) Compiles code that pushes the xt of a word.
  > : w ['] dup execute ; 3 w => 3 3
* `x:` ( "name" -- ) Compiles a call to a word whatever its class. It lets one macro use another.
  > macro : unless 0 literal, x: =if ; forth : w unless 1 then ; 0 w 5 w => 1
* `c:` ( "name" -- ) Compiles code that will compile a call to a word.
  > macro : square c: dup c: * ; forth : w square ; 7 w => 49
* `prior` ( "name" -- ) Compiles a call to a word, passing over the newest header. It lets a new
  word use the old one of the same name. A variable or a constant is compiled as its value.
  > : w 1 ; : w prior w 10 + ; w => 11

~~~
private forth
: unknown ( a n -- ) word? drop ;
: known? ( xt true | a n false -- xt true | false ) dup if; drop unknown 0 ;
: found? ( "name" -- xt true | false ) wsparse lookup known? ;

public macro
: ['] ( "name" -- ) found? if literal, then ;
: x: ( "name" -- ) found? if compile then ;
: c: ( "name" -- ) found? if literal, ['] compile compile then ;

: prior ( "name" -- )
  wsparse Last @ :link @ lookup-from known? 0; drop
  Found @ :class @ ['] .data = if literal, exit then
  compile ;
~~~

## Comparing conditionals

* `(if)` ( opcode -- ) Compiles one of the machine's comparisons, 11 to 14, and then `if`.
  > macro : same 11 x: (if) ; forth : w same 1 then ; 4 4 w 4 5 w => 1
* `=if` ( x y -- ) Runs the code up to `then` if x equals y.
  > : w =if 1 then ; 4 4 w 4 5 w => 1
* `<>if` ( x y -- ) Runs the code up to `then` if x differs from y.
  > : w <>if 1 then ; 4 4 w 4 5 w => 1
* `<if` ( x y -- ) Runs the code up to `then` if x is less than y.
  > : w <if 1 then ; -1 0 w 0 0 w => 1
* `>if` ( x y -- ) Runs the code up to `then` if x is greater than y.
  > : w >if 1 then ; 1 0 w 0 0 w => 1

~~~
: (if) ( opcode -- hole )
  dup ['] EQ ['] GT 1+ within not s" `(if)` takes a comparison opcode, from 11 to 14" ?fail
  op, x: if ;

: =if ( -- hole ) ['] EQ x: (if) ;
: <>if ( -- hole ) ['] NE x: (if) ;
: <if ( -- hole ) ['] LT x: (if) ;
: >if ( -- hole ) ['] GT x: (if) ;
~~~

## Loops

`next` goes round again by a conditional call, so the top of a `for` loop drops a return address. On
the way in, a second copy of the count stands in for that.

* `repeat` ( -- ) Starts a loop that only an exit from the word ends.
  > : w repeat 0; dup 1- again ; 3 w => 3 2 1
* `again` ( -- ) Jumps back to `repeat`.
  > : w repeat dup 100 > if; 2 * again ; 1 w => 128
* `for` ( n -- ) address ( -- n ) Starts a loop that counts from n down to 1, with the counter on
  the address stack. It always runs at least once.
  > : stars for '* emit next ; 3 stars => ***
* `next` ( -- ) address ( n -- n-1 | ) Counts down, and jumps back to `for` while the counter is
  above 0.
  > : sum 0 swap for r + next ; 4 sum => 10

~~~
: repeat ( -- start ) here ;
: again ( start -- ) >cell literal, op: JU ;

: for ( -- start ) op: DU x: >r x: >r  here  x: rdrop ;
: next ( start -- ) c: count-down  >cell literal, op: CC  x: rdrop ;
forth
~~~
