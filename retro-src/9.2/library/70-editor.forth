# The block editor

Source can be kept in *blocks*. A block is 512 bytes with no line ends, shown as 16 lines of 32
bytes. By custom, code goes in the even blocks, and the block after each is its *shadow*, for
comments. Lines 16 to 31 reach the shadow.

    0 i : square dup * ;
    16 i ( n -- n*n )
    e  7 square .

The editor's commands are vectors, so that a program can put its own in their place with `is`.

## Where the blocks are

The blocks lie after `tib`, at the top of memory. The variables here are set when the image starts.

* `current-block` ( -- a ) The variable that holds the number of the selected block.
  > 6 s current-block @ => 6
* `b0` ( -- a ) The variable that holds the address of block 0.
  > b0 @ tib - => 1024
* `<#blocks>` ( -- a ) The variable that holds the number of blocks.
  > <#blocks> @ => 128
* `<buffer>` ( -- a ) Gives the address that `b0` holds at first.
  > <buffer> b0 @ = => -1
* `there` ( -- a ) Gives the address of block 0.
  > there 0 block = => -1
* `#-of-blocks` ( -- n ) Gives the number of blocks.
  > #-of-blocks => 128
* `blocks` ( n -- ) Sets the number of blocks, from 1 to 128. It decides how much `save` writes.
  > 4 blocks #-of-blocks => 4

~~~
private
128 constant most-blocks

public
variable current-block
variable b0
variable <#blocks>

: <buffer> ( -- a ) tib 1024 + ;
: there ( -- a ) @b0 ;
: #-of-blocks ( -- n ) @<#blocks> ;

: blocks ( n -- ) vector
  dup 1 most-blocks 1+ within not if s" there can be from 1 to 128 blocks" say warn then
  dup 0 >if most-blocks min !<#blocks> ;then drop ;
~~~

Whichever word evaluates a block, the host learns the place of each token from there.

~~~
private
: size ( -- n ) #-of-blocks 512 * ;
: note-place ( a -- ) there -  dup 0 size within if !Block-byte ;then drop ;

~note-place !Locate
~~~

## Staying inside them

Any number can be selected, and a line or a text may run on into the following blocks. But below the
blocks lie the system's headers, so each command first checks that the bytes it will touch are
inside. If they are not, it warns and does nothing. `offset` counts the bytes from block 0 to a
place in the selected block. It gives -1 for numbers so large that the arithmetic would wrap round.

~~~
: modest? ( n -- f ) -1000000 1000000 within ;

: offset ( column line -- n )
  over modest? over modest? and not if 2drop -1 ;then
  32 * +  @current-block 512 * + ;

: inside? ( offset n -- f ) size swap - 1+  0 swap within ;

: say-range ( block -- )
  s" there is no block " say say-number
  s" ; the blocks are 0 to " say #-of-blocks 1- say-number ;

: block? ( -- f )
  @current-block 0 #-of-blocks within dup if;
  @current-block say-range warn ;

: say-line ( line block -- ) s" line " say swap say-number s"  of block " say say-number ;
: say-outside ( line -- ) @current-block say-line s"  reaches outside the blocks" say ;

: span ( column line n -- a true | false )
  block? not if drop 2drop false ;then
  >r tuck offset  dup r> inside? if nip there + true ;then
  drop say-outside warn false ;
~~~

The words that give an address have no way to do nothing, so they stop the run. They do allow the
address just past the last block.

* `block` ( n -- a ) Gives the address of a block.
  > 2 block 0 block - => 1024
* `(block)` ( -- a ) Gives the address of the selected block.
  > 3 s (block) 3 block = => -1
* `(line)` ( line -- a ) Gives the address of a line of the selected block.
  > 2 (line) (block) - => 64

~~~
: beyond? ( n -- f ) dup most-blocks > swap #-of-blocks > and ;

public
: block ( n -- a ) vector
  dup 0 < over beyond? or if say-range abandon then
  512 * there + ;

: (block) ( -- a ) vector @current-block block ;

: (line) ( line -- a ) vector
  (block) over 32 * +
  over modest? not  over there < or if drop say-outside abandon then  nip ;
~~~

## Selecting

* `s` ( block -- ) Selects a block.
  > 4 s @current-block => 4
* `n` ( -- ) Selects the next block of code, two further on.
  > n n @current-block => 4
* `p` ( -- ) Selects the previous block of code, two back.
  > 6 s p @current-block => 4

