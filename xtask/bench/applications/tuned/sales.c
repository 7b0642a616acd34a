/* The twin of sales.retro. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ORDERS = 1000, REGIONS = 4, PRODUCTS = 6, FIELDS = 5 };

static const char *path = "sales.csv";
static const char *regions[REGIONS] = {"north", "south", "east", "west"};
static const char *products[PRODUCTS] = {"bolts", "hinges",      "brackets",
                                         "nails", "long screws", "washers"};

static struct order {
  char region[16];
  int quantity, price;
} orders[ORDERS];

static int seed = 1;

static int random_below(int n) {
  seed = seed * 1987 % 1048573;
  return seed % n;
}

static FILE *open_orders(const char *mode) {
  FILE *file = fopen(path, mode);
  if (!file) {
    perror(path);
    exit(1);
  }
  return file;
}

static void write_orders(void) {
  FILE *file = open_orders("w");
  for (int id = 0; id < ORDERS; id++) {
    int price = random_below(500) + 1, quantity = random_below(20) + 1;
    const char *product = products[random_below(PRODUCTS)];
    const char *region = regions[random_below(REGIONS)];
    fprintf(file, "%d,%s,%s,%d,%d\n", id, region, product, quantity, price);
  }
  fclose(file);
}

static void read_orders(void) {
  FILE *file = open_orders("r");
  char line[128], *fields[FIELDS];
  for (int i = 0; i < ORDERS && fgets(line, sizeof line, file); i++) {
    for (int field = 0; field < FIELDS; field++) fields[field] = strtok(field ? NULL : line, ",");
    snprintf(orders[i].region, sizeof orders[i].region, "%s", fields[1]);
    orders[i].quantity = atoi(fields[3]);
    orders[i].price = atoi(fields[4]);
  }
  fclose(file);
}

static void print_summary(const char *region, int bulk) {
  int takings = 0, largest = 0, in_bulk = 0;
  for (const struct order *order = orders; order < orders + ORDERS; order++) {
    if (strcmp(order->region, region) != 0) continue;
    int amount = order->quantity * order->price;
    takings += amount;
    if (amount > largest) largest = amount;
    if (order->quantity >= bulk) in_bulk++;
  }
  printf("%s: %d in all, %d at most, %d in bulk\n", region, takings, largest, in_bulk);
}

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0;
  write_orders();
  for (int round = 0; round < rounds; round++) {
    read_orders();
    for (int i = 0; i < REGIONS; i++) print_summary(regions[i], round % 20);
  }
  remove(path);
}
