| The word later puts off the rest of a word until its caller
| has finished. So one word can both open and close a tag.

: bold ( -- ) ." <b>" later ." </b>" ;
: paragraph ( -- ) ." <p>" later ." </p>" cr ;

: name ( -- ) bold ." RetroForth" ;
: greeting ( -- ) paragraph ." Hello from " name ." !" ;

greeting

| Under the interpreter, the rest waits for the next number.

: plus ( x "y" -- z ) later + ;

10 plus 20 . cr