~~~
: s ( block -- ) vector !current-block ;
: n ( -- ) vector 2 +current-block ;
: p ( -- ) vector 2 -current-block ;
~~~

## Changing text

Text that is too long for its line runs on over the next, with a warning. `Watched` is set once the
blocks may hold text that someone wants to keep.

* `ia` ( column line "text" -- ) Copies the rest of the input line into the selected block, at a
  column of a line. Old text beyond it stays. Text that runs on into the next line gets a warning.
  > " 4 0 ia far" eval (block) 4 + 3 type => far
* `i` ( line "text" -- ) Copies the rest of the input line to the start of a line of the selected
  block.
  > " 1 i hello" eval 1 (line) 5 type => hello
* `d` ( line -- ) Blanks a line.
  > " 0 i hello" eval 0 d (block) c@ => 32
* `x` ( -- ) Blanks the selected block, but not its shadow.
  > " 16 i kept" eval x 16 (line) 4 type => kept
* `new` ( -- ) Blanks every block, and selects block 0.
  > 2 s " 0 i gone" eval new 2 block c@ @current-block => 32 0

~~~
private
variable Watched

: blank ( a n -- ) 32 fill ;
: excess ( offset n -- n' ) swap 32 mod + 32 - ;
: say-bytes ( n -- ) dup say-number 1 =if s"  byte" say ;then s"  bytes" say ;

: check-spill ( offset n -- )
  2dup excess 1 <if 2drop ;then
  s" the text runs " say  over swap excess say-bytes
  s"  past the end of " say  32 / 16 /mod say-line
  s" , and replaces what follows" say warn ;

: write-text ( from to n -- ) over there - over check-spill  move  Watched on ;

public
: ia ( column line "text" -- ) vector lnparse >r -rot r span if r> write-text ;then rdrop drop ;
: i ( line "text" -- ) vector 0 swap ia ;
: d ( line -- ) vector 0 swap 32 span if 32 blank then ;
: x ( -- ) vector block? if (block) 512 blank then ;
: new ( -- ) vector there size blank  0 !current-block ;
~~~

## Running text

`e` keeps its place on the address stack. The text then has the data stack to itself, and may select
another block.

* `el` ( line -- ) Evaluates one line of the selected block.
  > " 3 i 6 7 *" eval 3 el => 42
* `e` ( -- ) Evaluates the 16 lines of the selected block, each by itself.
  > " 0 i 1 | a comment" eval " 1 i 2" eval e => 1 2
* `eb` ( -- ) Evaluates the selected block as one line of 512 bytes.
  > " 0 i 1 | a comment" eval " 1 i 2" eval eb => 1
* `\` ( -- ) Selects block 1 and evaluates it, as `e` does.
  > " 16 i 11" eval \ @current-block => 11 1

~~~
: el ( ... line -- ... ) vector 0 swap 32 span if 32 eval then ;
: e ( ... -- ... ) vector block? if (block) 16 for dup >r 32 eval r> 32 + next drop then ;
: eb ( ... -- ... ) vector block? if (block) 512 eval then ;
: \ ( ... -- ... ) vector 1 !current-block e ;
~~~

## Showing a block

A row has a line of the block, a bar, and the matching line of the shadow. The last block has no
shadow, and shows a blank one. `refresh` leaves a message on the screen for one turn, or a `save`
could fail unseen.

* `v` ( -- ) Shows the selected block beside its shadow, between two rulers.
  > variable bytes [[ drop 1 +bytes ]] is emit v devector emit @bytes => 1306
* `edit` ( -- ) Aims `ui` at a word that clears the screen and shows the block, so that every change
  is seen at once. `devector ui` ends that.
  > [[ ." cleared" bye ]] is clear edit ui => cleared

~~~
private
: scale ( -- ) 4 for ." +---:---" next ;
: ruler ( -- ) ."    " scale '| emit scale cr ;
: show-line ( line -- ) 0 over offset 32 inside? if (line) 32 type ;then drop 32 for space next ;

: row ( line -- )
  dup @base <if space then  dup .  dup show-line
  '| emit  16 +  dup show-line  space . cr ;

public
: v ( -- ) vector block? if ruler 16 for 16 r - row next ruler then ;

private
: refresh ( -- ) @Told ~clear f  v ;

public
: edit ( -- ) vector ~refresh ~ui aim ;
~~~
