import { expect, test } from 'vitest';
import { DEFAULTS, team } from '../programs/builds.js';
import { healthy, parsed, Suite } from './suite.js';

const suite = new Suite();
const BYTES = 80_000;

const copying = suite.program(
  'copying',
  `
  const data = (args[0] === 'shared' ? omp.shared(Float64Array, 10_000) : new Float64Array(10_000)).fill(1);
  let sum = 0;
  /** @parallelFor reduction(+: sum) */
  for (let i = 0; i < data.length; i++) sum += data[i];
  const read = omp.stats();
  /** @parallelFor */
  for (let i = 0; i < data.length; i++) data[i] += i;
  report({ results: [sum, data[9999]], read, written: omp.stats() });`,
);

test('an ordinary array is copied in, and back only if written', () => {
  const { results, read, written } = copying.report({ env: team(3) });
  expect(results).toEqual([10_000, 10_000]);
  expect(read).toMatchObject({ regions: 1, threadsUsed: 3, workers: 2, bytesCopiedIn: BYTES, bytesCopiedBack: 0 });
  expect(written).toMatchObject({ regions: 2, parallelRegions: 2, bytesCopiedBack: BYTES, serialFallbacks: [] });
  expect(written.bytesCopied).toBe(written.bytesCopiedIn + BYTES);
});

test('a shared array is never copied', () => {
  const written = { parallelRegions: 2, threadsUsed: 2, bytesCopied: 0 };
  expect(copying.report({ args: ['shared'] })).toMatchObject({ results: [10_000, 10_000], written });
});

const tiny = suite.program('tiny', `report([Array.from({ length: 3 }, healthy), omp.stats()]);`);

test('under the default settings a tiny loop starts no worker', () => {
  const stats = { regions: 3, parallelRegions: 0, threadsUsed: 1, workers: 0, bytesCopied: 0, serialFallbacks: [] };
  expect(tiny.report({ env: DEFAULTS })).toMatchObject([Array(3).fill(healthy(1)), stats]);
});

const stranded = suite.program(
  'stranded',
  `
  const key = {};
  const weights = new WeakMap([[key, 3]]);
  function weigh() {
    const out = new Int32Array(4);
    /** @parallelFor */
    for (let i = 0; i < 4; i++) out[i] = i * weights.get(key)!;
    return [...out];
  }
  function map(transform: (i: number) => number) {
    const out = new Int32Array(4);
    /** @parallelFor schedule(static) */
    for (let i = 0; i < 4; i++) out[i] = transform(i);
    return [...out];
  }
  const outcomes = [1, 2, 3].map(() => attempt(args[0] === 'weights' ? weigh : () => map((i) => 3 * i)));
  report({ outcomes, fallbacks: omp.stats().serialFallbacks, next: healthy() });`,
);

test.each([
  { value: 'weights', directive: '@parallelFor */' },
  { value: 'transform', directive: '@parallelFor schedule' },
])('a loop that cannot take $value along runs serially, with one warning', ({ value, directive }) => {
  const result = stranded.run({ args: [value] });
  const where = expect.stringContaining(stranded.placeOf(directive));
  expect(parsed(result)).toEqual({
    outcomes: Array(3).fill({ value: [0, 3, 6, 9] }),
    fallbacks: [{ where, reason: expect.stringContaining(value), count: 3 }],
    next: healthy(),
  });
  const warnings = (suite.builds.log + result.stderr).split('\n').filter((line) => line.includes(`\`${value}\``));
  expect(warnings).toEqual([expect.stringMatching(/stranded\.ts.*runs serially/)]);
});

test.each(['weights', 'transform'])('TSOMP_STRICT throws instead, naming %s', (value) => {
  const refusal = { isTsompError: true, code: 'TSOMP_CANNOT_CROSS', message: expect.stringContaining(value) };
  const outcome = stranded.report({ args: [value], env: { ...team(2), TSOMP_STRICT: '1' } });
  expect(outcome).toMatchObject({ outcomes: Array(3).fill(refusal), next: healthy() });
});

const restarting = suite.program(
  'restarting',
  `
  omp.shutdown();
  report([1, 2, 3].map(() => {
    const run = healthy();
    const before = omp.stats().workers;
    omp.shutdown();
    omp.shutdown();
    return [run, before, omp.stats().workers];
  }));`,
);

test('shutdown ends the workers, and a later loop starts new ones', () => {
  expect(restarting.report({ env: team(3) })).toEqual(Array(3).fill([healthy(3), 2, 0]));
});
