import { factorWithDepend } from '../../../samples/sparse-lu/depend.js';
import type { Data } from './work.js';

export { checksum, create, reset } from './work.js';
export const run = ({ matrix }: Data) => factorWithDepend(matrix);
