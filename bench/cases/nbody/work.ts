import { potentialEnergy, scatter } from '../../../samples/nbody/nbody.js';
import { digest } from '../../lib/digest.js';

export type Data = ReturnType<typeof create>;

export const create = ({ count }: { count: number }) => ({ energy: new Float64Array(count), bodies: scatter(count) });
export const reset = ({ energy }: Data) => energy.fill(0);
export const run = ({ energy, bodies }: Data) => potentialEnergy(energy, bodies);
export const checksum = ({ energy }: Data) => digest(energy);
