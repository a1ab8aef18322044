import { similarityWeights } from '../../../samples/denoise/denoise.js';
import type { Data } from './work.js';

const RADIUS = 4;
const weights = similarityWeights();

export const loop = ({ height }: Data) => ({ count: height, chunk: 2 });

export function kernel({ output, input, width, height }: Data, from: number, to: number): void {
  for (let row = from; row < to; row++) {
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
