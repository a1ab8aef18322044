const RADIUS = 4;

/** A neighbour's weight by its difference in brightness: it falls to nothing at 64, so edges stay sharp. */
export function similarityWeights(): Float64Array {
  return Float64Array.from({ length: 256 }, (_, difference) => {
    const closeness = Math.max(0, 1 - (difference * difference) / (64 * 64));
    return closeness * closeness;
  });
}

/** An edge-preserving filter for grey images: each pixel becomes the mean of the neighbours that resemble it. */
export function denoise(output: Uint8Array, input: Uint8Array, width: number, height: number): void {
  const weights = similarityWeights();

  /** @parallelFor */
  for (let row = 0; row < height; row++) {
    const top = Math.max(row - RADIUS, 0);
    const bottom = Math.min(row + RADIUS, height - 1);
    for (let column = 0; column < width; column++) {
      const left = Math.max(column - RADIUS, 0);
      const right = Math.min(column + RADIUS, width - 1);
      const centre = input[row * width + column];
      let sum = 0;
      let total = 0;
      for (let y = top; y <= bottom; y++) {
        for (let x = left; x <= right; x++) {
          const neighbour = input[y * width + x];
          const weight = weights[Math.abs(neighbour - centre)];
          sum += weight * neighbour;
          total += weight;
        }
      }
      output[row * width + column] = sum / total + 0.5;
    }
  }
}
