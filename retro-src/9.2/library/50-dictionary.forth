# Working with the dictionary

## More ways to make a header

* `create:` ( "name" -- ) Makes a header of the current class, whose xt is `here`, and nothing else.
  > create: seven ] 7 ; seven => 7
* `alias` ( xt "name" -- ) Makes a header of the current class for an xt.
  > ' + alias plus 1 2 plus => 3

~~~
: create: ( "name" -- ) wsparse entry ;
: alias ( xt "name" -- ) @class define ;
~~~

## Finding headers

* `x'` ( "name" -- xt true | a n false ) Looks up the next token, as `lookup` does.
  > x' nonesuch . type => 0 nonesuch
* `>entry` ( xt -- d ) Gives the newest header with that xt, or 0.
  > ' swap >entry :name unpack type => swap
* `get-class` ( xt -- xt class ) Gives the class of the word with that xt, or `.forth` if no header
  has it.
  > ' if get-class nip ' .macro = => -1
* `words` ( -- ) Writes the name of every word, the newest first.
  > : few 0 swap :link ! words bye ; : two ; ' few >entry few => two few

~~~
: x' ( "name" -- xt true | a n false ) wsparse lookup ;

private
: header-of ( xt -- d )
  Last repeat
    :link @  dup 0 =if nip ;then
    2dup :xt @ =if nip ;then
  again ;

public
: >entry ( xt -- d ) Exposed on  header-of ;
: get-class ( xt -- xt class ) dup header-of dup if :class @ ;then drop ~.forth ;

: words ( -- ) Last repeat :link @ 0; dup >r :name unpack type space r> again ;
~~~

## Changing a class

* `reclass` ( class -- ) Changes the class of the newest word.
  > : m 1 . ; ' .self reclass : w m ; => 1
* `reclass:` ( class "name" -- ) Changes the class of the word with that name.
  > : m 1 . ; : other ; ' .self reclass: m : w m ; => 1
* `as` ( "class" -- ) Changes the class of the word that is being defined.
  > : m as .self 1 . ; : w m ; => 1

~~~
: reclass ( class -- ) @Last :class ! ;
: reclass: ( class "name" -- ) found? if drop @Found :class ! ;then drop ;

macro
: as ( "class" -- ) found? if reclass then ;
forth
~~~

## Aiming vectors

A word may start with two vectors. The first leads to the second until `is` aims it, and again after
`devector`. So the second holds the word's default.

Aiming anything but a vector would write over code, so `vector?` checks for the bundle that every
vector starts with. `behind` gives the address after a vector.

* `is` ( xt "name" -- ) Aims a vector at an xt, for the words that already call it too. If the name
  is new, it makes a vector with that xt as its default.
  > [[ 1 ]] is w : u w ; u [[ 2 ]] is w u => 1 2
* `devector` ( "name" -- ) Undoes `is`, so that a vector runs its default again.
  > : w vector 1 ; [[ 2 ]] is w devector w w => 1
* `default:` ( xt "name" -- ) Aims the second vector of a word that starts with two.
  > : w vector vector ; [[ 2 ]] default: w [[ 3 ]] is w w devector w w => 3 2

~~~
private
: vector? ( xt -- f ) dup 1 here within if >cell cell@ ~word? >cell cell@ = ;then drop false ;
: behind ( vector -- xt ) >cell 2 + cells ;
: unaim ( vector -- ) dup behind swap aim ;

: refuse-word ( a n -- ) @Found :name unpack say-name say complain ;
: aimable? ( xt -- f ) vector? dup if; s"  is not a vector" refuse-word ;
~~~

In `here is name ] ... ;` the xt is `here` itself. If the name is new, its two vectors take that
place. The code then follows them, which is where they lead already.

~~~
: new-vector ( xt a n -- )
  here dup >r ~.forth header  `vector `vector
  dup r =if rdrop drop ;then
  r> behind aim ;

public
: is ( xt "name" -- )
  x' not if new-vector ;then
  dup aimable? if aim ;then 2drop ;

: devector ( "name" -- ) found? if dup aimable? if unaim ;then drop then ;

: default: ( xt "name" -- )
  found? not if drop ;then
  dup vector? over behind vector? and if behind aim ;then
  2drop s"  does not start with two vectors" refuse-word ;
~~~
