| First steps

| RetroForth 9.2 is a classic Forth. All of this text is code,
| but for the comments after a bar. Press Run.

: square ( n -- n ) dup * ;
: greet ( -- ) ." Hello, world!" cr ;

greet

| A counted loop runs down to 1, and r gives its counter.

: squares ( n -- ) for r square . next cr ;

5 squares

| What is left on the stack stays there. Go on in the listener,
| with: + square

3 4
