// Multiplies two random matrices by Strassen's method. It halves the side for as long as that is even.
// Usage: tsomp run samples/strassen/main.ts [side]
import { compare } from '../lib/compare.js';
import { randomValues } from '../lib/random.js';
import { sizeArgument } from '../lib/size-argument.js';
import { strassen } from './strassen.js';

const n = sizeArgument(768);
const a = randomValues(n * n, 1);
const b = randomValues(n * n, 2);

console.log(`Product of two ${n} × ${n} matrices`);
const product = compare(() => {
  const c = new Float64Array(n * n);
  strassen(c, a, b, n);
  return c;
});

let trace = 0;
for (let i = 0; i < n; i++) trace += product[i * n + i];
console.log(`Trace: ${trace.toFixed(6)}`);
