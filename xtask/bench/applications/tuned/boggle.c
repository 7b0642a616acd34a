/* The twin of boggle.retro. */
#include <stdio.h>
#include <stdlib.h>

enum { LETTERS = 12, SIDE = 5, ROW = SIDE + 2, TAKEN = -1 };
static const int directions[8] = {-8, -7, -6, -1, 1, 6, 7, 8};

struct node {
  struct node *children[LETTERS];
  int score, found_in;
};

static struct node root;
static int grid[ROW * ROW];
static int seed = 1, words, points;

static int random_below(int n) {
  seed = seed * 1987 % 1048573;
  return seed % n;
}

static void add_random_word(int length) {
  struct node *node = &root;
  for (int i = 0; i < length; i++) {
    struct node **child = &node->children[random_below(LETTERS)];
    if (!*child) *child = calloc(1, sizeof **child);
    if (!*child) abort();
    node = *child;
  }
  node->score = length;
}

static void explore(const struct node *parent, int square, int round) {
  int letter = grid[square];
  if (letter == TAKEN) return;
  struct node *node = parent->children[letter];
  if (!node) return;
  if (node->score && node->found_in != round) {
    node->found_in = round;
    words++;
    points += node->score;
  }
  grid[square] = TAKEN;
  for (int i = 0; i < 8; i++) explore(node, square + directions[i], round);
  grid[square] = letter;
}

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0;
  for (int i = 0; i < 4000; i++) add_random_word(random_below(5) + 3);
  for (int square = 0; square < ROW * ROW; square++) grid[square] = TAKEN;
  for (int round = 1; round <= rounds; round++) {
    for (int y = 1; y <= SIDE; y++)
      for (int x = 1; x <= SIDE; x++) grid[y * ROW + x] = random_below(LETTERS);
    for (int y = 1; y <= SIDE; y++)
      for (int x = 1; x <= SIDE; x++) explore(&root, y * ROW + x, round);
  }
  printf("%d words, %d points\n", words, points);
}
