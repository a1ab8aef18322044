import { check, range } from './lib/check.js';
import { longer } from './lib/maths.js';
import { Square } from './lib/shapes.js';

export let exportedTotal = 5;
const SCHEDULED = range(101);

function extremes(values: number[]): unknown[] {
  let low = Infinity;
  let high = -Infinity;
  let least = values[0];
  let picked = Infinity;
  let sticky = Infinity;
  let latest = -Infinity;
  /** @parallelFor reduction(min: low, least, picked, sticky) reduction(max: high, latest) schedule(static, 1) */
  for (const value of values) {
    if (value < low) low = value;
    high = Math.max(value, high);
    least = Math.min(least, value);
    picked = value < picked ? value : picked;
    sticky = sticky < value ? sticky : value;
    if (value >= latest) latest = value;
  }
  return [low, high, least, picked, sticky, latest];
}
check('min and max with NaN and -0', () =>
  [
    [3, NaN, 1, 7, 2, 9],
    [1, 5, NaN, 8, 6, 7],
    [1, 2, 3, NaN],
    [0, -0, 0, -0],
    [-0, 0, -0, 0, 0],
  ].map(extremes),
);

check('signed zero and empty sums', () => {
  let zero = -0;
  let never = 2.5;
  let bits = 1.5;
  /** @parallelFor reduction(+: zero, never) reduction(|: bits) */
  for (let i = 0; i < 40; i++) {
    zero += -0;
    if (i < 0) never += 1;
    if (i < 0) bits |= 1;
  }
  return [zero, never, bits];
});

check('every operator, in longer forms', () => {
  let sum = 0;
  let product = 3;
  let and = -1;
  let or = 0n;
  let any = false;
  let all = true;
  let first: number | undefined;
  /**
   * @parallelFor schedule(dynamic, 3) reduction(+: sum, exportedTotal) reduction(*: product) reduction(&: and)
   *   reduction(|: or) reduction(||: any, first) reduction(&&: all)
   */
  for (const i of SCHEDULED) {
    sum = i + sum - 2;
    exportedTotal--;
    if (i % 25 === 0) product = product * 2;
    and &= ~(1 << (i % 9));
    or = or | (1n << BigInt(i));
    if (!any && i === 77) any = true;
    if (i === 99) all = false;
    first ||= i > 40 && i % 7 === 0 ? i : undefined;
  }
  return [sum, exportedTotal, product, and, or, any, all, first];
});

check('strings and arrays keep their order', () => {
  let text = '>';
  let joined = '';
  const found: object[] = [{ start: true }];
  const alias = found;
  /** @parallelFor reduction(concat: text, found) reduction(+: joined) schedule(static, 2) */
  for (let i = 0; i < 21; i++) {
    text = `${text}${i},`;
    joined += String.fromCharCode(97 + i);
    if (i % 5 === 0) found.push({ i }, new Square(i));
  }
  return [text, joined, found, alias === found, (found[4] as Square).area()];
});

check('element by element', () => {
  const counts = new Uint8Array(3).fill(250);
  const lows = new Int16Array(3).fill(30);
  const plain = [1, 1, 1];
  const wide = new BigInt64Array(2);
  /** @parallelFor reduction(+: counts, wide) reduction(min: lows) reduction(*: plain) */
  for (let i = 0; i < 50; i++) {
    counts[i % counts.length]++;
    if (40 - i < lows[i % 3]) lows[i % 3] = 40 - i;
    if (i % 10 === 0) plain[i % 3] *= 2;
    wide[i & 1] += BigInt(i);
  }
  return [counts, lows, plain, wide];
});

check('functions: imported, in place, and not commuting', () => {
  type Matrix = [number, number, number, number];
  const times = (a: Matrix, b: Matrix): Matrix => [
    (a[0] * b[0] + a[1] * b[2]) % 997,
    (a[0] * b[1] + a[1] * b[3]) % 997,
    (a[2] * b[0] + a[3] * b[2]) % 997,
    (a[2] * b[1] + a[3] * b[3]) % 997,
  ];
  const union = (a: Set<number>, b: Set<number>) => new Set([...a, ...b]);
  let matrix: Matrix = [2, 1, 0, 1];
  let word = '';
  const seen = new Set([-1]);
  /** @parallelFor reduction(times: matrix = [1, 0, 0, 1]) reduction(longer: word = '') reduction(union: seen = new Set<number>()) */
  for (let i = 0; i < 300; i++) {
    matrix = times(matrix, [i, 1, 1, 0]);
    if (String(i * 7).length > word.length) word = String(i * 7);
    seen.add((i * i) % 11);
  }
  return [matrix, word, seen];
});

check('lastprivate keeps the last assignment', () => {
  let match = -1;
  let never = 'untouched';
  let row: number[] = [];
  let left = 0;
  let right = 0;
  const rows = range(30).map((i) => [i]);
  /** @parallelFor lastprivate(match, never, row, left, right) schedule(dynamic) */
  for (let i = 0; i < 30; i++) {
    if (i % 11 === 3) match = i;
    if (i < 0) never = 'touched';
    if (i < 20) row = rows[i];
    [left, right] = [i, -i];
  }
  return [match, never, row === rows[19], left, right];
});

check('private and firstprivate arrays', () => {
  const scratch = new Float64Array(4);
  const pattern = [1, 2, 3];
  const last = new Int32Array(2);
  const out = new Float64Array(200);
  /** @parallelFor private(scratch) firstprivate(pattern) lastprivate(last) */
  for (let i = 0; i < out.length; i++) {
    for (let k = 0; k < 4; k++) scratch[k] = i * k;
    pattern[0] = i;
    last.fill(i);
    out[i] = scratch.reduce((a, b) => a + b) + pattern[0] + pattern[2];
  }
  return [out, last];
});

check('a throw keeps what earlier iterations added', () => {
  let sum = 0;
  try {
    /** @parallelFor reduction(+: sum) */
    for (let i = 0; i < 100; i++) {
      if (i === 61) throw new Error('stop');
      sum += i;
    }
  } catch {
    return sum;
  }
  return undefined;
});
