# An index of the dictionary

To walk the chain takes longer with every word that is defined, so a long program would load in
quadratic time. This chapter gives each visible header a *card*, and files the card in one of 8,192
*buckets*, by a hash of its name. A bucket leads to its newest card, and each card to the next older
one, so a search finds the same header as a walk would.

                        card 2          card 1        buckets
    - - ------------+------+--------+------+--------+---------- - - --+
      headers ->    | next | header | next | header |                 |
    - - ------------+------+--------+------+--------+---------- - - --+
                                                                      tib

A name is given here as the address *before* its first byte, and its length. That is how both a
header and the kernel's search keep one.

~~~
private
8192 constant #buckets

: buckets ( -- a ) tib #buckets cells - ;
: card ( n -- card ) 8 * buckets swap - ;
: :header ( card -- a ) cell+ ;
: top-card ( -- card ) card-count @ card ;

: hash ( a n -- x ) 0 swap for 33 * over r + c@ + next nip ;
: bucket ( a n -- a' ) hash [ #buckets 1- ] literal and cells buckets + ;
: bucket-of ( card -- a ) :header @ :name dup c@ bucket ;
~~~

## Keeping up

Making a header does nothing to the index, which catches up before it is next used. `newest-filed`
holds the header that it has got to. The chain runs from new to old, and cards must be filed from
old to new, so they are all written first.

While the cards are being changed, `newest-filed` holds `spoilt`. It stays so if the run is
interrupted just then, or if the headers have left no room for the cards, and the index is never
used again.

~~~
true constant spoilt

: unfiled ( -- n ) 0 Last repeat :link @  dup newest-filed @ =if drop ;then  swap 1+ swap again ;
: room-for? ( n -- f ) card-count @ + card  dup Vacant @ >  swap upper-room > and ;

: write-cards ( n -- ) Last swap for :link @  dup card-count @ r + card :header ! next drop ;
: file-card ( -- ) 1 card-count +!  top-card dup bucket-of  2dup @ swap !  ! ;

: catch-up ( -- )
  unfiled  spoilt newest-filed !
  dup room-for? not if drop ;then
  dup write-cards  for file-card next
  Last @ newest-filed ! ;
~~~

A program that has a header's address may rename that header or relink any, by a plain store that
nothing would notice. So the index is trusted only until headers are `Exposed`, which `last`,
`>entry` and `which` alone can do. From then on every search is a walk.

~~~
: up-to-date? ( -- f ) newest-filed @ Last @ = ;

: index? ( -- f )
  Exposed @ if false ;then
  up-to-date? if true ;then
  newest-filed @ spoilt <>if catch-up then
  up-to-date? ;
~~~

## Going back

`go-back` makes an older header the newest again, as the end of a scope does. The cards of the
headers after it are the top ones, and each is the first in its bucket.

~~~
: unfile-card ( -- ) top-card dup @ swap bucket-of !  1 card-count -! ;
: top-header ( -- d ) card-count @ 0 =if 0 ;then top-card :header @ ;

: unfile-after ( d -- d' )
  repeat
    top-header 0 =if drop 0 ;then
    dup top-header =if ;then
    unfile-card
  again ;

: unfile-back-to ( d -- )
  index? not if drop ;then
  spoilt newest-filed !  unfile-after newest-filed ! ;

: go-back ( d -- ) dup unfile-back-to  Last ! ;
~~~

## Searching

A search starts at the newest header, or for `prior` at the one before, and then the newest is to be
passed over. `which` is a variable, and runs no code, so it is finding its name that counts as
exposing the headers.

~~~
: passed-over ( start -- d ) Last @ tuck <> and ;
: wanted? ( passed-over d -- f ) tuck =if drop false ;then named? ;

: search-index ( start -- d )
  passed-over  Before @ Length @ bucket
  repeat
    @  dup 0 =if nip ;then
    2dup :header @ wanted? if nip :header @ ;then
  again ;

: search-either ( start -- d ) Length @ 1 256 within  index? and if search-index ;then walk ;

: name>header ( "name" -- d ) wsparse lookup 2drop Found @ ;
name>header which constant which-header

: search-quickly ( start -- d ) search-either  dup which-header =if Exposed on then ;

' search-quickly >cell Search !
public
~~~
