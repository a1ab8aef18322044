import { factorPivot, solveLower, solveUpper, subtractProduct } from './kernels.js';
import type { BlockMatrix } from './matrix.js';

/** Allocates the blocks that are zero in the matrix but not in its factors. */
function allocateFillIn({ blocks, count, side }: BlockMatrix): void {
  for (let k = 0; k < count; k++) {
    for (let i = k + 1; i < count; i++) {
      for (let j = k + 1; j < count; j++) {
        if (blocks[i * count + k] && blocks[k * count + j]) blocks[i * count + j] ??= new Float64Array(side * side);
      }
    }
  }
}

/** Factors the matrix in place. No loop waits for the one before: an iteration starts when its blocks are ready. */
export function factorWithLoops(matrix: BlockMatrix): void {
  allocateFillIn(matrix);
  const { blocks, count, side } = matrix;

  for (let k = 0; k < count; k++) {
    const pivot = k * count + k;
    /** @task depend(inout: blocks[pivot]) */
    factorPivot(blocks[pivot]!, side);

    /** @parallelFor schedule(dynamic) depend(in: blocks[pivot]) depend(inout: blocks[k*count+j]) */
    for (let j = k + 1; j < count; j++) {
      const upper = blocks[k * count + j];
      if (upper) solveUpper(upper, blocks[pivot]!, side);
    }

    /** @parallelFor schedule(dynamic) depend(in: blocks[pivot]) depend(inout: blocks[i*count+k]) */
    for (let i = k + 1; i < count; i++) {
      const lower = blocks[i * count + k];
      if (lower) solveLower(lower, blocks[pivot]!, side);
    }

    /**
     * @parallelFor schedule(dynamic) depend(in: blocks[i*count+k], blocks[pivot+1:count-k-1])
     *   depend(inout: blocks[i*count+k+1:count-k-1])
     */
    for (let i = k + 1; i < count; i++) {
      for (let j = k + 1; j < count; j++) {
        const lower = blocks[i * count + k];
        const upper = blocks[k * count + j];
        if (lower && upper) subtractProduct(blocks[i * count + j]!, lower, upper, side);
      }
    }
  }
}
