import { factorTile, solveTile, updateTile } from './kernels.js';
import type { TiledMatrix } from './matrix.js';

/** Replaces the matrix by the L for which it equals L·Lᵀ. Each task starts as soon as its own tiles are ready. */
export function choleskyWithDepend({ a, n, tile }: TiledMatrix): void {
  for (let k = 0; k < n; k += tile) {
    /** @task depend(inout: a[k:tile:n][k:tile]) */
    factorTile(a, n, tile, k);

    for (let i = k + tile; i < n; i += tile) {
      /** @task depend(in: a[k:tile:n][k:tile]) depend(inout: a[i:tile:n][k:tile]) */
      solveTile(a, n, tile, i, k);
    }

    for (let i = k + tile; i < n; i += tile) {
      for (let j = k + tile; j <= i; j += tile) {
        /** @task depend(in: a[i:tile:n][k:tile], a[j:tile:n][k:tile]) depend(inout: a[i:tile:n][j:tile]) */
        updateTile(a, n, tile, i, j, k);
      }
    }
  }
}
