import { gridAfter, heatedPlate } from '../../../samples/jacobi/plate.js';
import { jacobiWithTaskwait } from '../../../samples/jacobi/taskwait.js';
import { digest } from '../../lib/digest.js';

export type Data = ReturnType<typeof create>;

export function create({ side, sweeps, tile }: { side: number; sweeps: number; tile: number }) {
  return { plate: heatedPlate(side), sweeps, tile };
}

export const reset = (data: Data) => (data.plate = heatedPlate(data.plate.side));
export const run = ({ plate, sweeps, tile }: Data) => jacobiWithTaskwait(plate, sweeps, tile);
export const checksum = ({ plate, sweeps }: Data) => digest(gridAfter(plate, sweeps));
