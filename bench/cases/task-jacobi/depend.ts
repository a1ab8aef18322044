import { jacobiWithDepend } from '../../../samples/jacobi/depend.js';
import type { Data } from './work.js';

export { checksum, create, reset } from './work.js';
export const run = ({ plate, sweeps, tile }: Data) => jacobiWithDepend(plate, sweeps, tile);
