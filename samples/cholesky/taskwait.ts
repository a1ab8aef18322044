import { factorTile, solveTile, updateTile } from './kernels.js';
import type { TiledMatrix } from './matrix.js';

/** Replaces the matrix by the L for which it equals L·Lᵀ, in phases: each waits for the whole of the one before. */
export function choleskyWithTaskwait({ a, n, tile }: TiledMatrix): void {
  for (let k = 0; k < n; k += tile) {
    factorTile(a, n, tile, k);

    for (let i = k + tile; i < n; i += tile) {
      /** @task */
      solveTile(a, n, tile, i, k);
    }
    /** @taskwait */

    for (let i = k + tile; i < n; i += tile) {
      for (let j = k + tile; j <= i; j += tile) {
        /** @task */
        updateTile(a, n, tile, i, j, k);
      }
    }
    /** @taskwait */
  }
}
