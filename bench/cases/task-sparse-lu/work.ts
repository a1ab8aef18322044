import { copyOf, sparseMatrix } from '../../../samples/sparse-lu/matrix.js';
import { factorWithTaskwait } from '../../../samples/sparse-lu/taskwait.js';
import { digest } from '../../lib/digest.js';

export type Data = ReturnType<typeof create>;

export function create({ count, side }: { count: number; side: number }) {
  const original = sparseMatrix(count, side);
  return { original, matrix: copyOf(original) };
}

export const reset = (data: Data) => (data.matrix = copyOf(data.original));
export const run = ({ matrix }: Data) => factorWithTaskwait(matrix);
export const checksum = ({ matrix }: Data) =>
  digest(Uint32Array.from(matrix.blocks, (block) => (block ? digest(block) : 0)));
