import { digest } from '../../lib/digest.js';

type Data = ReturnType<typeof create>;

function triad(a: Float64Array, b: Float64Array, c: Float64Array, factor: number): void {
  /** @parallelFor */
  for (let i = 0; i < a.length; i++) a[i] = b[i] + factor * c[i];
}

export function create({ length, calls }: { length: number; calls: number }) {
  const a = new Float64Array(length);
  return { a, b: a.map((_, i) => i), c: a.map((_, i) => i % 1000), calls };
}

export function run({ a, b, c, calls }: Data): void {
  for (let call = 0; call < calls; call++) triad(a, b, c, call + 0.5);
}

export const reset = ({ a }: Data) => a.fill(0);
export const checksum = ({ a }: Data) => digest(a);
