// Sorts random integers with a merge sort whose merges are parallel too.
// Usage: tsomp run samples/multisort/main.ts [count]
import { compare } from '../lib/compare.js';
import { sizeArgument } from '../lib/size-argument.js';
import { multisort, randomIntegers } from './multisort.js';

const count = sizeArgument(4_000_000);
const unsorted = randomIntegers(count);

console.log(`Sorting ${count} integers`);
const sorted = compare(() => {
  const values = unsorted.slice();
  multisort(values);
  return values;
});

console.log(`Median: ${sorted[count >> 1]}`);
