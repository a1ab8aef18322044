import { digest } from '../../lib/digest.js';

type Data = ReturnType<typeof create>;

function addScaled(y: Float64Array, x: Float64Array, factor: number): void {
  /** @parallelFor */
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

export function create({ length, calls }: { length: number; calls: number }) {
  return { x: Float64Array.from({ length }, (_, i) => i / 8), y: new Float64Array(length), calls };
}

export function run({ x, y, calls }: Data): void {
  for (let call = 0; call < calls; call++) addScaled(y, x, call + 0.5);
}

export const reset = ({ y }: Data) => y.fill(0);
export const checksum = ({ y }: Data) => digest(y);
