/* The twin of pegs.retro. */
#include <stdio.h>
#include <stdlib.h>

enum { HOLES = 15, FULL = (1 << HOLES) - 1, LINES = 18, JUMPS = 2 * LINES };

static const int lines[LINES][3] = {
    {0, 1, 3}, {1, 3, 6}, {3, 6, 10}, {2, 4, 7},    {4, 7, 11},   {5, 8, 12},
    {0, 2, 5}, {2, 5, 9}, {5, 9, 14}, {1, 4, 8},    {4, 8, 13},   {3, 7, 12},
    {3, 4, 5}, {6, 7, 8}, {7, 8, 9},  {10, 11, 12}, {11, 12, 13}, {12, 13, 14},
};

static struct jump {
  int changes, needs;
} jumps[JUMPS];

static struct node {
  int key, count;
  struct node *left, *right;
} pool[FULL], *unused, *seen;

static int boards;

static struct node **link_to(int board) {
  struct node **link = &seen;
  while (*link && (*link)->key != board)
    link = board < (*link)->key ? &(*link)->left : &(*link)->right;
  return link;
}

static int wins(int board) {
  if ((board & (board - 1)) == 0) return 1;
  const struct node *known = *link_to(board);
  if (known) return known->count;
  int count = 0;
  for (int i = 0; i < JUMPS; i++)
    if ((board & jumps[i].changes) == jumps[i].needs) count += wins(board ^ jumps[i].changes);
  *unused = (struct node){.key = board, .count = count};
  *link_to(board) = unused++;
  boards++;
  return count;
}

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0, games = 0;
  for (int i = 0; i < LINES; i++) {
    int first = 1 << lines[i][0], middle = 1 << lines[i][1], last = 1 << lines[i][2];
    jumps[2 * i] = (struct jump){first | middle | last, first | middle};
    jumps[2 * i + 1] = (struct jump){first | middle | last, last | middle};
  }
  for (int round = 0; round < rounds; round++) {
    seen = NULL;
    unused = pool;
    games += wins(FULL ^ (1 << round % HOLES));
  }
  printf("%d boards, %d games won\n", boards, games);
}
