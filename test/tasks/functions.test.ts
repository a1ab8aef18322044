import { expect, test } from 'vitest';
import { deferring, SETTINGS, TaskSuite } from './suite.js';

const suite = new TaskSuite();

const DECLARATIONS = `
  import { task } from 'tsomp';
  /** @task depend(in: cells[i - 1]) depend(inout: cells[i]) */
  function accumulate(cells: Int32Array, i: number) { spin(1); cells[i] += cells[i - 1]; }
  /** @task */
  function greet(flags: Int32Array, met: boolean[], i: number) { met[i] = meet(flags, 0); }
  class Chain {
    #weight = 2;
    cells = Int32Array.of(1, 1, 1, 1, 1, 1);
    @task({ depend: { in: 'this.cells[i - 1]', inout: 'this.cells[i]' } })
    link(i: number) { spin(1); this.cells[i] += this.#weight * this.cells[i - 1]; }
    @task({ untied: true })
    greet(flags: Int32Array, met: boolean[], i: number) { met[i] = meet(flags, 0); }
  }`;

const chained = suite.program(
  'chained',
  `${DECLARATIONS}
  function build(cells: Int32Array, chain: Chain) {
    for (let i = 1; i < 6; i++) {
      accumulate(cells, i);
      chain.link(i);
    }
  }
  const cells = Int32Array.of(1, 2, 3, 4, 5, 6), chain = new Chain();
  if (process.env.OMP_TASK_CREATE_COND && omp.getMaxThreads() > 1) warmUp();
  build(cells, chain);
  report([[...cells], [...chain.cells]]);`,
);

test.each(SETTINGS)('calls are ordered by their arguments, and joined when the caller returns, under %j', (env) => {
  expect(chained.report({ env })).toEqual([
    [1, 3, 6, 10, 15, 21],
    [1, 3, 7, 15, 31, 63],
  ]);
});

const meeting = suite.program(
  'meeting',
  `${DECLARATIONS}
  const flags = newFlags(), met = [false, false], chain = new Chain();
  for (let i = 0; i < 2; i++) {
    if (args[0] === 'function') greet(flags, met, i);
    else chain.greet(flags, met, i);
  }
  /** @taskwait */
  report(met);`,
);

test.each(['function', 'method'])('two calls of a task %s run at the same time', (kind) => {
  expect(meeting.report({ env: deferring(), args: [kind] })).toEqual([true, true]);
});

const unseen = suite.program(
  'unseen',
  `${DECLARATIONS}
  const table: Record<string, Function> = { accumulate };
  const cells = Int32Array.of(1, 2);
  table[args[0]](cells, 1);
  report({ result: cells[1], deferred: omp.stats().tasksDeferred });`,
);

test('a call that the compiler cannot see runs inline', () => {
  expect(unseen.report({ env: deferring(), args: ['accumulate'] })).toEqual({ result: 3, deferred: 0 });
});

const strangers = suite.program(
  'strangers',
  `
  function first(flags: Int32Array) { raise(flags, 0); return sees(flags, 1); }
  function second(value: number) { return value + 1; }
  warmUp();
  function run() {
    const flags = newFlags();
    let overlapped = false, value = 0;
    /** @task */
    overlapped = first(flags);
    sees(flags, 0);
    /** @task */
    value = second(1);
    raise(flags, 1);
    /** @taskwait */
    return { overlapped, value };
  }
  report(run());`,
);

test('a task that brings new code does not wait for its siblings', () => {
  expect(strangers.report({ env: deferring() })).toMatchObject({ overlapped: true, value: 2 });
});
