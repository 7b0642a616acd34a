\ The twin of report.retro.
: numeral ( n value a u -- n ) 2swap /mod swap >r 0 ?do 2dup type loop 2drop r> ;
: roman ( n -- )
  100 s" C" numeral 90 s" XC" numeral 50 s" L" numeral 40 s" XL" numeral
  10 s" X" numeral 9 s" IX" numeral 5 s" V" numeral 4 s" IV" numeral 1 s" I" numeral drop ;
: row ( n -- ) dup 8 .r dup dup * 8 .r ."  | " roman cr ;
: main rounds 0 ?do 501 1 do i row loop loop ;
main
