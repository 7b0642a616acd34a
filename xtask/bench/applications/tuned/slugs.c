/* The twin of slugs.retro. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE = 128, SLUG_LENGTH = 32 };

static const char *subjects[] = {"Salt & Pepper", "The Mayor",    "Old Lighthouse",
                                 "Rock & Roll",   "A Quiet Town", "Our Team's Coach"};
static const char *verbs[] = {"Wins", "Loses", "Finds", "Gives Up", "Asks For", "Counts"};
static const char *objects[] = {"Medals!", "Lost Keys?", "New Bridges", "Apples, Again",
                                "Votes (Final)"};
static int seed = 1;

static int random_below(int n) {
  seed = seed * 1987 % 1048573;
  return seed % n;
}

#define PICK(list) list[random_below(sizeof list / sizeof *list)]

static void headline(char *out) {
  const char *object = PICK(objects);
  int number = random_below(1000);
  const char *verb = PICK(verbs);
  snprintf(out, SIZE, "  %s: %s %d %s ", PICK(subjects), verb, number, object);
}

static char *trim(char *text) {
  while (isspace((unsigned char)*text)) text++;
  char *end = text + strlen(text);
  while (end > text && isspace((unsigned char)end[-1])) *--end = 0;
  return text;
}

static char *without_prefix(char *text, const char *prefix) {
  return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : text;
}

static void slug(char *out, const char *title) {
  char copy[SIZE];
  char *text = trim(strcpy(copy, title));
  for (char *c = text; *c; c++) *c = tolower((unsigned char)*c);
  char *ampersand = strchr(text, '&');
  if (ampersand) {
    memmove(ampersand + 3, ampersand + 1, strlen(ampersand));
    memcpy(ampersand, "and", 3);
  }
  int length = 0;
  for (text = without_prefix(without_prefix(text, "the "), "a "); *text; text++)
    if (length < SLUG_LENGTH && (isalnum((unsigned char)*text) || *text == ' '))
      out[length++] = *text == ' ' ? '-' : *text;
  out[length] = 0;
}

static void next_link(char *out) {
  char title[SIZE], name[SLUG_LENGTH + 1];
  headline(title);
  slug(name, title);
  title[strcspn(title, ":")] = 0;
  char *section = trim(title);
  for (char *c = section; *c; c++) *c = toupper((unsigned char)*c);
  snprintf(out, 2 * SIZE, "<a href=\"/news/%s.html\">%s</a>", name, section);
}

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0, length = 0, wins = 0, checksum = 0;
  char link[2 * SIZE];
  for (int i = 0; i < rounds * 100; i++) {
    next_link(link);
    length += strlen(link);
    if (strstr(link, "-wins-")) wins++;
    for (const char *c = link; *c; c++) checksum = (checksum * 31 + *c) % 1048573;
  }
  next_link(link);
  printf("%s\n%d characters, %d wins, checksum %d\n", link, length, wins, checksum);
}
