#include "serve.h"

static int length, calls;
static double *counts;

static void create(void) {
  length = size("length");
  calls = size("calls");
  counts = malloc(sizeof *counts * length);
}

static void reset(void) { memset(counts, 0, sizeof *counts * length); }

static void run(void) {
  for (int call = 0; call < calls; call++) {
#pragma omp parallel for
    for (int i = 0; i < length; i++) counts[i] += 1;
  }
}

static uint32_t checksum(void) {
  for (int i = 0; i < length; i++) counts[i] /= calls;
  return digest(counts, sizeof *counts * length);
}
