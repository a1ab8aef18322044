import { randomSource } from '../lib/random.js';
import { merge } from './merge.js';

/** Up to this length, insertion beats merging. */
const SHORT_RUN = 32;

export function randomIntegers(length: number): Int32Array {
  const random = randomSource(1);
  return new Int32Array(length).map(() => (random() - 0.5) * 2 ** 30);
}

function insertionSort(values: Int32Array, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const value = values[next];
    let at = next;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/** Sorts the four quarters of `values[start..end)`, merges them in pairs into `spare`, and merges those back. */
function sortRange(values: Int32Array, spare: Int32Array, start: number, end: number): void {
  if (end - start <= SHORT_RUN) return insertionSort(values, start, end);
  const middle = (start + end) >>> 1;
  const low = (start + middle) >>> 1;
  const high = (middle + end) >>> 1;

  /** @task */
  sortRange(values, spare, start, low);
  /** @task */
  sortRange(values, spare, low, middle);
  /** @task */
  sortRange(values, spare, middle, high);
  /** @task */
  sortRange(values, spare, high, end);
  /** @taskwait */

  /** @task */
  merge(spare, start, values, start, low, low, middle);
  /** @task */
  merge(spare, middle, values, middle, high, high, end);
  /** @taskwait */

  merge(values, start, spare, start, middle, middle, end);
}

/** Sorts in place, in ascending order. */
export function multisort(values: Int32Array): void {
  sortRange(values, new Int32Array(values.length), 0, values.length);
}
