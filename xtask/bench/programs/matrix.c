/* The twin of matrix.retro. */
#include <stdio.h>
#include <stdlib.h>

enum { N = 40 };
int left[N][N], right[N][N], product[N][N];

int main(void) {
  int total = 0;
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) left[i][j] = i + j, right[i][j] = i - j;
  for (int round = 0; round < ROUNDS; round++) {
    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++) {
        int sum = 0;
        for (int k = 0; k < N; k++) sum += left[i][k] * right[k][j];
        product[i][j] = sum;
      }
    for (int i = 0; i < N; i++) total += abs(product[i][i]);
    total %= 1000003;
  }
  printf("%d\n", total);
}
