import { factorPivot, solveLower, solveUpper, subtractProduct } from './kernels.js';
import type { BlockMatrix } from './matrix.js';

/** Factors the matrix in place, in phases: each waits for the whole of the one before. */
export function factorWithTaskwait({ blocks, count, side }: BlockMatrix): void {
  for (let k = 0; k < count; k++) {
    const pivot = blocks[k * count + k]!;
    factorPivot(pivot, side);

    for (let i = k + 1; i < count; i++) {
      const upper = blocks[k * count + i];
      const lower = blocks[i * count + k];
      if (upper) {
        /** @task */
        solveUpper(upper, pivot, side);
      }
      if (lower) {
        /** @task */
        solveLower(lower, pivot, side);
      }
    }
    /** @taskwait */

    for (let i = k + 1; i < count; i++) {
      for (let j = k + 1; j < count; j++) {
        const lower = blocks[i * count + k];
        const upper = blocks[k * count + j];
        if (!lower || !upper) continue;
        const block = (blocks[i * count + j] ??= new Float64Array(side * side));
        /** @task */
        subtractProduct(block, lower, upper, side);
      }
    }
    /** @taskwait */
  }
}
