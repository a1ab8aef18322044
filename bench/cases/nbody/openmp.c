#include "serve.h"

static const double SOFTENING = 1e-6;

static int count;
static double *x, *y, *z, *mass, *energy;

static double *column(uint32_t *seed, double scale) {
  double *values = malloc(sizeof *values * count);
  for (int i = 0; i < count; i++) values[i] = next_random(seed) * scale;
  return values;
}

static void create(void) {
  uint32_t seed = 1;
  count = size("count");
  x = column(&seed, 1);
  y = column(&seed, 1);
  z = column(&seed, 1);
  mass = column(&seed, 2.0 / count);
  energy = malloc(sizeof *energy * count);
}

static void reset(void) { memset(energy, 0, sizeof *energy * count); }

static void run(void) {
#pragma omp parallel for schedule(dynamic, 16)
  for (int i = 0; i < count; i++) {
    double potential = 0;
    for (int j = 0; j < i; j++) {
      double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
      potential -= mass[j] / sqrt(dx * dx + dy * dy + dz * dz + SOFTENING);
    }
    energy[i] = mass[i] * potential;
  }
}

static uint32_t checksum(void) { return digest(energy, sizeof *energy * count); }
