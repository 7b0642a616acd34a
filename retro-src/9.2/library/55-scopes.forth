# Scopes and quotations

Scopes and quotations both nest, and neither can keep its state on the data stack, which belongs to
the program. Each has a *pile*: a count of the cells that are in use, and then the cells.

~~~
private
16 constant deepest

: pile, ( size -- ) 0 , cells allot ;
: put ( n pile -- ) 1 over +!  dup @ cells + ! ;
: take ( pile -- n ) dup dup @ cells + @  1 rot -! ;
~~~

## Scopes

To hide the words of a scope, it is enough to `go-back` to the header that was newest before it.
Their code stays, so whatever was compiled from them still works. `is` and `alias` give a name to
something from inside:

    loc:
      : square dup * ;
      here ] square square ;
    ;loc is fourth-power

* `list` ( -- a ) The place where `loc:` keeps its state. The first cell counts the scopes that are
  open.
  > loc: loc: list @ => 2
* `loc:` ( -- ) Opens a scope. Scopes may nest 16 deep.
  > loc: : six 6 ; here ] six six * ; ;loc is w w => 36
* `;loc` ( -- ) Closes a scope, and hides the words that were made in it.
  > : w 1 ; loc: : w 2 ; w ;loc w => 2 1

~~~
public
create list  deepest pile,

: loc: ( -- )
  @list deepest < not s" `loc:` may nest at most 16 deep" ?fail
  @Last list put ;

: ;loc ( -- )
  @list 0 >if list take go-back ;then
  s" `;loc` has no `loc:`" say complain ;
~~~

## Quotations

A quotation is a word without a name, which may stand in the middle of another. The code around it
jumps over it. `Quotations` keeps the hole of that jump, and the `state` to go back to. Until `]]`
fills it in, the hole leads to `unclosed`.

    | li ju | after | the quotation ... re | li | xt |
                    xt                     after

* `[[` ( -- ) Starts a quotation, inside or outside a definition. Quotations may nest 16 deep.
  > 4 [[ 2 * ]] execute => 8
* `]]` ( -- xt ) Ends a quotation, and pushes its xt, or in a definition compiles code that will.
  > : adder [[ 1+ ]] ; 4 adder execute => 5

~~~
private
create Quotations  deepest 2 * pile,
: unclosed ( -- ) s" a `[[` has no `]]`" fail ;
: end-skip ( hole -- xt ) dup resolve cell+ ;
: resume ( state -- ) dup !state !Defining ;

public self
: [[ ( -- )
  @Quotations deepest 2 * < not s" `[[` may nest at most 16 deep" ?fail
  @state Quotations put
  skip  ~unclosed >cell over !  Quotations put  ] ;

: ]] ( -- xt | )
  @Quotations 0 =if s" `]]` has no `[[`" say complain ;then
  `;;  Quotations take end-skip  Quotations take resume  .data ;
forth
~~~
