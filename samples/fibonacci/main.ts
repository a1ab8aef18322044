// Computes a Fibonacci number the slow way, in tasks that do almost nothing.
// Usage: tsomp run samples/fibonacci/main.ts [n]
import { compare } from '../lib/compare.js';
import { sizeArgument } from '../lib/size-argument.js';
import { fibonacci } from './fibonacci.js';

const n = sizeArgument(38);

console.log(`Fibonacci number ${n}`);
console.log(`Value: ${compare(() => fibonacci(n))}`);
