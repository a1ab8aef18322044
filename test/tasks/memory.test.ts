import { expect, test } from 'vitest';
import { deferring, TaskSuite } from './suite.js';

const suite = new TaskSuite();

const TASKS = 1_000_000;

const producer = (clauses: string, body: string) => `() => {
  const cells = new Int32Array(64), counts = omp.shared(Int32Array, 1), sizes: number[] = [];
  let sum = 0;
  for (let i = 1; i <= ${TASKS}; i++) {
    /** @task ${clauses} */
    ${body}
    if (i === ${TASKS / 5} || i === ${TASKS}) sizes.push(liveBytes());
  }
  /** @taskwait */
  return { done: cells.reduce((a, b) => a + b) + counts[0] + sum, growth: sizes[1] - sizes[0] };
}`;

const KINDS = {
  independent: producer('', 'raise(counts, 0);'),
  dependent: producer('depend(inout: cells[i % 64])', 'cells[i % 64]++;'),
  'differently tagged': producer('depend(out: tag(i))', 'raise(counts, 0);'),
  reducing: producer('reduction(+: sum)', 'sum += 1;'),
};

const producing = suite.program(
  'producing',
  `
  function liveBytes() {
    gc!();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  }
  const producers = [${Object.values(KINDS)}];
  report({ ...producers[Number(args[0])](), deferred: omp.stats().tasksDeferred });`,
);

test.each(Object.keys(KINDS).map((kind, index) => [kind, index]))(
  'a million %s tasks run in flat memory',
  (_, index) => {
    const { done, deferred, growth } = producing.report({ env: deferring(), flags: ['--expose-gc'], args: [index] });
    expect({ done, deferred }).toEqual({ done: TASKS, deferred: TASKS });
    // Less than one pointer for each task.
    expect(growth).toBeLessThan(6 * TASKS);
  },
);
