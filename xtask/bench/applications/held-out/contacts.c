/* The twin of contacts.retro. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PART = 32, SIZE = 160 };

static const char *surnames[] = {"o'NEILL",    "Tanaka",        "smith-jones", "OKAFOR",
                                 "de la Cruz", "Lindqvist jr.", "novak"};
static const char *forenames[] = {"maria", "JOHN", "Anne Marie", "li", "Oluwaseun", "peter"};
static int seed = 1;

static int random_below(int n) {
  seed = seed * 1987 % 1048573;
  return seed % n;
}

#define PICK(list) list[random_below(sizeof list / sizeof *list)]

static void entry(char *out) {
  int line = random_below(9000) + 1000, exchange = random_below(800) + 200;
  const char *forename = PICK(forenames);
  snprintf(out, SIZE, "  %s, %s; (555) %d-%d ", PICK(surnames), forename, exchange, line);
}

/* Copies the text before `end` in lower case, without blanks in front. Gives what follows. */
static const char *part(char *out, const char *text, char end) {
  while (isspace((unsigned char)*text)) text++;
  while (*text != end) *out++ = tolower((unsigned char)*text++);
  *out = 0;
  return text + 1;
}

static void filter(char *out, const char *text, int keep(int)) {
  for (; *text; text++)
    if (keep((unsigned char)*text)) *out++ = *text;
  *out = 0;
}

static void next_tidy_entry(char *out) {
  char text[SIZE], surname[PART], forename[PART], letters[PART], digits[PART];
  entry(text);
  filter(digits, part(forename, part(surname, text, ','), ';'), isdigit);
  char *junior = strstr(surname, " jr.");
  if (junior) memmove(junior, junior + 4, strlen(junior + 4) + 1);
  filter(letters, surname, isalpha);
  snprintf(out, SIZE, "%c%s %c%s <%c.%.8s@example.org> +1-%.3s-%.3s-%.4s", toupper(*forename),
           forename + 1, toupper(*surname), surname + 1, *forename, letters, digits, digits + 3,
           digits + strlen(digits) - 4);
}

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0, length = 0, round = 0, checksum = 0;
  char text[SIZE];
  for (int i = 0; i < rounds * 100; i++) {
    next_tidy_entry(text);
    length += strlen(text);
    if (strcmp(text + strlen(text) - 2, "00") == 0) round++;
    for (const char *c = text; *c; c++) checksum = (checksum * 31 + *c) % 1048573;
  }
  next_tidy_entry(text);
  printf("%s\n%d characters, %d round numbers, checksum %d\n", text, length, round, checksum);
}
