/* The twin of weather.retro. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DAYS = 120, READINGS = 8, STATIONS = 5 };

static const char *path = "weather.log";
static const char *stations[STATIONS] = {"harbour", "airfield", "summit", "valley", "old-town"};
static int seed = 1;

struct record {
  int means, widest, warm;
};

static int random_below(int n) {
  seed = seed * 1987 % 1048573;
  return seed % n;
}

static FILE *open_log(const char *mode) {
  FILE *log = fopen(path, mode);
  if (!log) {
    perror(path);
    exit(1);
  }
  return log;
}

static void write_log(void) {
  FILE *log = open_log("w");
  for (int day = 0; day < DAYS; day++) {
    for (int station = 0; station < STATIONS; station++) {
      fprintf(log, "%s %d", stations[station], day);
      for (int i = 0; i < READINGS; i++) {
        if (random_below(12) == 0) fputs(" n/a", log);
        else fprintf(log, " %d", random_below(350));
      }
      fputc('\n', log);
    }
  }
  fclose(log);
}

static void add_line(struct record *records, char *line, int warm) {
  const char *name = strtok(line, " "), *field;
  int station = 0, sum = 0, count = 0, highest = 0, lowest = 1000;
  while (strcmp(stations[station], name) != 0) station++;
  struct record *record = &records[station];
  strtok(NULL, " ");
  while ((field = strtok(NULL, " \n"))) {
    if (strcmp(field, "n/a") == 0) continue;
    int reading = atoi(field);
    sum += reading;
    count++;
    if (reading > highest) highest = reading;
    if (reading < lowest) lowest = reading;
    if (reading > warm) record->warm++;
  }
  record->means += count ? sum / count : 0;
  if (highest - lowest > record->widest) record->widest = highest - lowest;
}

static void report(int warm) {
  struct record records[STATIONS] = {0};
  char line[128];
  FILE *log = open_log("r");
  while (fgets(line, sizeof line, log)) add_line(records, line, warm);
  fclose(log);
  for (int i = 0; i < STATIONS; i++)
    printf("%s: mean %d, widest range %d, %d warm\n", stations[i], records[i].means / DAYS,
           records[i].widest, records[i].warm);
}

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0;
  write_log();
  for (int round = 0; round < rounds; round++) report(200 + round % 100);
  remove(path);
}
