import { positiveDefinite } from '../../../samples/cholesky/matrix.js';
import { choleskyWithTaskwait } from '../../../samples/cholesky/taskwait.js';
import { digest } from '../../lib/digest.js';

export type Data = ReturnType<typeof create>;

export function create({ tiles, tile }: { tiles: number; tile: number }) {
  const matrix = positiveDefinite(tiles, tile);
  return { original: matrix.a.slice(), matrix };
}

export const reset = ({ matrix, original }: Data) => matrix.a.set(original);
export const run = ({ matrix }: Data) => choleskyWithTaskwait(matrix);
export const checksum = ({ matrix }: Data) => digest(matrix.a);
