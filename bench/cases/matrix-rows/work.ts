import { randomSource } from '../../../samples/lib/random.js';
import { digest } from '../../lib/digest.js';

type Data = ReturnType<typeof create>;

function multiply(c: number[][], a: number[][], b: number[][]): void {
  const order = a.length;
  /** @parallelFor */
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < order; j++) {
      let sum = 0;
      for (let k = 0; k < order; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
  }
}

export function create({ order }: { order: number }) {
  const random = randomSource(1);
  const matrix = () => Array.from({ length: order }, () => Array.from({ length: order }, random));
  return { a: matrix(), b: matrix(), c: matrix() };
}

export const reset = ({ c }: Data) => c.forEach((row) => row.fill(0));
export const run = ({ a, b, c }: Data) => multiply(c, a, b);
export const checksum = ({ c }: Data) => digest(Float64Array.from(c.flat()));
