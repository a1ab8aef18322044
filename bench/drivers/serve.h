// The process of a C variant: takes a sample for each line of input, as serve.mjs does.
// The file that includes this one defines the four functions below.
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void create(void);
static void reset(void);
static void run(void);
static uint32_t checksum(void);

static char **arguments;

// A field of the case's size; the command line holds names and values in turn.
static double size(const char *name) {
  for (char **pair = arguments; *pair; pair += 2)
    if (strcmp(pair[0], name) == 0) return strtod(pair[1], NULL);
  fprintf(stderr, "The case has no size named %s.\n", name);
  exit(1);
}

// Equal to digest() in bench/lib/digest.ts.
static inline uint32_t digest(const void *data, size_t bytes) {
  uint32_t hash = 1;
  for (size_t at = 0; at + 4 <= bytes; at += 4) {
    uint32_t word;
    memcpy(&word, (const char *)data + at, 4);
    hash = (hash ^ word) * 16777619u;
    hash ^= hash >> 15;
  }
  return hash;
}

// Equal to randomSource() in samples/lib/random.ts.
static inline double next_random(uint32_t *state) {
  *state = *state * 1664525u + 1013904223u;
  return *state / 4294967296.0;
}

// libgomp's threads spin for some milliseconds after a region.
static void become_quiet(void) {
  const struct timespec window = {.tv_nsec = 10 * 1000 * 1000};
  for (int attempt = 0; attempt < 500; attempt++) {
    clock_t before = clock();
    nanosleep(&window, NULL);
    if (clock() - before < CLOCKS_PER_SEC / 1000) return;
  }
  fputs("The process stays busy when idle, which would slow the other variants.\n", stderr);
  exit(1);
}

int main(int argc, char **argv) {
  (void)argc;
  arguments = argv + 1;
  create();
  while (getchar() != EOF) {
    reset();
    double start = omp_get_wtime();
    run();
    double ms = (omp_get_wtime() - start) * 1000;
    uint32_t sum = checksum();
    become_quiet();
    printf("{\"ms\":%.6f,\"checksum\":%u}\n", ms, sum);
    fflush(stdout);
  }
}
