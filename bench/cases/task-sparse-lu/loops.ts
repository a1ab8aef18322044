import { factorWithLoops } from '../../../samples/sparse-lu/loops.js';
import type { Data } from './work.js';

export { checksum, create, reset } from './work.js';
export const run = ({ matrix }: Data) => factorWithLoops(matrix);
