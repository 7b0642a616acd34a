# Above the heap

Between the heap's limit and `tib` lie a few buffers, and the headers that a running program makes.
None of this is saved with the image, and all of it is 0 when the image has just been loaded. The
places have no fixed address, because they depend on the size of memory.

| bytes above `heap-limit` | hold |
|---|---|
| 0 | the pad, when the heap is nearly full |
| 2048 | the copy that `zt` makes |
| 6148 | two variables of the index |
| 6400 | a checksum of each block, as it was saved |
| 7164 | whether the blocks have been laid out |
| 7168 | the name of the block file |
| 8192 | headers, which grow upward, and the index, which grows down from `tib` |

~~~
private
: zt-buffer ( -- a ) heap-limit 2048 + ;
: newest-filed ( -- a ) heap-limit 6148 + ;
: card-count ( -- a ) heap-limit 6152 + ;
: saved-sums ( -- a ) heap-limit 6400 + ;
: blocks-ready ( -- a ) heap-limit 7164 + ;
: file-name-buffer ( -- a ) heap-limit 7168 + ;
: upper-room ( -- a ) heap-limit 8192 + ;
public
~~~
