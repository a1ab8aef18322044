#include "serve.h"

enum { RADIUS = 4 };

static int width, height;
static uint8_t *input, *output;
static double weights[256];

static void create(void) {
  uint32_t seed = 1;
  width = size("width");
  height = size("height");
  input = malloc(width * height);
  output = malloc(width * height);
  for (int at = 0; at < width * height; at++)
    input[at] = (((at % width) ^ (at / width)) & 32 ? 192 : 64) + (int)(next_random(&seed) * 41) - 20;
  for (int difference = 0; difference < 256; difference++) {
    double closeness = fmax(0, 1 - difference * difference / (64.0 * 64));
    weights[difference] = closeness * closeness;
  }
}

static void reset(void) { memset(output, 0, width * height); }

static int min(int a, int b) { return a < b ? a : b; }
static int max(int a, int b) { return a > b ? a : b; }

static void run(void) {
#pragma omp parallel for schedule(dynamic, 2)
  for (int row = 0; row < height; row++) {
    int top = max(row - RADIUS, 0), bottom = min(row + RADIUS, height - 1);
    for (int column = 0; column < width; column++) {
      int left = max(column - RADIUS, 0), right = min(column + RADIUS, width - 1);
      int centre = input[row * width + column];
      double sum = 0, total = 0;
      for (int y = top; y <= bottom; y++) {
        for (int x = left; x <= right; x++) {
          int neighbour = input[y * width + x];
          double weight = weights[abs(neighbour - centre)];
          sum += weight * neighbour;
          total += weight;
        }
      }
      output[row * width + column] = sum / total + 0.5;
    }
  }
}

static uint32_t checksum(void) { return digest(output, width * height); }
