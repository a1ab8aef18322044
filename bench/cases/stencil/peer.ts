import type { Data } from './work.js';

export const loop = ({ side, sweeps }: Data) => ({ count: side - 2, calls: sweeps });

export function kernel({ even, odd, side }: Data, from: number, to: number, call: number): void {
  const grid = call % 2 === 0 ? even : odd;
  const next = call % 2 === 0 ? odd : even;
  for (let row = from + 1; row <= to; row++) {
    for (let column = 1; column < side - 1; column++) {
      const at = row * side + column;
      next[at] = 0.25 * (grid[at - side] + grid[at - 1] + grid[at + 1] + grid[at + side]);
    }
  }
}
