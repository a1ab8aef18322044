import { randomValues } from '../../../samples/lib/random.js';
import { strassen } from '../../../samples/strassen/strassen.js';
import { digest } from '../../lib/digest.js';

type Data = ReturnType<typeof create>;

export function create({ n }: { n: number }) {
  return { c: new Float64Array(n * n), a: randomValues(n * n, 1), b: randomValues(n * n, 2), n };
}

export const reset = ({ c }: Data) => c.fill(0);
export const run = ({ c, a, b, n }: Data) => strassen(c, a, b, n);
export const checksum = ({ c }: Data) => digest(c);
