/* The twin of collatz.retro. The limit is volatile, so that every round is really run. */
#include <stdio.h>

static volatile int limit = 5000;

static int chain(int n) {
  int length = 1;
  for (; n != 1; length++) n = n % 2 ? 3 * n + 1 : n / 2;
  return length;
}

int main(void) {
  int total = 0;
  for (int round = 0; round < ROUNDS; round++) {
    int longest = 0;
    for (int n = 1; n < limit; n++) {
      int length = chain(n);
      if (length > longest) longest = length;
    }
    total += longest;
  }
  printf("%d\n", total);
}
