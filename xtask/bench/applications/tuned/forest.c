/* The twin of forest.retro. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 80, HEIGHT = 50, PLOTS = WIDTH * HEIGHT };
enum { BARE, TREE, FIRE };

static int grids[2][PLOTS];
static int *forest = grids[0], *next = grids[1];
static int seed = 1, strikes, burnt;

static bool one_in(int n) {
  seed = seed * 1987 % 1048573;
  return seed % n == 0;
}

static int position(int x, int y) {
  return (x + WIDTH) % WIDTH + (y + HEIGHT) % HEIGHT * WIDTH;
}

static bool burning(int x, int y) {
  return forest[position(x, y)] == FIRE;
}

static int fate(int x, int y) {
  switch (forest[position(x, y)]) {
  case TREE:
    if (burning(x - 1, y) || burning(x + 1, y) || burning(x, y - 1) || burning(x, y + 1))
      return FIRE;
    if (!one_in(20000)) return TREE;
    strikes++;
    return FIRE;
  case FIRE:
    burnt++;
    return BARE;
  default:
    return one_in(100) ? TREE : BARE;
  }
}

static void step(void) {
  for (int y = 0; y < HEIGHT; y++)
    for (int x = 0; x < WIDTH; x++) next[position(x, y)] = fate(x, y);
  int *old = forest;
  forest = next;
  next = old;
}

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0;
  for (int round = 0; round < rounds; round++) step();
  int trees = 0;
  for (int i = 0; i < PLOTS; i++) trees += forest[i] == TREE;
  printf("%d strikes, %d trees burnt, %d standing\n", strikes, burnt, trees);
}
