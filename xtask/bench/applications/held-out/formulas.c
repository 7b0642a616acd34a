/* The twin of formulas.retro. */
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *formulas[] = {
    "(x+y)*(x-y)+3*x*y-17",
    "(x*x*x+2*y*y+5)%97+(y+1)*(y+2)/2",
    "x<y?y-x:(x-y)*2",
    "((x+1)*(y+7)%13<6?x*31+y:y*17+x)%101",
    "1+x*(2+x*(3+x*(4+y)))/(y+1)",
};

typedef struct node {
  char kind;
  int value;
  const struct node *first, *second, *third;
} Node;

static Node pool[64];
static int used;
static const char *cursor;

static const Node *new_node(Node node) {
  pool[used] = node;
  return &pool[used++];
}

static bool one_of(const char *characters) {
  return *cursor && strchr(characters, *cursor);
}

static const Node *formula(void);

static const Node *factor(void) {
  if (isdigit((unsigned char)*cursor)) {
    int value = 0;
    while (isdigit((unsigned char)*cursor)) value = value * 10 + *cursor++ - '0';
    return new_node((Node){.kind = '#', .value = value});
  }
  if (*cursor != '(') return new_node((Node){.kind = *cursor++});
  cursor++;
  const Node *node = formula();
  cursor++;
  return node;
}

static const Node *chain(const char *operators, const Node *operand(void)) {
  const Node *node = operand();
  while (one_of(operators)) {
    char kind = *cursor++;
    node = new_node((Node){.kind = kind, .first = node, .second = operand()});
  }
  return node;
}

static const Node *product(void) {
  return chain("*/%", factor);
}

static const Node *sum(void) {
  return chain("+-", product);
}

static const Node *formula(void) {
  const Node *node = chain("<", sum);
  if (!one_of("?")) return node;
  cursor++;
  const Node *if_true = formula();
  cursor++;
  return new_node((Node){.kind = '?', .first = node, .second = if_true, .third = formula()});
}

static int evaluate(const Node *node, int x, int y) {
  switch (node->kind) {
  case '#': return node->value;
  case 'x': return x;
  case 'y': return y;
  case '?': return evaluate(evaluate(node->first, x, y) ? node->second : node->third, x, y);
  }
  int left = evaluate(node->first, x, y), right = evaluate(node->second, x, y);
  switch (node->kind) {
  case '+': return left + right;
  case '-': return left - right;
  case '*': return left * right;
  case '/': return left / right;
  case '%': return left % right;
  default: return left < right;
  }
}

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0, checksum = 0;
  for (int round = 0; round < rounds; round++) {
    for (size_t i = 0; i < sizeof formulas / sizeof *formulas; i++) {
      cursor = formulas[i];
      used = 0;
      const Node *tree = formula();
      for (int y = 0; y < 12; y++)
        for (int x = 0; x < 12; x++)
          checksum = (checksum * 31 + abs(evaluate(tree, x, y))) % 1048573;
    }
  }
  printf("checksum %d\n", checksum);
}
