// Factors a positive definite matrix into L·Lᵀ tile by tile, with two ways to order the work.
// Usage: tsomp run samples/cholesky/main.ts [tiles on a side]
import { compare } from '../lib/compare.js';
import { sizeArgument } from '../lib/size-argument.js';
import { choleskyWithDepend } from './depend.js';
import { positiveDefinite } from './matrix.js';
import { choleskyWithTaskwait } from './taskwait.js';

const { a, n, tile } = positiveDefinite(sizeArgument(18), 64);

for (const [name, cholesky] of Object.entries({ taskwait: choleskyWithTaskwait, depend: choleskyWithDepend })) {
  console.log(`Cholesky factorisation of a ${n} × ${n} matrix, with ${name}`);
  const lower = compare(() => {
    const lower = a.slice();
    cholesky({ a: lower, n, tile });
    return lower;
  });

  let logDeterminant = 0;
  for (let i = 0; i < n; i++) logDeterminant += 2 * Math.log(lower[i * n + i]);
  console.log(`Logarithm of the determinant: ${logDeterminant.toFixed(6)}\n`);
}
