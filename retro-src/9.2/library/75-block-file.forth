# The block file

The blocks are kept in a file as they lie in memory: 512 bytes to a block, and nothing else. Nothing
that goes wrong here stops the run, since the blocks in memory may be all that is left of someone's
work.

## Naming the file

`Unread` is set when the file is there but could not be taken in. `save` then refuses, or it would
replace text that was never seen. `Newly-named` is set until the file has been read or written.

* `use` ( "file" -- ) Names the block file, without reading it.
  > use notes.blocks 2 blocks save reload #-of-blocks => 2

~~~
private
variable Name-length
variable Unread
variable Newly-named

: file-name ( -- a n ) file-name-buffer @Name-length ;
: host-name ( -- cell ) file-name message spread drop message ;
: say-file ( -- ) file-name say-name ;

public
: use ( "file" -- ) vector
  wsparse 1020 min  dup !Name-length  file-name-buffer swap move
  Unread off  Newly-named on  Watched on ;
~~~

## The devices

The file device, type 4, reads a byte at a time. The folder device, type 2001, measures a file, and
replaces one in a single step. A folder measures 0 and can be opened, just like an empty file, but
only a folder can be opened with `/.` after its name.

~~~
private
variable Files
variable Folders

: open-file ( cell -- handle ) 0 0 @Files II ;
: close-file ( handle -- ) 1 @Files II ;
: read-byte ( handle -- c ) 2 @Files II ;
: replace-file ( cell table count cause -- f ) 2 @Folders II ;
: measure-file ( -- n ) host-name 3 @Folders II ;
-1 constant missing
-2 constant special

: folder? ( -- f )
  s" /." host-name @Name-length + spread drop
  message open-file dup if close-file true then ;

: ready? ( -- f )
  4 device !Files  2001 device !Folders
  @Files @Folders or 0 <if s" this machine has no files" say complain false ;then
  @Name-length 0 =if s" no block file is named; name one with `use FILE`" say complain false ;then
  true ;
~~~

## Reading

The blocks are blanked only once the file is known to fit and has been opened. To read the same file
again is to give up the changes on purpose, but to read a new one over them gets a warning.

* `reload` ( -- ) Blanks the blocks, and reads the block file into them. A file that is missing or
  too large leaves them as they are.
  > use notes.blocks " 0 i 42" eval save x reload e => 42
* `load` ( "file" -- ) Names the block file and reads it.
  > use notes.blocks " 0 i 42" eval save new load notes.blocks e => 42

~~~
: say-sizes ( n -- )
  s"  has " say say-number s"  bytes, and the blocks hold " say size say-number ;

: leave-unread ( -- ) s" ; nothing was read" say complain  Unread on ;

: settle ( -- ) note-saved  Newly-named off ;

: check-discard ( -- )
  @Newly-named if #-of-blocks s" reading the file discards" check-unsaved then ;

: read-blocks ( handle n -- handle ) 0; there swap for over read-byte over c! 1+ next drop ;

: take-in ( n -- )
  host-name open-file dup 0 =if 2drop say-file s"  cannot be opened" say leave-unread ;then
  check-discard
  there size blank  over read-blocks close-file  Unread off  settle
  dup size <if say-file say-sizes s" ; the rest are blank" say warn ;then drop ;

public
: reload ( -- ) vector
  ready? not if;
  measure-file
  dup missing =if drop say-file s"  does not exist; `save` will make it" say complain ;then
  dup special = folder? or if drop say-file s"  is not a plain file" say leave-unread ;then
  dup size >if say-file say-sizes leave-unread ;then
  take-in ;

: load ( "file" -- ) vector use reload ;
~~~

## Saving

The host writes a new file beside the old one and then renames it, so the old file stays whole if
the write fails or the process is killed. It takes a table of pieces, each a length and then one
byte to a cell, and a buffer for the cause of a failure. These are put together at the far end of
the free heap:

    cause         table   piece                              heap-limit
    +-------------+-------+--------+------------------ - - --+
    | 256 cells   | piece | length | the bytes, and a 0      |
    +-------------+-------+--------+------------------ - - --+

* `save` ( -- ) Writes the blocks to the block file. If that fails, the old file is left as it was.
  If the old file was longer, a warning tells which of its blocks are lost.
  > use notes.blocks " 0 i 7" eval save new reload e => 7

~~~
private
: piece ( -- cell ) heap-limit >cell size - 2 - ;
: table ( -- cell ) piece 1- ;
: cause ( -- cell ) table 256 - ;

: lay-piece ( -- ) piece table cell!  size piece cell!  there size piece 1+ spread drop ;
: say-cells ( cell -- cell' ) repeat dup cell@ 0; drop dup cells 1 say 1+ again ;
: say-unsaved ( -- ) s" cannot save " say say-file s" : " say ;
: write-file ( -- f ) lay-piece  host-name table 1 cause replace-file ;

: check-cut ( old-size -- )
  dup size > not if drop ;then
  say-file s"  had " say dup say-bytes s" , and the blocks hold " say size say-number
  s" ; the text from block " say #-of-blocks say-number
  s"  to block " say 1- 512 / say-number s"  is lost from the file" say warn ;

public
: save ( -- ) vector
  ready? not if;
  @Unread if say-unsaved s" it was not read; to replace it, name it with `use`" say complain ;then
  cause pad 1024 + >cell <if say-unsaved s" too little of the heap is free" say complain ;then
  measure-file  write-file if settle check-cut ;then
  drop say-unsaved cause say-cells drop complain ;
~~~
