#include "serve.h"

static int width, height, limit;
static double pitch, left, top;
static float *times;

static void create(void) {
  width = size("width");
  height = size("height");
  limit = size("limit");
  pitch = size("span") / width;
  left = size("re") - size("span") / 2;
  top = size("im") + pitch * height / 2;
  times = malloc(sizeof *times * width * height);
}

static void reset(void) { memset(times, 0, sizeof *times * width * height); }

static double escape_time(double re, double im) {
  double x = 0, y = 0;
  for (int step = 0; step < limit; step++) {
    double xx = x * x, yy = y * y;
    if (xx + yy > 65536) return step + 5 - log2(log2(xx + yy));
    y = 2 * x * y + im;
    x = xx - yy + re;
  }
  return -1;
}

static void run(void) {
#pragma omp parallel for schedule(dynamic)
  for (int row = 0; row < height; row++)
    for (int column = 0; column < width; column++)
      times[row * width + column] = escape_time(left + column * pitch, top - row * pitch);
}

static uint32_t checksum(void) { return digest(times, sizeof *times * width * height); }
