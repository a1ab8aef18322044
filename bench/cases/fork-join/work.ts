import { shared } from 'tsomp';
import { digest } from '../../lib/digest.js';

export type Data = ReturnType<typeof create>;

function increment(counts: Float64Array): void {
  /** @parallelFor */
  for (let i = 0; i < counts.length; i++) counts[i] += 1;
}

export function create({ length, calls }: { length: number; calls: number }) {
  return { counts: shared(Float64Array, length), calls };
}

export function run({ counts, calls }: Data): void {
  for (let call = 0; call < calls; call++) increment(counts);
}

export const reset = ({ counts }: Data) => counts.fill(0);

/** The same for any number of calls, since a slow baseline makes fewer. */
export const checksum = ({ counts, calls }: Data) => digest(Float64Array.from(counts, (count) => count / calls));
