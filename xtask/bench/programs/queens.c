/* The twin of queens.retro. */
#include <stdio.h>

enum { N = 9 };
int columns[N], rising[2 * N], falling[2 * N], solutions;

static void toggle(int r, int c) {
  columns[c] ^= -1, rising[r + c] ^= -1, falling[r - c + N] ^= -1;
}

static void place(int r) {
  if (r == N) {
    solutions++;
    return;
  }
  for (int c = 0; c < N; c++)
    if (!(columns[c] | rising[r + c] | falling[r - c + N])) toggle(r, c), place(r + 1), toggle(r, c);
}

int main(void) {
  for (int round = 0; round < ROUNDS; round++) place(0);
  printf("%d\n", solutions);
}
