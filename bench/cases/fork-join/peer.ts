import type { Data } from './work.js';

export const loop = ({ counts, calls }: Data) => ({ count: counts.length, calls });

export function kernel({ counts }: Data, from: number, to: number): void {
  for (let i = from; i < to; i++) counts[i] += 1;
}
