import { describe, expect, test } from 'vitest';
import { deferring, expectSerialResult, REPEAT, SETTINGS, TaskSuite } from './suite.js';

const suite = new TaskSuite();

const conditional = suite.program(
  'conditional',
  `
  function run(isDeferred: boolean) {
    const flags = newFlags(), a = new Int32Array(2);
    /** @task depend(out: a[0]) */
    { spin(10); a[0] = 4; }
    /** @task if(isDeferred) depend(in: a[0]) */
    { if (sees(flags, 0, 1, isDeferred ? 10_000 : 30)) raise(flags, 1); a[1] = a[0] + 1; }
    raise(flags, 0);
    /** @taskwait */
    return { sawParentGoOn: flags[1] === 1, result: a[1] };
  }
  report([run(true), run(false)]);`,
);

test('under a false if, the parent waits for the task, and the task for its dependences', () => {
  expect(conditional.report({ env: deferring() })).toEqual([
    { sawParentGoOn: true, result: 5 },
    { sawParentGoOn: false, result: 5 },
  ]);
});

const finality = suite.program(
  'finality',
  `
  function children(seen: boolean[]) {
    for (let i = 1; i <= 3; i++) {
      /** @task */
      seen[i] = omp.inFinal();
    }
  }
  const seen = [false, false, false, false], isFinal = args[0] === 'true';
  /** @task final(isFinal) mergeable */
  { seen[0] = omp.inFinal(); children(seen); }
  const parent = omp.inFinal();
  /** @taskwait */
  report({ seen, outside: [parent, omp.inFinal()], deferred: omp.stats().tasksDeferred });`,
);

test.each([
  [true, 1],
  [false, 4],
])('final(%s) reaches all descendants, and %i tasks are queued', (isFinal, deferred) => {
  const outcome = finality.report({ env: deferring(), args: [String(isFinal)] });
  expect(outcome).toEqual({ seen: Array(4).fill(isFinal), outside: [false, false], deferred });
});

test('inFinal holds in a final task that runs inline', () => {
  const outcome = finality.report({ env: { OMP_NUM_THREADS: '1' }, args: ['true'] });
  expect(outcome).toEqual({ seen: Array(4).fill(true), outside: [false, false], deferred: 0 });
});

const prioritised = suite.program(
  'prioritised',
  `
  function run(priorities: number[]) {
    const flags = newFlags(), order = omp.shared(Int32Array, priorities.length);
    // Holds the only worker, so that the parent runs the others.
    /** @task */
    { raise(flags, 0); sees(flags, 1, priorities.length); }
    sees(flags, 0);
    for (const level of priorities) {
      /** @task priority(level) */
      order[Atomics.add(flags, 1, 1)] = level;
    }
    /** @taskwait */
    return [...order];
  }
  report(run([2, 0, 9, 1, 5, 0, 3]));`,
);

test('ready tasks run by falling priority', () => {
  expect(prioritised.report({ env: deferring() })).toEqual([9, 5, 3, 2, 1, 0, 0]);
});

const yielding = suite.program(
  'yielding',
  `
  const flags = newFlags();
  /** @task */
  { raise(flags, 0); sees(flags, 1); }
  sees(flags, 0);
  // The only worker is held, so just the parent can run this one.
  /** @task */
  raise(flags, 2);
  const before = Atomics.load(flags, 2);
  /** @taskyield */
  const after = Atomics.load(flags, 2);
  raise(flags, 1);
  /** @taskwait */
  report([before, after]);`,
);

test('taskyield runs another ready task', () => {
  expect(yielding.report({ env: deferring() })).toEqual([0, 1]);
});

const grouping = suite.program(
  'grouping',
  `
  const flags = newFlags();
  let outlivedGroup = false;
  /** @task */
  { raise(flags, 0); outlivedGroup = sees(flags, 1); }
  sees(flags, 0);
  /** @taskgroup */
  {
    for (let i = 0; i < 3; i++) {
      /** @task */
      for (let j = 0; j < 2; j++) {
        /** @task */
        { sees(flags, 1, 1, 3); raise(flags, 2); }
      }
    }
  }
  const descendants = Atomics.load(flags, 2);
  raise(flags, 1);
  /** @taskwait */
  report({ descendants, outlivedGroup });`,
);

test('taskgroup waits for its descendants, and for no earlier task', () => {
  expect(grouping.report({ env: deferring() })).toEqual({ descendants: 6, outlivedGroup: true });
});

const fibonacci = (clauses: string) => `
  function fib(n: number): number {
    if (n < 2) return n;
    let a = 0, b = 0;
    /** @task ${clauses} */
    a = fib(n - 1);
    /** @task ${clauses} */
    b = fib(n - 2);
    /** @taskwait */
    return a + b;
  }
  const run = () => fib(13);`;

const PROGRAMS = {
  untied: fibonacci('untied'),
  mergeable: fibonacci('mergeable final(n < 8)'),
  'firstprivate of array contents': `
    function run() {
      const typed = Int32Array.of(1, 2), plain = [3, 4], out = ['', '', '', '', ''];
      for (let i = 0; i < 5; i++) {
        /** @task firstprivate(typed, plain) */
        { spin(0.3); out[i] = typed + ' ' + plain; }
        typed[0] += 10;
        plain[1] += 100;
      }
      /** @taskwait */
      return out;
    }`,
  'task reductions': `
    const compose = (f: number[], g: number[]) => [(f[0] * g[0]) % 10007, (f[1] * g[0] + g[1]) % 10007];
    function run() {
      let sum = 7, most = -1, text = '>', map = [2, 3];
      const counts = Int32Array.of(1, 2, 3);
      for (let i = 0; i < 12; i++) {
        /** @task reduction(+: sum, counts) reduction(max: most) reduction(concat: text) reduction(compose: map = [1, 0]) */
        {
          spin((i % 3) / 5);
          sum += i;
          counts[i % 3] += i;
          most = Math.max(most, (i * 5) % 12);
          text += i;
          map = compose(map, [i + 2, i]);
        }
      }
      /** @taskwait */
      return [sum, [...counts], most, text, map];
    }`,
  'task_reduction with in_reduction': `
    function run() {
      let product = 3n;
      /** @taskgroup task_reduction(*: product) */
      {
        for (let i = 1; i <= 5; i++) {
          /** @task in_reduction(*: product) */
          { spin(0.3); product *= BigInt(i); }
        }
        /** @taskloop in_reduction(*: product) nogroup grainsize(4) */
        for (let i = 6; i <= 25; i++) product *= BigInt(i);
      }
      return String(product);
    }`,
};

describe.each(
  Object.entries(PROGRAMS).map(
    ([name, source], index) => [name, suite.program(`clause${index}`, source + REPEAT)] as const,
  ),
)('%s', (_name, program) => {
  test.each(SETTINGS)('as in the serial build under %j', (env) => expectSerialResult(program, env));
});

const scribbling = suite.program(
  'scribbling',
  `
  const board = Int32Array.of(1, 2), out = [0, 0, 0];
  for (let i = 0; i < 3; i++) {
    /** @task firstprivate(board) */
    { board[0] += 10 * i; out[i] = board[0]; }
  }
  /** @taskwait */
  report([[...board], out]);`,
);

test.each(SETTINGS)('writes to a firstprivate array stay in the task under %j', (env) => {
  expect(scribbling.report({ env })).toEqual([
    [1, 2],
    [1, 11, 21],
  ]);
});
