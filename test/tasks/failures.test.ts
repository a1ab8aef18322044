import { expect, test } from 'vitest';
import { healthy } from '../runtime/suite.js';
import { deferring, TaskSuite } from './suite.js';

const suite = new TaskSuite();

const failing = suite.program(
  'failing',
  `
  class Refusal extends RangeError {
    item = 7;
  }
  const descend = (depth: number): number => descend(depth + 1) + 1;
  function fail(how: string): void {
    if (how === 'throw') throw new Refusal('no', { cause: 'why' });
    if (how === 'overflow') descend(0);
    if (how === 'exit') process.exit(7);
    const hoard: number[][] = [];
    while (how === 'hoard') hoard.push(new Array(10_000).fill(0.5));
  }
  function steal(how: string) {
    const flags = newFlags();
    for (let i = 0; i < 2; i++) {
      /** @task */
      if (isThief(flags)) fail(how);
    }
    /** @taskwait */
    return flags[0];
  }
  function nest(how: string, depth: number): void {
    if (depth === 0) return void steal(how);
    /** @task */
    nest(how, depth - 1);
    spin(1);
  }
  function outcome(how: string) {
    try {
      nest(how, Number(args[1]));
    } catch (error) {
      const { name, message, cause, stack, code, item } = error as Refusal & { code?: string };
      return { name, message, cause, stack, code, item, isRefusal: error instanceof Refusal };
    }
  }
  report([outcome(args[0]), steal('none'), outcome(args[0]), steal('none'), healthy()]);`,
);

const FAILURES = {
  throw: () => ({
    isRefusal: true,
    message: 'no',
    cause: 'why',
    item: 7,
    stack: expect.stringContaining(`${failing.placeOf('throw new Refusal')}:`),
  }),
  overflow: () => ({ name: 'RangeError', message: 'Maximum call stack size exceeded' }),
  exit: () => ({ code: 'TSOMP_WORKER_DIED' }),
  hoard: () => ({ code: 'TSOMP_WORKER_DIED' }),
};

test.each([
  ['throw', 0],
  ['throw', 3],
  ['overflow', 0],
  ['overflow', 3],
  ['exit', 0],
  ['exit', 3],
  ['hoard', 0],
] as const)('%s in a stolen task %i levels down is an error at the join, and later tasks run', (how, depth) => {
  const flags = how === 'hoard' ? ['--max-old-space-size=48'] : [];
  const error = FAILURES[how]();
  const outcomes = failing.report({ env: deferring(), flags, args: [how, depth] });
  expect(outcomes).toMatchObject([error, 2, error, 2, healthy()]);
});

const dependants = suite.program(
  'dependants',
  `
  const ran = newFlags(3);
  function run() {
    /** @task depend(out: tag(0)) */
    { raise(ran, 0); spin(5); throw new Error('first'); }
    /** @task depend(in: tag(0)) depend(out: tag(1)) */
    raise(ran, 1);
    /** @task depend(in: tag(1)) */
    raise(ran, 2);
  }
  if (omp.getMaxThreads() > 1) warmUp();
  report([attempt(run).message, ...ran]);`,
);

test.each([1, 2, 4])('the dependants of a failed task do not run, on %i threads', (threads) => {
  expect(dependants.report({ env: deferring(threads) })).toEqual(['first', 1, 0, 0]);
});

const leaving = suite.program(
  'leaving',
  `
  function run(out: Int32Array) {
    const flags = newFlags();
    /** @task */
    { sees(flags, 0); spin(20); out[0] = 1; }
    raise(flags, 0);
    throw new Error('parent');
  }
  const out = new Int32Array(1);
  warmUp();
  report([attempt(() => run(out)).message, out[0]]);`,
);

test('a parent that throws joins its tasks first', () => {
  expect(leaving.report({ env: deferring() })).toEqual(['parent', 1]);
});

const endless = suite.program(
  'endless',
  `
  function descend(depth: number): number {
    let below = 0;
    /** @task */
    below = descend(depth + 1);
    const here = depth % 2;
    /** @taskwait */
    return below + here;
  }
  warmUp();
  report([attempt(() => descend(0)).name, healthy()]);`,
);

test('endless recursion through tasks is a RangeError', () => {
  expect(endless.report({ env: deferring() })).toEqual(['RangeError', healthy()]);
});
