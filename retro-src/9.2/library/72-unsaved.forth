# Text that is not saved

The blocks are plain memory, and an editor of a program's own may write them directly. So no flag
can tell which have changed. Each block's checksum is noted when it is read or saved, and a block
whose checksum has since changed is *unsaved*. The checksum of a blank block is 0, and such a block
has no text to lose.

~~~
private
$20202020 constant blanks

: mix ( sum x -- sum' ) xor 16777619 *  dup 15 >> xor ;
: sum-cells ( a n -- sum ) 0 swap for over r 1- cells + @ blanks xor mix next nip ;
: checksum ( block -- sum ) 512 * there + 128 sum-cells ;
: saved-sum ( block -- a ) cells saved-sums + ;

: unsaved? ( block -- f ) dup checksum  dup 0 =if nip ;then  swap saved-sum @ <> ;
~~~

`blocks` can put some of the 128 out of reach, but their text is still in memory. If a program has
set `<#blocks>` higher, the blocks beyond those have no checksum.

~~~
: counted ( n -- n' ) most-blocks min natural ;
: blocks-in-memory ( -- n ) there <buffer> =if most-blocks ;then #-of-blocks ;
: note-saved ( -- ) #-of-blocks counted 0; for r 1- dup checksum swap saved-sum ! next ;
~~~

`check-unsaved` warns of the unsaved blocks among the first n, in a message that starts with a given
string.

~~~
: count-unsaved ( n -- n' ) 0 swap 0; for r 1- unsaved? if 1+ then next ;

: say-unsaved-blocks ( count -- )
  0 repeat
    dup unsaved? if
      dup say-number
      swap 1- swap  over 0 =if 2drop ;then
      s" , " say
    then 1+
  again ;

: check-unsaved ( n a n' -- )
  @Watched not if drop 2drop ;then
  rot counted count-unsaved  dup 0 =if drop 2drop ;then
  -rot say  s"  text that is not saved, in block" say  dup 1 >if s" s" say then
  s"  " say say-unsaved-blocks warn ;
public
~~~
