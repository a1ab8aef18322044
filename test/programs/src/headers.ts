import { check, range } from './lib/check.js';
import { CHUNK } from './lib/maths.js';

export let exportedCounter = 0;
export const THREADS = 2;

check('steps and directions', () => {
  const hits = new Int32Array(60);
  const step = 7;
  /** @parallelFor */
  for (let i = 59; i > 3; i -= step) hits[i] += 1;
  /** @parallelFor schedule(static, CHUNK) num_threads(THREADS) */
  for (let i = 2; 50 >= i; i = i + 3) hits[i] += 10;
  /** @parallelFor schedule(guided, 2) */
  for (let i = -5; i !== 20; ++i) hits[i + 5] += 100;
  /** @parallelFor schedule(auto) */
  for (let i = 0, n = hits.length / 2.3; i < n; i++) hits[i] += n > i + 1 ? 1000 : 2000;
  return hits;
});

check('fractional steps round as in the serial loop', () => {
  let seen: number[] = [];
  /** @parallelFor reduction(concat: seen) schedule(dynamic, 2) */
  for (let x = 0.1; x <= 3; x += 0.1) seen = [...seen, x];
  return seen;
});

check('bigint counter', () => {
  let product = 1n;
  /** @parallelFor reduction(*: product) */
  for (let k = 25n; k >= 1n; k -= 2n) product *= k;
  return product;
});

check('counter past 2^31', () => {
  let sum = 0;
  /** @parallelFor reduction(+: sum) */
  for (let i = 2 ** 31 - 50; i < 2 ** 31 + 50; i++) sum += i;
  return sum;
});

check('counters that outlive the loop', () => {
  const grid = new Int8Array(12);
  let i, j;
  /** @parallelFor collapse(2) lastprivate(i) */
  for (i = 0; i < 3; i++) for (j = 1; j <= 7; j += 2) grid[i * 4 + (j >> 1)] = i * j;
  /** @parallelFor */
  // eslint-disable-next-line no-var
  for (var k = 0; k < 5; k++) grid[k]++;
  /** @parallelFor */
  for (exportedCounter = 0; exportedCounter < 4; exportedCounter++) grid[exportedCounter]++;
  return [grid, i, j, k, exportedCounter];
});

check('an outer counter shows where the loop threw', () => {
  let row = -1;
  try {
    /** @parallelFor schedule(static, 1) */
    for (row = 0; row < 12; row++) if (row > 6) throw new Error('bad row');
  } catch {
    return row;
  }
  return undefined;
});

check('three loops collapsed, one of them for…of', () => {
  const out = new Int32Array(24);
  /** @parallelFor collapse(3) schedule(dynamic, 5) */
  for (let a = 1; a >= 0; a--) {
    for (const [b, weight] of [
      [0, 2],
      [1, 3],
      [2, 5],
    ]) {
      inner: for (let c = 0; c < 4; c++) {
        if (c === 2) continue inner;
        out[a * 12 + b * 4 + c] = weight * (c + 1) + a;
      }
    }
  }
  return out;
});

check('an inner header that the serial nest never reaches', () => {
  const results = [[], [[1, 2, 3]]].map((rows: number[][]) => {
    /** @parallelFor collapse(2) */
    for (let i = 0; i < rows.length; i++) for (let j = 0; j < rows[0].length; j++) rows[i][j] *= 2;
    return rows;
  });
  return results;
});

check('triangular collapse', () => {
  const out = new Uint8Array(36);
  /** @parallelFor collapse(2) */
  for (let i = 0; i < 6; i++) for (let j = i; j < 6; j++) out[i * 6 + j] = i + j;
  return out;
});

check('for…of with a pattern', () => {
  const items = range(9).map((id) => ({ id, box: { size: id } }));
  const fill = 4;
  /** @parallelFor */
  for (const { id, box, missing = fill } of items as ((typeof items)[0] & { missing?: number })[])
    box.size += id * missing;
  return items;
});

check('nested directives, direct and through a call', () => {
  function rowSum(row: number[]): number {
    let sum = 0.1;
    /** @parallelFor reduction(+: sum) */
    for (const value of row) sum += value;
    return Math.round(sum * 1e6);
  }
  const rows = range(6).map((r) => range(40).map((c) => 1 / (r + c + 1)));
  const out = new Float64Array(6);
  let scratch = 0;
  /** @parallelFor */
  for (let r = 0; r < rows.length; r++) {
    /** @parallelFor private(scratch) */
    for (let c = 0; c < 40; c++) {
      scratch = rows[r][c];
      rows[r][c] = scratch * 2;
    }
    out[r] = rowSum(rows[r]);
  }
  return out;
});

check('switch, try and labelled blocks in the body', () => {
  const out = new Int32Array(12);
  /** @parallelFor */
  for (let i = 0; i < 12; i++) {
    block: {
      switch (i % 3) {
        case 0:
          continue;
        case 1:
          break block;
        default:
          break;
      }
      try {
        if (i > 5) throw new Error('caught');
      } catch {
        out[i] = 50;
      }
    }
    out[i] += i;
  }
  return out;
});
