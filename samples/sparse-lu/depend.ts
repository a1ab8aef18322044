import { factorPivot, solveLower, solveUpper, subtractProduct } from './kernels.js';
import type { BlockMatrix } from './matrix.js';

/** Factors the matrix in place. Each task starts as soon as its own blocks are ready, so the steps overlap. */
export function factorWithDepend({ blocks, count, side }: BlockMatrix): void {
  for (let k = 0; k < count; k++) {
    const pivot = blocks[k * count + k]!;
    /** @task depend(inout: pivot) */
    factorPivot(pivot, side);

    for (let i = k + 1; i < count; i++) {
      const upper = blocks[k * count + i];
      const lower = blocks[i * count + k];
      if (upper) {
        /** @task depend(in: pivot) depend(inout: upper) */
        solveUpper(upper, pivot, side);
      }
      if (lower) {
        /** @task depend(in: pivot) depend(inout: lower) */
        solveLower(lower, pivot, side);
      }
    }

    for (let i = k + 1; i < count; i++) {
      for (let j = k + 1; j < count; j++) {
        const lower = blocks[i * count + k];
        const upper = blocks[k * count + j];
        if (!lower || !upper) continue;
        const block = (blocks[i * count + j] ??= new Float64Array(side * side));
        /** @task depend(in: lower, upper) depend(inout: block) */
        subtractProduct(block, lower, upper, side);
      }
    }
  }
}
