import { expect, test } from 'vitest';
import { deferring, TaskSuite } from './suite.js';

const suite = new TaskSuite();

const SCHEDULES = ['static', 'static, 3', 'dynamic', 'dynamic, 4', 'guided', 'guided, 2', 'auto', 'runtime'];
const squares = Array.from({ length: 24 }, (_, i) => i * i + 1);

const pipeline = (schedule: string, written: string, patience: number) => `() => {
  const a = new Int32Array(24), b = new Int32Array(24), flags = newFlags();
  /** @parallelFor schedule(${schedule}) depend(out: ${written}) */
  for (let i = 0; i < 24; i++) {
    if (i === 23 && sees(flags, 0, 1, ${patience})) raise(flags, 1);
    a[i] = i * i;
  }
  /** @parallelFor schedule(${schedule}) depend(in: a[i]) depend(out: b[i]) */
  for (let i = 0; i < 24; i++) {
    raise(flags, 0);
    b[i] = a[i] + 1;
  }
  /** @taskwait */
  return { overlapped: flags[1] === 1, b: [...b] };
}`;

const pipelines = suite.program(
  'pipelines',
  `
  const byChunk = [${SCHEDULES.map((schedule) => pipeline(schedule, 'a[i]', 10_000))}];
  const whole = ${pipeline('dynamic', 'a', 100)};
  warmUp();
  report(args[0] === 'whole' ? whole() : byChunk[Number(args[0])]());`,
);

test.each(SCHEDULES)('under schedule(%s) the second loop starts before an unbalanced first one ends', (schedule) => {
  const outcome = pipelines.report({ env: deferring(), args: [SCHEDULES.indexOf(schedule)] });
  expect(outcome).toEqual({ overlapped: true, b: squares });
});

test('a section without the counter binds the whole loop', () => {
  expect(pipelines.report({ env: deferring(), args: ['whole'] })).toEqual({ overlapped: false, b: squares });
});

const dividing = suite.program(
  'dividing',
  `
  function byGrain(out: Int32Array, size: number) {
    /** @taskloop grainsize(size) */
    for (let i = 0; i < out.length; i++) out[i] += i;
  }
  function byCount(out: Int32Array, count: number) {
    /** @taskloop num_tasks(count) */
    for (let i = 0; i < out.length; i++) out[i] += i;
  }
  function collapsed(out: Int32Array, count: number) {
    /** @taskloop num_tasks(count) collapse(2) */
    for (let i = 0; i < 2; i++) for (let j = 0; j < 60; j++) out[60 * i + j] += 60 * i + j;
  }
  const out = new Int32Array(120);
  [byGrain, byCount, collapsed][Number(args[0])](out, Number(args[1]));
  report({ tasks: omp.stats().tasksDeferred, out: [...out] });`,
);

test.each([
  ['grainsize', 10, 12, 0],
  ['grainsize', 40, 3, 0],
  ['num_tasks', 7, 7, 1],
  ['num_tasks', 500, 120, 1],
  ['collapse(2) num_tasks', 30, 30, 2],
])('taskloop %s(%i) makes %i tasks of 120 iterations', (_clause, value, tasks, form) => {
  const out = Array.from({ length: 120 }, (_, i) => i);
  expect(dividing.report({ env: deferring(), args: [form, value] })).toEqual({ tasks, out });
});

const grouping = suite.program(
  'grouping',
  `
  const flags = newFlags(), sawParent = [false, false];
  let sum = 5;
  /** @taskloop num_tasks(4) reduction(+: sum) */
  for (let i = 0; i < 8; i++) { spin(2); raise(flags, 0); sum += i; }
  const afterGroup = [Atomics.load(flags, 0), sum];
  /** @taskloop num_tasks(2) nogroup */
  for (let i = 0; i < 2; i++) sawParent[i] = sees(flags, 1);
  raise(flags, 1);
  /** @taskwait */
  report({ afterGroup, sawParent });`,
);

test('taskloop waits for its tasks, and with nogroup does not', () => {
  expect(grouping.report({ env: deferring() })).toEqual({ afterGroup: [8, 33], sawParent: [true, true] });
});
