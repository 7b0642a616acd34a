/* The twin of bytecode.retro. */
#include <stdio.h>
#include <stdlib.h>

enum { HALT, PUSH, LOAD, SAVE, ADD, MUL, MOD, LESS, JUMP, JUMP_IF_ZERO };
enum { LIMIT, NUMBER, DIVISOR, COUNT, VARIABLES };

static int run(const int *code, int *variables) {
  int stack[32] = {0}, top = 0, counter = 0;
  for (;;) {
    switch (code[counter++]) {
    case PUSH:
      stack[++top] = code[counter++];
      break;
    case LOAD:
      stack[++top] = variables[code[counter++]];
      break;
    case SAVE:
      variables[code[counter++]] = stack[top--];
      break;
    case ADD:
      top--;
      stack[top] += stack[top + 1];
      break;
    case MUL:
      top--;
      stack[top] *= stack[top + 1];
      break;
    case MOD:
      top--;
      stack[top] %= stack[top + 1];
      break;
    case LESS:
      top--;
      stack[top] = stack[top] < stack[top + 1];
      break;
    case JUMP:
      counter = code[counter];
      break;
    case JUMP_IF_ZERO:
      counter = stack[top--] == 0 ? code[counter] : counter + 1;
      break;
    default:
      return stack[top];
    }
  }
}

static const int program[] = {
    /*  0 */ PUSH, 0, SAVE, COUNT,
    /*  4 */ PUSH, 2, SAVE, NUMBER,
    /*  8 */ LOAD, NUMBER, LOAD, LIMIT, LESS, JUMP_IF_ZERO, 63,
    /* 15 */ PUSH, 2, SAVE, DIVISOR,
    /* 19 */ LOAD, NUMBER, LOAD, DIVISOR, LOAD, DIVISOR, MUL, LESS, JUMP_IF_ZERO, 38,
    /* 29 */ LOAD, COUNT, PUSH, 1, ADD, SAVE, COUNT, JUMP, 54,
    /* 38 */ LOAD, NUMBER, LOAD, DIVISOR, MOD, JUMP_IF_ZERO, 54,
    /* 45 */ LOAD, DIVISOR, PUSH, 1, ADD, SAVE, DIVISOR, JUMP, 19,
    /* 54 */ LOAD, NUMBER, PUSH, 1, ADD, SAVE, NUMBER, JUMP, 8,
    /* 63 */ LOAD, COUNT, HALT,
};

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0, total = 0;
  for (int round = 0; round < rounds; round++) {
    int variables[VARIABLES] = {[LIMIT] = 1000 + round % 100};
    total += run(program, variables);
  }
  printf("%d primes\n", total);
}
