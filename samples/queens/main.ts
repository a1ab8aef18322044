// Counts the solutions of the N-Queens puzzle by backtracking.
// Usage: tsomp run samples/queens/main.ts [queens]
import { compare } from '../lib/compare.js';
import { sizeArgument } from '../lib/size-argument.js';
import { countQueens } from './queens.js';

const n = sizeArgument(12);

console.log(`${n} queens on a ${n} × ${n} board`);
console.log(`Solutions: ${compare(() => countQueens(n))}`);
