\ The twin of fizzbuzz.retro.
: say ( n -- )
  dup 15 mod 0= if drop ." FizzBuzz" exit then
  dup 3 mod 0= if drop ." Fizz" exit then
  dup 5 mod 0= if drop ." Buzz" exit then
  0 .r ;
: main rounds 0 ?do 1000 0 do i 1+ say cr loop loop ;
main
