#include "serve.h"

static int side, sweeps;
static double *even, *odd;

static void create(void) {
  side = size("side");
  sweeps = size("sweeps");
  even = malloc(sizeof *even * side * side);
  odd = malloc(sizeof *odd * side * side);
}

static void reset(void) {
  for (int at = 0; at < side * side; at++) even[at] = odd[at] = at < side ? 100 : 20;
}

static void sweep(double *restrict next, const double *restrict grid) {
#pragma omp parallel for
  for (int row = 1; row < side - 1; row++) {
    for (int column = 1; column < side - 1; column++) {
      int at = row * side + column;
      next[at] = 0.25 * (grid[at - side] + grid[at - 1] + grid[at + 1] + grid[at + side]);
    }
  }
}

static void run(void) {
  for (int done = 0; done < sweeps; done++) {
    if (done % 2 == 0) sweep(odd, even);
    else sweep(even, odd);
  }
}

static uint32_t checksum(void) { return digest(even, sizeof *even * side * side); }
