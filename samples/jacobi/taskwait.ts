import { gridAfter, type Plate, relax } from './plate.js';

/** Makes `sweeps` Jacobi sweeps and returns the grid. Each sweep waits for the whole of the one before. */
export function jacobiWithTaskwait(plate: Plate, sweeps: number, tile: number): Float64Array {
  const { side } = plate;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const from = gridAfter(plate, sweep);
    const to = gridAfter(plate, sweep + 1);
    for (let top = 1; top < side - 1; top += tile) {
      for (let left = 1; left < side - 1; left += tile) {
        const rows = Math.min(tile, side - 1 - top);
        const columns = Math.min(tile, side - 1 - left);
        /** @task */
        relax(to, from, side, top, left, rows, columns);
      }
    }
    /** @taskwait */
  }
  return gridAfter(plate, sweeps);
}
