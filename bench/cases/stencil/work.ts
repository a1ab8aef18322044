import { shared } from 'tsomp';
import { digest } from '../../lib/digest.js';

export type Data = ReturnType<typeof create>;

function sweep(next: Float64Array, grid: Float64Array, side: number): void {
  /** @parallelFor */
  for (let row = 1; row < side - 1; row++) {
    for (let column = 1; column < side - 1; column++) {
      const at = row * side + column;
      next[at] = 0.25 * (grid[at - side] + grid[at - 1] + grid[at + 1] + grid[at + side]);
    }
  }
}

export function create({ side, sweeps }: { side: number; sweeps: number }) {
  return { even: shared(Float64Array, side * side), odd: shared(Float64Array, side * side), side, sweeps };
}

/** A plate with one hot edge. */
export function reset({ even, odd, side }: Data): void {
  for (const grid of [even, odd]) grid.fill(20).fill(100, 0, side);
}

export function run({ even, odd, side, sweeps }: Data): void {
  for (let done = 0; done < sweeps; done++) {
    if (done % 2 === 0) sweep(odd, even, side);
    else sweep(even, odd, side);
  }
}

export const checksum = ({ even }: Data) => digest(even);
