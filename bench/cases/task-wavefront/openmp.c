#include "serve.h"

static const int MODULUS = 1000003;

static int width;
static int *grid;

static int cell_value(int at) { return (grid[at - width] + grid[at - 1]) % MODULUS; }

static void create(void) {
  width = sqrt(size("tasks")) + 1;
  grid = malloc(sizeof *grid * width * width);
}

static void reset(void) {
  for (int at = 0; at < width * width; at++) grid[at] = at < width || at % width == 0;
}

static void run(void) {
#pragma omp parallel
#pragma omp single
  for (int row = 1; row < width; row++) {
    for (int column = 1; column < width; column++) {
      int at = row * width + column;
#pragma omp task depend(in : grid[at - width], grid[at - 1]) depend(out : grid[at])
      grid[at] = cell_value(at);
    }
  }
}

static uint32_t checksum(void) {
  uint32_t wrong = 0;
  for (int at = width; at < width * width; at++) wrong += at % width > 0 && grid[at] != cell_value(at);
  return wrong;
}
