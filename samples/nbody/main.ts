// Adds up the gravitational energy of every pair of bodies in a cloud.
// Usage: tsomp run samples/nbody/main.ts [bodies]
import { compare } from '../lib/compare.js';
import { sizeArgument } from '../lib/size-argument.js';
import { potentialEnergy, scatter } from './nbody.js';

const count = sizeArgument(20_000);
const bodies = scatter(count);

console.log(`Potential energy of ${count} bodies`);
const energy = compare(() => {
  const energy = new Float64Array(count);
  potentialEnergy(energy, bodies);
  return energy;
});

console.log(`Total: ${energy.reduce((sum, part) => sum + part, 0).toFixed(6)}`);
