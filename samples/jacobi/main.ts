// Spreads heat through a plate by Jacobi iteration in tiles, with two ways to order the work.
// Usage: tsomp run samples/jacobi/main.ts [side]
import { compare } from '../lib/compare.js';
import { sizeArgument } from '../lib/size-argument.js';
import { jacobiWithDepend } from './depend.js';
import { heatedPlate } from './plate.js';
import { jacobiWithTaskwait } from './taskwait.js';

const SWEEPS = 100;
const TILE = 128;
const side = sizeArgument(1026);

for (const [name, jacobi] of Object.entries({ taskwait: jacobiWithTaskwait, depend: jacobiWithDepend })) {
  console.log(`${SWEEPS} sweeps of a ${side} × ${side} plate, with ${name}`);
  const grid = compare(() => jacobi(heatedPlate(side), SWEEPS, TILE));
  console.log(`Mean temperature: ${(grid.reduce((sum, cell) => sum + cell) / grid.length).toFixed(6)}\n`);
}
