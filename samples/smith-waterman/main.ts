// Scores the best local alignment of two DNA sequences, in a wavefront of tiles.
// Usage: tsomp run samples/smith-waterman/main.ts [length]
import { compare } from '../lib/compare.js';
import { sizeArgument } from '../lib/size-argument.js';
import { alignmentScore, randomSequence } from './smith-waterman.js';

const TILE = 256;
const length = sizeArgument(8000);
const a = randomSequence(length, 1);
const b = randomSequence(length, 2);

console.log(`Local alignment of two sequences of ${length} bases`);
console.log(`Best score: ${compare(() => alignmentScore(a, b, TILE))}`);
