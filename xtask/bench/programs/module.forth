| The twin of module.retro: one module of a generated library, with eight definitions.
NUMBER constant THIS:limit
variable THIS:total
: THIS:title ( -- a n ) s" the module THIS" ;
loc:
  variable count
  : clamp ( n -- n' ) dup THIS:limit >if drop THIS:limit then ;
  : note ( n -- ) +THIS:total 1 +count ;
  here ] ( n -- n' ) dup 0 <if negate dup note ;then THAT:limit + clamp dup note ;
;loc is THIS:step
: THIS:show ( n -- ) for @THAT:total THAT:step . next THIS:title type ."  is done" cr ;
