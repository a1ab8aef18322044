import { expect, test } from 'vitest';
import { team } from '../programs/builds.js';
import { healthy, parsed, Suite } from './suite.js';

const moody = `
if (!require('node:worker_threads').isMainThread) {
  if (process.env.MOOD === 'exit') process.exit(3);
  throw new Error('main thread only');
}
exports.twice = (x) => 2 * x;`;

const suite = new Suite(
  {},
  { 'node_modules/moody/index.js': moody, 'node_modules/moody/package.json': { name: 'moody' } },
);

const dying = suite.program(
  'dying',
  `
  function die(how: string): void {
    if (how === 'exit') process.exit(7);
    const hoard: number[][] = [];
    for (;;) hoard.push(new Array(10_000).fill(0.5));
  }
  function run(how: string) {
    const out = new Int32Array(8);
    /** @parallelFor schedule(static) */
    for (let i = 0; i < 8; i++) {
      if (omp.getThreadNum() > 0) die(how);
      out[i] = i;
    }
  }
  report([attempt(() => run(args[0])), healthy(), attempt(() => run(args[0])), healthy()]);`,
);

test.each([
  { how: 'exit', threads: 2, flags: [] },
  { how: 'exit', threads: 4, flags: [] },
  { how: 'hoard', threads: 2, flags: ['--max-old-space-size=48'] },
])('death by $how on $threads threads throws each time, and the next loop works', ({ how, threads, flags }) => {
  const died = { isTsompError: true, code: 'TSOMP_WORKER_DIED', message: expect.stringContaining('dying.ts:') };
  const outcomes = dying.report({ args: [how], flags, env: team(threads) });
  expect(outcomes).toMatchObject([died, healthy(threads), died, healthy(threads)]);
});

const importing = suite.program(
  'importing',
  `
  // @ts-expect-error The package has no types.
  import { twice } from 'moody';
  function run() {
    const out = new Int32Array(4);
    /** @parallelFor schedule(static) */
    for (let i = 0; i < 4; i++) out[i] = twice(i) as number;
    return [...out];
  }
  report({ outcome: attempt(run), next: healthy() });`,
);

test.each(['throw', 'exit'])('a package that can only %s on a worker gives an error or a warning', (MOOD) => {
  const result = importing.run({ env: { ...team(2), MOOD } });
  const { outcome, next } = parsed(result);
  if (outcome.isTsompError) expect(outcome.message).toMatch(/moody|worker died/);
  else {
    expect(outcome).toEqual({ value: [0, 2, 4, 6] });
    expect(result.stderr).toMatch(/runs serially, because .*(moody|worker)/);
  }
  expect(next).toEqual(healthy());
});

const overflowing = suite.program(
  'overflowing',
  `
  const descend = (depth: number): number => descend(depth + 1) + 1;
  function run(victim: number) {
    const out = new Float64Array(2);
    /** @parallelFor schedule(static) */
    for (let i = 0; i < 2; i++) if (omp.getThreadNum() === victim) out[i] = descend(0);
  }
  report([attempt(() => run(0)), healthy(), attempt(() => run(1)), healthy()]);`,
);

test('a stack overflow is a RangeError on either thread', () => {
  const overflow = { name: 'RangeError', message: 'Maximum call stack size exceeded' };
  expect(overflowing.report()).toMatchObject([overflow, healthy(), overflow, healthy()]);
});
