import { randomSource } from '../lib/random.js';

/** `count` × `count` blocks, row by row, each of `side` × `side` numbers. A block of zeros is null. */
export interface BlockMatrix {
  blocks: (Float64Array | null)[];
  count: number;
  side: number;
}

/** The share of the blocks away from the diagonal that are not zero. */
const DENSITY = 0.1;

/** A band of blocks with others scattered round it. Its diagonal dominates, so it factors without pivoting. */
export function sparseMatrix(count: number, side: number): BlockMatrix {
  const random = randomSource(1);
  const blocks: (Float64Array | null)[] = [];
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      const present = Math.abs(i - j) <= 1 || random() < DENSITY;
      const block = present ? new Float64Array(side * side).map(() => 2 * random() - 1) : null;
      if (block && i === j) for (let k = 0; k < side; k++) block[k * side + k] += count * side + 1;
      blocks.push(block);
    }
  }
  return { blocks, count, side };
}

export function copyOf(matrix: BlockMatrix): BlockMatrix {
  return { ...matrix, blocks: matrix.blocks.map((block) => block && block.slice()) };
}
