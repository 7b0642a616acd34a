# Input and output

The machine reaches the world through devices, each in a numbered slot. Slot 0 is always output.
`device` finds any other by its type, and gives -1 if the machine has none. The keyboard's slot is
looked up when it is first needed, and kept in `Keyboard`.

~~~
private
: slots ( -- n ) IE ;
: type-in ( slot -- type ) IQ nip ;
: device ( type -- slot ) slots for dup r 1- type-in =if drop r> 1- ;then next drop -1 ;
: put-byte ( c -- ) 0 II ;

-1 variable: Keyboard
: keyboard ( -- slot ) @Keyboard 0 <if 1 device !Keyboard then @Keyboard ;
~~~

## Bytes in and out

Everything that a program prints goes through `emit`, and everything that the interpreter reads
comes through `key`. Both are vectors, so a program can take over either.

* `emit` ( c -- ) A vector that writes a byte.
  > 72 emit 105 emit => Hi
* `key` ( -- c ) A vector that reads a byte, or gives -1 at the end of input. The interpreter has
  already taken the current line, so the byte comes from the next.
  > [[ 'k ]] is key key devector key => 107
* `type` ( a n -- ) Writes a string.
  > " hello" type => hello
* `cr` ( -- ) Ends the line of output.
  > 'a emit cr 'b emit => a b
* `space` ( -- ) Writes a space.
  > 'a emit space 'b emit => a b
* `."` ( "text" -- ) Writes the text up to the next `"`. In a definition, it compiles code that
  will.
  > : w ." later" ; ." now " w => now later
* `clear` ( -- ) A vector that clears the screen of a terminal.
  > [[ ." wiped" ]] is clear clear => wiped

~~~
public
: emit ( c -- ) vector put-byte ;
: key ( -- c ) vector keyboard dup 0 < if; II ;

: type ( a n -- ) dup 0 >if for dup >r c@ emit r> 1+ next drop ;then 2drop ;
: cr ( -- ) 10 emit ;
: space ( -- ) 32 emit ;

self
: ." ( "text" -- ) '" parse @state if $, c: type ;then type ;
forth

: clear ( -- ) vector 27 emit ." [2J" 27 emit ." [H" ;
~~~

## Numbers

`.s` has no way to reach below the top of the stack, so it sets values aside on the address stack
until it comes to the bottom.

* `.` ( n -- ) Writes a number in the current base, and a space.
  > -255 hex . => -ff
* `.s` ( -- ) Writes the whole stack, from the bottom up, and leaves it as it is.
  > 1 2 .s => 1 2 1 2

~~~
: . ( n -- ) @base numeral type space ;
: .s ( -- ) depth 0; drop >r .s r . r> ;
~~~

## Messages

The system's own messages are not a program's output, and do not go through `emit`. A message is put
together in the mailbox by `say`, and then sent in one of three ways:

| word | the run | the exit status |
|---|---|---|
| `warn` | goes on | is not changed |
| `complain` | goes on | will be 1 |
| `abandon` | stops, as at a trap | is 1 |

The first two use the message device, type 2902, so that the host can add the file and line. On a
machine without one they print the text. Before the image is `Started`, it is being built, and there
every complaint stops the run. `Said` counts the bytes of the message so far, and `Told` is true if
one has been sent since the last line was read.

~~~
private
variable Started
variable Said
variable Told

: message ( -- cell ) mailbox >cell ;
: say ( a n -- ) 1024 @Said - min  message @Said + spread  message - !Said ;
: say-number ( n -- ) 10 numeral say ;
: say-name ( a n -- ) s" `" say  255 min say  s" `" say ;

: print-cells ( cell -- cell' ) repeat dup cell@ 0; put-byte 1+ again ;

: send ( operation -- )
  Said off  Told on
  2902 device dup 0 <if 2drop message print-cells drop 10 put-byte ;then
  message -rot II ;

: abandon ( -- ) Said off message give-up ;
: warn ( -- ) 0 send ;
: complain ( -- ) @Started if 1 send ;then abandon ;
public
~~~
