import { randomSource } from '../lib/random.js';

/** The lower triangle of a symmetric n × n matrix, row by row in one flat array. `tile` divides `n`. */
export interface TiledMatrix {
  a: Float64Array;
  n: number;
  tile: number;
}

/** A random matrix of `tiles` × `tiles` tiles. Its diagonal dominates, which makes it positive definite. */
export function positiveDefinite(tiles: number, tile: number): TiledMatrix {
  const random = randomSource(1);
  const n = tiles * tile;
  const a = new Float64Array(n * n);
  for (let row = 0; row < n; row++) {
    for (let column = 0; column < row; column++) a[row * n + column] = 2 * random() - 1;
    a[row * n + row] = n;
  }
  return { a, n, tile };
}
