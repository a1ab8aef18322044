// Factors a sparse matrix of blocks into L and U, with three ways to order the work.
// Usage: tsomp run samples/sparse-lu/main.ts [blocks on a side]
import { compare } from '../lib/compare.js';
import { sizeArgument } from '../lib/size-argument.js';
import { factorWithDepend } from './depend.js';
import { factorWithLoops } from './loops.js';
import { type BlockMatrix, copyOf, sparseMatrix } from './matrix.js';
import { factorWithTaskwait } from './taskwait.js';

const count = sizeArgument(24);
const matrix = sparseMatrix(count, 48);
const versions = { taskwait: factorWithTaskwait, depend: factorWithDepend, 'dependent loops': factorWithLoops };
const stored = ({ blocks }: BlockMatrix) => blocks.filter((block) => block !== null).length;

for (const [name, factor] of Object.entries(versions)) {
  console.log(`LU factorisation of ${count} × ${count} blocks, with ${name}`);
  const factors = compare(() => {
    const factors = copyOf(matrix);
    factor(factors);
    return factors;
  });
  console.log(`Blocks in use: ${stored(matrix)} before, ${stored(factors)} after\n`);
}
