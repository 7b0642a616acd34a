/* The twin of recursion.retro. The argument is volatile, so that every round is really run. */
#include <stdio.h>

static volatile int twenty = 20;

static int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }

int main(void) {
  int total = 0;
  for (int round = 0; round < ROUNDS; round++) total += fib(twenty);
  printf("%d\n", total);
}
