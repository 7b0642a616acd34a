/* The twin of traffic.retro. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 2000, FLEET = 600, SIGHT = 8 };

static struct car {
  int lane, place, speed, top_speed;
} cars[FLEET];

static bool road[2][LENGTH];
static int seed = 1, changes, stops, laps;

static int random_below(int n) {
  seed = seed * 1987 % 1048573;
  return seed % n;
}

static int min(int x, int y) {
  return x < y ? x : y;
}

static int room(int lane, int place) {
  int clear = 0;
  while (clear < SIGHT && !road[lane][(place + clear + 1) % LENGTH]) clear++;
  return clear;
}

static void steer(struct car *car) {
  int ahead = room(car->lane, car->place), other = !car->lane;
  if (ahead <= car->speed && !road[other][car->place] && room(other, car->place) > ahead) {
    road[car->lane][car->place] = false;
    road[other][car->place] = true;
    car->lane = other;
    changes++;
  }
}

static void pace(struct car *car) {
  car->speed = min(min(car->speed + 1, car->top_speed), room(car->lane, car->place));
  if (random_below(5) == 0 && car->speed > 0) car->speed--;
  if (car->speed == 0) stops++;
}

static void drive(struct car *car) {
  road[car->lane][car->place] = false;
  car->place += car->speed;
  if (car->place >= LENGTH) {
    car->place -= LENGTH;
    laps++;
  }
  road[car->lane][car->place] = true;
}

int main(int argc, char **argv) {
  int rounds = argc > 1 ? atoi(argv[1]) : 0;
  for (int i = 0; i < FLEET; i++) {
    cars[i] = (struct car){.lane = i % 2, .place = i * 3, .top_speed = random_below(3) + 4};
    road[cars[i].lane][cars[i].place] = true;
  }
  for (int round = 0; round < rounds; round++) {
    for (int i = 0; i < FLEET; i++) steer(&cars[i]);
    for (int i = 0; i < FLEET; i++) pace(&cars[i]);
    for (int i = 0; i < FLEET; i++) drive(&cars[i]);
  }
  printf("%d laps, %d changes of lane, %d stops\n", laps, changes, stops);
}
