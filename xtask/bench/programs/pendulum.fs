\ The twin of pendulum.retro.
fvariable path
: pull ( F: a v -- a v ) fover fsin 0.001e f* f- 0.9999e f* ;
: advance ( F: a v -- a v ) ftuck 0.001e f* f+ fswap ;
: measure ( F: v -- v ) fdup fdup f* 1e f+ fsqrt path f@ f+ path f! ;
: swing ( -- n ) 0e path f! 2.5e 0e 10000 0 do pull advance measure loop fdrop fdrop path f@ f>d d>s ;
: main 0 rounds 0 ?do swing + loop . cr ;
main
